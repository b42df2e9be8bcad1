/* Zones, the mobility trie and the predictor, without a network. */
#include <string.h>

#include "core/numeric.h"
#include "core/random.h"
#include "net/predict/predictor.h"
#include "net/predict/sighting.h"
#include "tests/support/test.h"

#define GRID 200.0

static hop_trie trie;

static hop_zone letter(char name)
{
    return (hop_zone){(int16_t)(name - 'a'), 0};
}

static hop_context context_of(const char *letters)
{
    hop_context context = {0};
    for (; *letters; letters++)
        context = hop_context_after(context, letter(*letters));
    return context;
}

static void learn(const char *letters, int times)
{
    for (; times; times--)
        for (const char *each = letters; *each; each++)
            hop_trie_add(&trie, letter(*each));
}

static hop_zone likeliest_after(const char *letters)
{
    hop_context context = context_of(letters);
    hop_chance best = {letter('z'), 0};
    hop_trie_successors(&trie, &context, &best, 1);
    return best.zone;
}

TEST(the_papers_string_parses_to_its_twelve_phrases)
{
    memset(&trie, 0, sizeof trie);
    char parsed[64] = "";
    size_t size = 0;
    for (const char *each = "aaagagggggaaghhmmhgaaaa"; *each; each++) {
        parsed[size++] = *each;
        if (hop_trie_add(&trie, letter(*each)))
            parsed[size++] = ' ';
    }
    CU_ASSERT(strcmp(parsed, "a aa g ag gg gga agh h m mh ga aaa ") == 0);
}

TEST(contexts_blend_from_the_shortest_to_the_longest)
{
    /* b follows a twice in three times: (2 + 0.5) / (3 + 1). It follows "ba" once in one. */
    memset(&trie, 0, sizeof trie);
    learn("acabab", 1);
    hop_context shorter = context_of("a"), longer = context_of("ba");
    ASSERT_NEAR(hop_trie_probability(&trie, &shorter, letter('b'), 0.5), 0.625, 1e-9);
    ASSERT_NEAR(hop_trie_probability(&trie, &longer, letter('b'), 0.5), (1 + 0.625) / 2, 1e-9);
}

TEST(the_way_in_tells_the_way_out_of_a_crossing)
{
    memset(&trie, 0, sizeof trie);
    learn("axbcxd", 10);
    CU_ASSERT(hop_zone_equal(likeliest_after("ax"), letter('b')));
    CU_ASSERT(hop_zone_equal(likeliest_after("cx"), letter('d')));
}

TEST(a_full_trie_forgets_the_rare_and_keeps_the_habit)
{
    memset(&trie, 0, sizeof trie);
    hop_random random = hop_random_stream(1, "trie", 0);
    for (int lap = 0; lap < 70000; lap++) {
        learn("abc", 1);
        hop_trie_add(&trie, (hop_zone){(int16_t)hop_random_below(&random, 300), 1});
        REQUIRE(trie.last < HOP_TRIE_NODES);
    }
    CU_ASSERT(hop_zone_equal(likeliest_after("ab"), letter('c')));
}

TEST(zones_cover_the_plane_and_overlap_four_deep_at_a_corner)
{
    hop_zone zones[HOP_ZONES_AT_MAX];
    CU_ASSERT(hop_zones_at(GRID, (hop_position){100, 100}, zones) == 1);
    CU_ASSERT(hop_zones_at(GRID, (hop_position){170, 100}, zones) == 2);
    CU_ASSERT(hop_zone_equal(zones[1], (hop_zone){1, 0}));
    CU_ASSERT(hop_zones_at(GRID, (hop_position){-200, 400}, zones) == 4);
    hop_random random = hop_random_stream(1, "zones", 0);
    for (int i = 0; i < 1000; i++) {
        hop_position at = {hop_random_between(&random, -900, 900),
                           hop_random_between(&random, -900, 900)};
        size_t holding = 0;
        for (int16_t column = -6; column < 6; column++)
            for (int16_t row = -6; row < 6; row++)
                holding +=
                    hop_distance(at, (hop_position){200 * column + 100, 200 * row + 100}) <= 142;
        REQUIRE(hop_zones_at(GRID, at, zones) == holding);
    }
}

/* Round a square of four zones: 20 s in the first, then 40, 60 and 80 s. */
static hop_time commute(hop_predictor *predictor, int laps, int *unforeseen)
{
    static const hop_position corners[] = {{100, 100}, {300, 100}, {300, 300}, {100, 300}};
    hop_time now = 0;
    for (int visit = 0; visit < 4 * laps; visit++)
        for (int second = 0; second < 20 * (visit % 4 + 1); second++, now += HOP_SECOND)
            *unforeseen +=
                hop_predictor_observe(predictor, now, corners[visit % 4]) == HOP_MOVE_UNFORESEEN;
    hop_predictor_observe(predictor, now, corners[0]);
    return now;
}

