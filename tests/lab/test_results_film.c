#include "lab/results/film.h"
#include "lab/results/signalling.h"
#include "net/message.h"
#include "tests/lab/story.h"

static void give_glimpse(story *tale, hop_time time, size_t node, uint8_t link_count)
{
    hop_net_glimpse glimpse = {.link_count = link_count};
    for (size_t i = 0; i < link_count; i++)
        glimpse.links[i] = (hop_glimpsed_link){(hop_node_id)(1000 - i), 20, HOP_GRADE_GOOD};
    hop_cluster_view_clear(&glimpse.clusters);
    uint8_t buffer[sizeof glimpse];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_net_glimpse_encode(&writer, &glimpse);
    hop_reader body = hop_reader_on(hop_written(&writer));
    REQUIRE(hop_collector_on_net_glimpse(tale->collector, time, node, &body));
}

/* Ends the story, with the view's data as its result. Returns that data's size. */
static size_t end_with_view(story *tale, hop_time end)
{
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    REQUIRE(out && hop_collector_print_view(tale->collector, end, true, out));
    fclose(out);
    tale->result = json_loads(text, 0, NULL);
    free(text);
    return size;
}

static json_t *part_of(const story *tale, const char *section, const char *key)
{
    return json_object_get(json_object_get(tale->result, section), key);
}

TEST(a_long_run_is_covered_evenly_and_ends_on_its_latest_state)
{
    story tale = story_begin("nodes: 2\n");
    for (hop_time time = 0; time < 100 * HOP_SECOND; time += 100 * HOP_MILLISECOND)
        give_glimpse(&tale, time, 0, 0);
    end_with_view(&tale, 100 * HOP_SECOND);
    /* A thousand steps must be halved twice to be under 256. */
    const json_t *times = part_of(&tale, "film", "times_s");
    ASSERT_EQUAL(json_array_size(times), 251);
    for (size_t i = 0; i < 250; i++)
        ASSERT_NEAR(json_number_value(json_array_get(times, i)), 0.4 * (double)i, 1e-9);
    EXPECT(&tale, "film.times_s.250", "99.9");
    story_close(&tale);
}

TEST(a_thousand_nodes_keep_within_the_film_s_bytes)
{
    story tale = story_begin("nodes: 1000\n");
    for (hop_time time = 0; time < 10 * HOP_SECOND; time += 500 * HOP_MILLISECOND)
        for (size_t node = 0; node < 1000; node++)
            give_glimpse(&tale, time, node, 64); /* over 400 kB a step, and 8 MB in all */
    ASSERT_RANGE(end_with_view(&tale, 10 * HOP_SECOND), 0.5 * HOP_FILM_BYTES_MAX,
                 1.2 * HOP_FILM_BYTES_MAX);
    EXPECT(&tale, "film.times_s", "[0.0,1.0,2.0,3.0,4.0,5.0,6.0,7.0,8.0,9.0,9.5]");
    story_close(&tale);
}

static void give_request(story *tale, hop_time time)
{
    uint8_t buffer[16];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_control_glimpse_encode(
        &writer, &(hop_control_glimpse){{1, 1}, HOP_MESSAGE_CIRCUIT_REQUEST, 2, false});
    hop_reader body = hop_reader_on(hop_written(&writer));
    REQUIRE(hop_collector_on_control_glimpse(tale->collector, time, 0, &body));
}

static story a_fault_at_one_second(void)
{
    story tale = story_begin("nodes: 2\nflows: [{from: 1, to: 2, rate: 50, bytes: 46}]\n");
    hop_collector_watch(tale.collector, true);
    give_request(&tale, HOP_SECOND / 2);
    story_tell(&tale, 1000, 0, (hop_event){.kind = HOP_EVENT_FAULT, .node = 1, .peer = 2});
    return tale;
}

TEST(control_messages_are_kept_only_just_after_a_fault)
{
    story tale = a_fault_at_one_second();
    give_request(&tale, 2 * HOP_SECOND);
    give_request(&tale, 5 * HOP_SECOND);
    end_with_view(&tale, 6 * HOP_SECOND);
    EXPECT(&tale, "signalling.steps", "[[1.0,0,1,2,'fault',null],[2.0,0,1,2,'sent','request']]");
    story_close(&tale);
}

TEST(of_too_many_control_messages_the_latest_are_kept)
{
    story tale = a_fault_at_one_second();
    for (int i = 0; i < HOP_SIGNALLING_STEPS_MAX + 10; i++)
        give_request(&tale, 2 * HOP_SECOND + i * HOP_MICROSECOND);
    end_with_view(&tale, 3 * HOP_SECOND);
    ASSERT_EQUAL(json_array_size(part_of(&tale, "signalling", "steps")), HOP_SIGNALLING_STEPS_MAX);
    EXPECT(&tale, "signalling.since_s", "2.00001");
    story_close(&tale);
}
