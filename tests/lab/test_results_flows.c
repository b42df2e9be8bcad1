/* A flow's figures: deliveries, delay, gaps and paths. */
#include <string.h>

#include "lab/results/histogram.h"
#include "lab/results/series.h"
#include "tests/lab/story.h"

#define CALL "duration: 2s\nnodes: 3\nflows: [{from: 1, to: 3, start: 0s, stop: 1s}]\n"
#define DATAGRAMS "nodes: 4\nflows: [{from: 1, to: 3, service: datagram, start: 0s}]\n"

TEST(each_packet_is_delivered_once_whatever_its_copies_and_order)
{
    story tale = story_begin(CALL);
    for (int packet = 0; packet < 4; packet++)
        story_offer(&tale, 0, packet);
    story_deliver(&tale, 10, 0);
    story_deliver_base(&tale, 20, 2);
    story_deliver(&tale, 30, 1);
    story_deliver(&tale, 40, 1);
    story_end(&tale, 2000);
    EXPECT(&tale, "packets", "{'sent':4,'delivered':3,'dropped':0,'in_flight':1}");
    EXPECT(&tale, "flows.0.delivered_full", "2");
    EXPECT(&tale, "flows.0.duplicates", "1");
    EXPECT(&tale, "flows.0.reordered", "1");
    story_close(&tale);
}

TEST(wrong_bytes_are_no_delivery_and_show_in_the_residual_ber)
{
    story tale = story_begin(CALL);
    story_offer(&tale, 0, 0);
    story_offer(&tale, 0, 1);
    story_hop(&tale, 1, 0, 1, 3);
    const uint8_t bad_base[6] = {0, 0, 0, 7}, bad_extra[6] = {1, 0, 0, 0, 0, 1};
    hop_event event = {.kind = HOP_EVENT_DELIVERED, .node = 3};
    event.layers = (hop_layers){{bad_base, 4}, {bad_base + 4, 2}};
    story_tell(&tale, 10, 0, event);
    event.layers = (hop_layers){{bad_extra, 4}, {bad_extra + 4, 2}};
    story_tell(&tale, 20, 1, event);
    story_deliver(&tale, 30, 9); /* never offered */
    story_end(&tale, 2000);
    EXPECT(&tale, "flows.0.delivered", "1");
    EXPECT(&tale, "flows.0.delivered_full", "0");
    EXPECT(&tale, "flows.0.corrupted", "3");
    EXPECT(&tale, "flows.0.drops", "{'corrupted':1}");
    EXPECT(&tale, "flows.0.residual_ber", "{'bits':96,'errors':4,'rate':0.04167}");
    story_close(&tale);
}

TEST(delay_leaves_out_packets_offered_before_admission)
{
    story tale = story_begin(CALL);
    story_offer(&tale, 0, 0);
    story_tell(&tale, 300, 0, (hop_event){.kind = HOP_EVENT_ADMITTED, .node = 1});
    story_deliver(&tale, 310, 0);
    for (int packet = 1; packet <= 20; packet++) { /* delays of 1, 2 ... 20 ms */
        story_offer(&tale, 300 + 30 * packet, packet);
        story_deliver(&tale, 300 + 31 * packet, packet);
    }
    story_end(&tale, 2000);
    EXPECT(&tale, "flows.0.admitted", "true");
    EXPECT(&tale, "flows.0.admitted_s", "0.3");
    EXPECT(&tale, "flows.0.delay_ms", "{'p50':10.0,'p95':19.0,'max':20.0}");
    story_close(&tale);
}

static double longest_gap_ms(double second_delivery, double end)
{
    story tale = story_begin(CALL);
    story_offer(&tale, 0, 0);
    story_offer(&tale, 20, 1);
    story_deliver(&tale, 600, 0);
    story_deliver(&tale, second_delivery, 1);
    story_end(&tale, end);
    double gap = story_number(&tale, "flows.0.longest_gap_ms");
    story_close(&tale);
    return gap;
}

TEST(the_longest_gap_runs_from_the_first_delivery_to_the_stop)
{
    ASSERT_EQUAL(longest_gap_ms(900, 2000), 300);
    ASSERT_EQUAL(longest_gap_ms(650, 2000), 350);
    ASSERT_EQUAL(longest_gap_ms(1900, 2000), 400);
    ASSERT_EQUAL(longest_gap_ms(650, 800), 150); /* interrupted before the stop */
}

TEST(a_refused_call_has_null_for_what_never_happened)
{
    story tale = story_begin(CALL);
    story_offer(&tale, 0, 0);
    story_tell(&tale, 5, 0,
               (hop_event){.kind = HOP_EVENT_REFUSED, .refusal = HOP_REFUSAL_NO_CAPACITY});
    story_drop(&tale, 5, 0, 1, HOP_DROP_REFUSED);
    story_end(&tale, 2000);
    EXPECT(&tale, "flows.0.admitted", "false");
    EXPECT(&tale, "flows.0.delay_ms", "{'p50':null,'p95':null,'max':null}");
    EXPECT(&tale, "flows.0.longest_gap_ms", "null");
    EXPECT(&tale, "flows.0.path", "null");
    EXPECT(&tale, "ber.base.rate", "null");
    char *table = story_table(&tale);
    ASSERT_CONTAINS(table, "refused: no_capacity");
    ASSERT_CONTAINS(table, "1 sent = 0 delivered + 1 dropped + 0 in flight");
    ASSERT_CONTAINS(table, "Drops     1 refused\n");
    free(table);
    story_close(&tale);
}