TEST(a_commuter_learns_its_round_in_one_lap)
{
    hop_predictor *predictor = hop_predictor_create(GRID);
    int unforeseen = 0;
    hop_time now = commute(predictor, 30, &unforeseen);
    CU_ASSERT(unforeseen == 4);
    ASSERT_NEAR(hop_predictor_stay(predictor, now + 5 * HOP_SECOND).seconds, 15, 0.1);

    hop_outlook outlook = hop_predictor_outlook(predictor, now, now + 20 * HOP_SECOND), heard;
    uint8_t buffer[HOP_OUTLOOK_BYTES_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_outlook_encode(&writer, &outlook, now);
    hop_reader reader = hop_reader_on(hop_written(&writer));
    REQUIRE(hop_outlook_decode(&reader, &heard, 0));
    CU_ASSERT(hop_zone_equal(hop_outlook_zone_at(&heard, 18 * HOP_SECOND), (hop_zone){0, 0}));
    CU_ASSERT(hop_zone_equal(hop_outlook_zone_at(&heard, 22 * HOP_SECOND), (hop_zone){1, 0}));
    CU_ASSERT(hop_zone_equal(hop_outlook_zone_at(&heard, 63 * HOP_SECOND), (hop_zone){1, 1}));
    CU_ASSERT(hop_outlook_next(&heard, 30 * HOP_SECOND)->probability > 0.99);
    hop_predictor_destroy(predictor);
}

TEST(a_node_with_no_history_has_the_prior_and_one_that_stays_expects_to)
{
    hop_predictor *predictor = hop_predictor_create(GRID);
    hop_predictor_observe(predictor, 0, (hop_position){50, 50});
    ASSERT_NEAR(hop_predictor_stay(predictor, 0).probability, 0.5, 1e-9);
    ASSERT_NEAR(hop_predictor_stay(predictor, 0).seconds, 30, 1e-9);
    hop_time now = 0;
    while (now < 1000 * HOP_SECOND)
        hop_predictor_observe(predictor, now += HOP_SECOND, (hop_position){50, 50});
    CU_ASSERT(hop_predictor_stay(predictor, now).probability > 0.99);
    CU_ASSERT(hop_predictor_stay(predictor, now).seconds > 400);
    hop_predictor_destroy(predictor);
}

TEST(what_was_learnt_comes_back_whole_and_damage_never_crashes)
{
    static uint8_t bytes[HOP_PREDICTOR_BYTES_MAX], again[HOP_PREDICTOR_BYTES_MAX];
    hop_predictor *first = hop_predictor_create(GRID), *second = hop_predictor_create(GRID);
    int unforeseen = 0;
    commute(first, 10, &unforeseen);
    hop_writer saved = hop_writer_on(bytes, sizeof bytes),
               copy = hop_writer_on(again, sizeof again);
    hop_predictor_encode(&saved, first);
    hop_reader reader = hop_reader_on(hop_written(&saved));
    REQUIRE(hop_predictor_decode(&reader, second) && hop_reader_done(&reader));
    hop_predictor_encode(&copy, second);
    CU_ASSERT(hop_bytes_equal(hop_written(&saved), hop_written(&copy)));
    unforeseen = 0;
    commute(second, 2, &unforeseen);
    CU_ASSERT(unforeseen == 0);

    for (size_t i = 0; i < saved.size; i += 3) {
        bytes[i] ^= 0x55;
        reader = hop_reader_on(hop_written(&saved));
        hop_predictor_decode(&reader, second);
        hop_stay stay = hop_predictor_stay(second, commute(second, 1, &unforeseen));
        REQUIRE(stay.seconds > 0 && stay.probability > 0 && stay.probability <= 1);
        bytes[i] ^= 0x55;
    }
    hop_predictor_destroy(first);
    hop_predictor_destroy(second);
}

TEST(motion_settles_on_the_true_velocity_and_tells_when_a_circle_is_left)
{
    hop_motion motion = {0};
    for (int fix = 1; fix <= 25; fix++)
        hop_motion_follow(&motion, fix * HOP_SECOND / 5, (hop_position){0.6 * fix, 0.8 * fix});
    ASSERT_NEAR(motion.velocity.x, 3, 0.01);
    ASSERT_NEAR(motion.velocity.y, 4, 0.01);
    ASSERT_NEAR(hop_seconds_inside((hop_position){-30, 30}, (hop_position){2, 0}, 50), 35, 1e-9);
    CU_ASSERT(hop_seconds_inside((hop_position){60, 0}, (hop_position){-2, 0}, 50) == 0);
    CU_ASSERT(isinf(hop_seconds_inside((hop_position){10, 0}, (hop_position){0, 0}, 50)));
}

TEST(a_sighting_survives_the_air)
{
    hop_sighting told = {true, {0, {-199.9, 1234.56}, {-3, 25}}, {-2, 6}, {0.8, 45}}, heard;
    uint8_t buffer[16];
    hop_writer field = hop_writer_on(buffer, sizeof buffer);
    hop_sighting_encode(&field, &told, GRID);
    REQUIRE(field.size == 11 && hop_sighting_decode(hop_written(&field), &heard, GRID, 0));
    CU_ASSERT(hop_distance(heard.motion.at, told.motion.at) < 0.18);
    CU_ASSERT(hop_distance(heard.motion.velocity, told.motion.velocity) < 0.5);
    CU_ASSERT(hop_zone_equal(heard.zone, told.zone));
    ASSERT_NEAR(heard.stay.probability, 0.8, 0.002);
    ASSERT_NEAR(heard.stay.seconds, 45, 1);
    CU_ASSERT(!hop_sighting_decode((hop_bytes){buffer, 10}, &heard, GRID, 0) && !heard.has_fix);
}
