#include "core/numeric.h"
#include "core/random.h"
#include "net/route/predictive/forwarder.h"
#include "net/route/predictive/message.h"
#include "net/route/predictive/places.h"
#include "net/route/predictive/squares.h"
#include "tests/support/test.h"

static hop_neighbour heard_at(const uint8_t qualities[HOP_LINK_SAMPLES])
{
    hop_neighbour neighbour = {.sample_count = HOP_LINK_SAMPLES};
    for (int i = 0; i < HOP_LINK_SAMPLES; i++)
        neighbour.samples[i].link.in.quality = qualities[i];
    return neighbour;
}

TEST(relative_mobility_is_the_gain_in_power_and_its_weight_is_always_positive)
{
    hop_neighbour nearing = heard_at((uint8_t[]){9, 9, 9, 9, 7, 7, 7, 7});
    hop_neighbour wavering = heard_at((uint8_t[]){9, 8, 9, 8, 8, 9, 8, 9});
    ASSERT_NEAR(hop_relative_mobility(&nearing), 3, 1e-9);
    ASSERT_NEAR(hop_relative_mobility(&wavering), 0, 1e-9);
    ASSERT_NEAR(hop_relative_mobility(&(hop_neighbour){.sample_count = 1}), 0, 1e-9);

    hop_stay ours = {0.5, 10}, theirs = {0.8, 20};
    ASSERT_NEAR(hop_forwarder_merit(ours, theirs, 0), 80, 1e-9);
    ASSERT_NEAR(hop_forwarder_merit(ours, theirs, -3), 40, 0.1);
    ASSERT_NEAR(hop_forwarder_merit(ours, theirs, -40), 20, 0.1);
}

TEST(a_call_goes_by_compass_merit_and_nearness_and_a_datagram_by_progress)
{
    /* Node, soundness, progress, bearing, distance and merit. */
    const hop_forwarders all = {7,
                                {{1, false, 240, 0.0, 240, 900}, /* about to leave */
                                 {2, true, 40, 0.0, 40, 900},    /* hardly any further on */
                                 {3, true, 130, 0.9, 210, 900},  /* well off the line */
                                 {4, true, 120, 0.1, 121, 100},  /* soon to move on */
                                 {5, true, 220, 0.2, 225, 500},
                                 {6, true, 150, 0.3, 157, 450},
                                 {7, true, 180, 0.1, 181, 480}}};
    hop_forwarders list = all;
    ASSERT_EQUAL(hop_forwarder_for_call(&list), 6);
    list = all;
    ASSERT_EQUAL(hop_forwarder_for_datagram(&list), 5);
    list = (hop_forwarders){1, {all.entries[0]}};
    ASSERT_EQUAL(hop_forwarder_for_call(&list), 1);
}

TEST(nodes_in_one_square_agree_on_a_server_within_it_and_all_agree_at_the_last_level)
{
    /* With a grid of 150 m, the first square about the origin runs from -200 m to 400 m. */
    hop_position corner = {-199, -199}, opposite = {399, 399}, outside = {401, 0}, sum = {0, 0};
    for (hop_node_id id = 0; id < 1000; id++) {
        hop_position point = hop_server_point(150, 0, corner, id);
        ASSERT_NEAR(hop_distance(point, hop_server_point(150, 0, opposite, id)), 0, 1e-9);
        ASSERT_NEAR(hop_distance(point, hop_server_point(150, 0, outside, id)), 600, 1e-6);
        ASSERT_NEAR(point.x, 100, 300);
        ASSERT_NEAR(point.y, 100, 300);
        sum = hop_moved(sum, point, 1);
        ASSERT_NEAR(hop_distance(hop_server_point(150, 2, corner, id),
                                 hop_server_point(150, 2, (hop_position){-9e5, 7e5}, id)),
                    0, 1e-9);
    }
    /* Four standard errors of a uniform spread: 4 x 600 / sqrt(12 x 1000). */
    ASSERT_NEAR(sum.x / 1000, 100, 22);
    ASSERT_NEAR(sum.y / 1000, 100, 22);
}

TEST(a_trail_goes_back_the_way_it_came_and_remembers_dead_ends)
{
    hop_trail trail = {0};
    for (hop_node_id node = 1; node <= 3; node++)
        REQUIRE(hop_trail_visit(&trail, node, 4));
    ASSERT_EQUAL(hop_trail_retreat(&trail), 2);
    REQUIRE(hop_trail_visit(&trail, 2, 4) && hop_trail_visit(&trail, 4, 4));
    ASSERT_EQUAL(hop_trail_visit(&trail, 5, 4), false);
    ASSERT_EQUAL(hop_trail_find(&trail, 3), 3);
    ASSERT_EQUAL(hop_trail_retreat(&trail), 2);
    ASSERT_EQUAL(hop_trail_retreat(&trail), 1);
    ASSERT_EQUAL(hop_trail_retreat(&trail), HOP_NOBODY);
}

TEST(only_clearly_later_news_changes_a_course)
{
    hop_node node = {.now = 100 * HOP_SECOND, .frame = 20 * HOP_MILLISECOND};
    hop_place place = {.at = {7, 0}, .seen = 90 * HOP_SECOND};
    hop_place_note(&place, (hop_position){8, 0}, 89 * HOP_SECOND);
    const struct {
        hop_bound bound;
        double age, x;
    } cases[] = {
        {HOP_BOUND_FOR_NODE, 10.2, 0}, {HOP_BOUND_FOR_NODE, 12, 7}, {HOP_BOUND_FOR_PLACE, 12, 0}};
    for (size_t i = 0; i < HOP_COUNT(cases); i++) {
        hop_course course = hop_course_for(cases[i].bound, (hop_position){0, 0}, cases[i].age);
        hop_place_correct(&place, &node, &course);
        ASSERT_NEAR(course.target.x, cases[i].x, 0);
    }
}

TEST(the_longest_query_survives_the_air_and_no_damage_makes_a_trail_overrun)
{
    hop_position_message query = {HOP_MESSAGE_POSITION_QUERY,
                                  3,
                                  {-40, 900},
                                  9,
                                  2,
                                  100,
                                  hop_course_for(HOP_BOUND_FOR_NODE, (hop_position){5, -6}, 0)},
                         read;
    for (hop_node_id node = 1; hop_trail_visit(&query.course.trail, node, SIZE_MAX);)
        node++;
    uint8_t buffer[HOP_CONTROL_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_position_message_encode(&writer, &query);
    REQUIRE(writer.size > 0 && hop_position_message_decode(hop_written(&writer), &read));
    ASSERT_EQUAL(read.course.trail.nodes[HOP_TRAIL_MAX - 1], HOP_TRAIL_MAX);
    ASSERT_EQUAL(read.to, 9);
    ASSERT_NEAR(read.at.x + read.course.target.y, -46, 0);
    for (size_t size = 0; size < writer.size; size++)
        ASSERT_EQUAL(hop_position_message_decode((hop_bytes){buffer, size}, &read), false);

    hop_random random = hop_random_stream(1, "damage", 0);
    for (int i = 0; i < 5000; i++) {
        uint8_t *byte = &buffer[hop_random_bits(&random) % writer.size], was = *byte;
        *byte = (uint8_t)hop_random_bits(&random);
        if (hop_position_message_decode(hop_written(&writer), &read))
            REQUIRE(read.level < HOP_SQUARE_LEVELS &&
                    read.course.trail.depth <= read.course.trail.count);
        *byte = was;
    }
}