TEST(a_circuit_has_the_last_path_that_its_destination_learnt)
{
    story tale = story_begin(CALL);
    story_tell(&tale, 5, 0, (hop_event){.kind = HOP_EVENT_PATH, .path = {3, {1, 2, 3}}});
    story_tell(&tale, 9, 0, (hop_event){.kind = HOP_EVENT_PATH, .path = {2, {1, 3}}});
    story_end(&tale, 2000);
    EXPECT(&tale, "flows.0.path", "[1,3]");
    story_close(&tale);
}

TEST(datagrams_have_the_path_of_the_copy_last_delivered)
{
    story tale = story_begin(DATAGRAMS);
    story_offer(&tale, 0, 0);
    story_hop(&tale, 10, 0, 1, 2); /* a dead end */
    story_hop(&tale, 20, 0, 1, 4);
    story_hop(&tale, 30, 0, 4, 3);
    story_deliver(&tale, 31, 0);
    story_offer(&tale, 40, 1);
    story_hop(&tale, 50, 1, 1, 2);
    story_end(&tale, 100);
    EXPECT(&tale, "flows.0.admitted", "true");
    EXPECT(&tale, "flows.0.path", "[1,4,3]");
    EXPECT(&tale, "flows.0.delay_ms.max", "31.0");
    story_close(&tale);
}

TEST(sequence_numbers_wrap_at_any_rate)
{
    for (int fast = 0; fast < 2; fast++) {
        double period = fast ? 0.1 : 20;
        story tale = story_begin(DATAGRAMS);
        for (long packet = 0; packet < 140000; packet++) {
            double now = period * (double)packet;
            story_offer(&tale, now, packet);
            if (packet % 100 == 0)
                story_drop(&tale, now, packet, 1, HOP_DROP_QUEUE_FULL);
            else
                story_deliver(&tale, now, packet);
        }
        story_end(&tale, period * 140000);
        EXPECT(&tale, "packets", "{'sent':140000,'delivered':138600,'dropped':1400,'in_flight':0}");
        EXPECT(&tale, "flows.0.reordered", "0");
        EXPECT(&tale, "flows.0.duplicates", "0");
        story_close(&tale);
    }
}

TEST(percentiles_keep_four_digits_in_few_bins)
{
    hop_histogram histogram = {0};
    for (hop_time i = 1; i <= 100000; i++)
        REQUIRE(hop_histogram_add(&histogram, 12345 * i));
    ASSERT_RANGE(hop_histogram_percentile(&histogram, 95), 12345 * 95000.0, 12345 * 95095.0);
    ASSERT_EQUAL(hop_histogram_percentile(&histogram, 100), 12345 * 100000.0);
    ASSERT_RANGE(histogram.bin_count, 1, 20000);
    hop_histogram_clear(&histogram);
}

TEST(a_long_series_merges_its_steps_and_loses_nothing)
{
    static hop_series series;
    for (int i = 0; i < 10000; i++) /* 200 s, so that 100 ms steps become 400 ms */
        hop_series_add(&series, i * 20 * HOP_MILLISECOND, i);
    json_t *counts = hop_series_json(&series, HOP_SERIES_COUNT, 200 * HOP_SECOND);
    json_t *means = hop_series_json(&series, HOP_SERIES_MEAN, 200 * HOP_SECOND);
    json_t *maxima = hop_series_json(&series, HOP_SERIES_MAX, 200 * HOP_SECOND);
    ASSERT_EQUAL(json_array_size(counts), 500);
    for (size_t i = 0; i < 500; i++) {
        ASSERT_EQUAL(json_number_value(json_array_get(counts, i)), 20);
        ASSERT_EQUAL(json_number_value(json_array_get(means, i)), 20.0 * (double)i + 9.5);
        ASSERT_EQUAL(json_number_value(json_array_get(maxima, i)), 20 * i + 19);
    }
    json_decref(counts);
    json_decref(means);
    json_decref(maxima);
}

TEST(a_datagrams_path_is_whole_after_a_hundred_hops)
{
    story tale = story_begin("duration: 9s\nnodes: 101\nchannel: {links: [{between: [1, 2]}]}\n"
                             "flows: [{from: 1, to: 101, service: datagram}]");
    story_offer(&tale, 0, 0);
    for (hop_node_id node = 1; node <= 100; node++)
        story_hop(&tale, 10 * node, 0, node, node + 1);
    story_deliver(&tale, 1100, 0);
    story_end(&tale, 9000);
    EXPECT(&tale, "flows.0.path.0", "1");
    EXPECT(&tale, "flows.0.path.100", "101");
    story_close(&tale);
}
