/* Handoff latency, from each cause's trigger to the first delivery over the new path. */
#include "tests/lab/story.h"

/* The call runs 1-2-4, and node 3 offers a way round. */
static story begin(void)
{
    return story_begin("nodes: 4\nflows: [{from: 1, to: 4, start: 0s}]\n");
}

static void lose_extra(story *tale, double ms)
{
    story_burst(tale, ms, 2, false);
    story_hear(tale, ms, 2, 4, (hop_burst_summary){.had_extra = true});
}

static void fault(story *tale, double ms, hop_handoff_cause cause)
{
    story_tell(tale, ms, 0,
               (hop_event){.kind = HOP_EVENT_FAULT, .node = 2, .peer = 4, .cause = cause});
}

static void rejoin(story *tale, double ms, long packet)
{
    story_tell(
        tale, ms, packet,
        (hop_event){.kind = HOP_EVENT_REJOINED, .node = 4, .peer = 2, .rung = HOP_RUNG_HANDOFF});
}

static void reach_the_relay(story *tale, double ms, long packet)
{
    story_offer(tale, ms, packet);
    story_hop(tale, ms + 1, packet, 1, 2);
}

static void by_the_old_path(story *tale, double ms, long packet)
{
    reach_the_relay(tale, ms, packet);
    story_hop(tale, ms + 5, packet, 2, 4);
    story_deliver(tale, ms + 10, packet);
}

static void declare_weak(story *tale, double ms)
{
    hop_event event = {.kind = HOP_EVENT_LINK_WEAK, .node = 4, .peer = 2, .rung = HOP_RUNG_HANDOFF};
    event.burst.start = hop_from_seconds(ms / 1000);
    story_tell(tale, ms + 1, -1, event);
}

/* Of a link that the call is using. The packet that shows it is numbered apart from the story's. */
static void warn(story *tale, double ms)
{
    by_the_old_path(tale, ms - 15, 60000 + (long)(ms / 1000));
    declare_weak(tale, ms);
}

static void by_the_new_path(story *tale, double ms, long packet)
{
    reach_the_relay(tale, ms, packet);
    story_hop(tale, ms + 5, packet, 2, 3);
    story_hop(tale, ms + 7, packet, 3, 4);
    rejoin(tale, ms + 8, packet);
    story_deliver(tale, ms + 10, packet);
}

static void lost_on_the_link(story *tale, double ms, long packet)
{
    reach_the_relay(tale, ms, packet);
    story_try(tale, ms + 5, packet, 2, 4);
    story_drop(tale, ms + 15, packet, 2, HOP_DROP_UNANSWERED);
}

TEST(a_soft_handoff_counts_from_the_burst_that_raised_the_warning)
{
    story tale = begin();
    warn(&tale, 1000);
    fault(&tale, 1020, HOP_CAUSE_SOFT);
    by_the_old_path(&tale, 1030, 0);
    by_the_new_path(&tale, 1064, 1);
    story_end(&tale, 2000);
    EXPECT(&tale, "handoffs",
           "[{'flow':0,'at_s':1.0,'cause':'soft','latency_ms':74.0,'lost':0,'repair_ms':54.0,"
           "'first_lost_extra_s':null,'path':[1,2,3,4],'link':[2,4],'tries':1,'rung':'handoff'}]");
    EXPECT(&tale, "unmended_faults", "[]");
    char *table = story_table(&tale);
    ASSERT_CONTAINS(table, "1.000 soft  2-4               74.0     0  1-2-3-4\n");
    free(table);
    story_close(&tale);
}

TEST(a_link_that_was_weak_already_counts_from_when_the_call_took_it)
{
    story tale = begin();
    declare_weak(&tale, 100);
    by_the_old_path(&tale, 1000, 0);
    fault(&tale, 1020, HOP_CAUSE_SOFT);
    by_the_new_path(&tale, 1040, 1);
    story_end(&tale, 2000);
    EXPECT(&tale, "handoffs.0.latency_ms", "45.0");
    story_close(&tale);
}

static double first_lost_extra_s(bool before_the_warning)
{
    story tale = begin();
    lose_extra(&tale, 500); /* an earlier fade */
    if (before_the_warning) {
        lose_extra(&tale, 2900);
        lose_extra(&tale, 2980);
    }
    warn(&tale, 3000);
    fault(&tale, 3020, HOP_CAUSE_SOFT);
    lose_extra(&tale, 3040);
    lose_extra(&tale, 3060);
    by_the_new_path(&tale, 3070, 0);
    story_end(&tale, 4000);
    double time = story_number(&tale, "handoffs.0.first_lost_extra_s");
    story_close(&tale);
    return time;
}

TEST(the_first_lost_extra_layer_is_that_of_this_fade)
{
    ASSERT_EQUAL(first_lost_extra_s(true), 2.9);
    ASSERT_EQUAL(first_lost_extra_s(false), 3.04);
}

TEST(a_repair_that_succeeds_on_a_later_try_keeps_its_trigger)
{
    story tale = begin();
    warn(&tale, 1000);
    fault(&tale, 1020, HOP_CAUSE_SOFT);
    fault(&tale, 5000, HOP_CAUSE_SOFT);
    by_the_new_path(&tale, 5030, 0);
    story_end(&tale, 6000);
    EXPECT(&tale, "handoffs.0.latency_ms", "4040.0");
    EXPECT(&tale, "handoffs.0.repair_ms", "40.0");
    EXPECT(&tale, "handoffs.0.tries", "2");
    EXPECT(&tale, "unmended_faults", "[]");
    story_close(&tale);
}

TEST(a_fault_that_nothing_mends_is_no_handoff)
{
    story tale = begin();
    warn(&tale, 1000);
    fault(&tale, 1020, HOP_CAUSE_SOFT);
    warn(&tale, 5000); /* it recovered, and now fades again */
    fault(&tale, 5020, HOP_CAUSE_SOFT);
    by_the_new_path(&tale, 5030, 0);
    story_end(&tale, 6000);
    EXPECT(&tale, "unmended_faults",
           "[{'flow':0,'at_s':1.0,'cause':'soft','link':[2,4],'tries':1,'rung':null}]");
    EXPECT(&tale, "handoffs.0.latency_ms", "40.0");
    story_close(&tale);
}

TEST(a_hard_handoff_counts_from_the_first_try_after_the_last_heard)
{
    story tale = begin();
    lost_on_the_link(&tale, 0, 0); /* by chance, before the break */
    by_the_old_path(&tale, 20, 1);
    for (int packet = 2; packet < 32; packet++)
        lost_on_the_link(&tale, 20 * packet, packet);
    fault(&tale, 640, HOP_CAUSE_HARD);
    by_the_new_path(&tale, 700, 32);
    lost_on_the_link(&tale, 720, 33); /* after the handoff */
    story_end(&tale, 2000);
    EXPECT(&tale, "handoffs.0.cause", "'hard'");
    EXPECT(&tale, "handoffs.0.at_s", "0.045");
    EXPECT(&tale, "handoffs.0.latency_ms", "665.0");
    EXPECT(&tale, "handoffs.0.lost", "30");
    story_close(&tale);
}

TEST(a_link_that_fails_only_backwards_counts_from_the_first_lost_answer)
{
    story tale = begin();
    story_burst(&tale, 10, 4, true);
    story_hear(&tale, 10, 4, 2, (hop_burst_summary){0});
    story_burst(&tale, 30, 4, true);
    by_the_old_path(&tale, 35, 0);
    story_burst(&tale, 50, 4, true);
    fault(&tale, 80, HOP_CAUSE_HARD);
    by_the_new_path(&tale, 100, 1);
    story_end(&tale, 2000);
    EXPECT(&tale, "handoffs.0.latency_ms", "80.0");
    story_close(&tale);
}

TEST(a_weak_link_that_breaks_before_its_repair_has_two_faults)
{
    story tale = begin();
    warn(&tale, 1000);
    fault(&tale, 1020, HOP_CAUSE_SOFT);
    lost_on_the_link(&tale, 1500, 0);
    fault(&tale, 1550, HOP_CAUSE_HARD);
    by_the_new_path(&tale, 1600, 1);
    story_end(&tale, 2000);
    EXPECT(&tale, "unmended_faults.0.cause", "'soft'");
    EXPECT(&tale, "handoffs.0.cause", "'hard'");
    EXPECT(&tale, "handoffs.0.latency_ms", "105.0");
    story_close(&tale);
}

TEST(a_later_packet_ends_the_handoff_when_the_one_that_rejoined_is_lost)
{
    story tale = begin();
    warn(&tale, 1000);
    fault(&tale, 1020, HOP_CAUSE_SOFT);
    for (int packet = 0; packet < 3; packet++)
        story_offer(&tale, 1020, packet);
    rejoin(&tale, 1050, 1);
    story_deliver(&tale, 1060, 0); /* over the old branch */
    story_deliver(&tale, 1090, 2);
    story_end(&tale, 2000);
    EXPECT(&tale, "handoffs.0.latency_ms", "90.0");
    EXPECT(&tale, "handoffs.0.lost", "1");
    story_close(&tale);
}

TEST(a_delivery_may_be_told_just_before_its_rejoining)
{
    story tale = begin();
    warn(&tale, 1000);
    fault(&tale, 1020, HOP_CAUSE_SOFT);
    story_offer(&tale, 1030, 0);
    story_deliver(&tale, 1050, 0);
    rejoin(&tale, 1050, 0);
    story_end(&tale, 2000);
    EXPECT(&tale, "handoffs.0.latency_ms", "50.0");
    story_close(&tale);
}

TEST(the_handoffs_of_all_flows_are_in_order_of_time)
{
    story tale = story_begin("nodes: 4\nflows: [{from: 1, to: 4}, {from: 1, to: 4}]\n");
    for (int i = 0; i < 8; i++) {
        tale.flow = (size_t)(i + 1) % 2;
        warn(&tale, 1000 * i + 500);
        fault(&tale, 1000 * i + 520, HOP_CAUSE_SOFT);
        by_the_new_path(&tale, 1000 * i + 530 + i, i / 2);
    }
    story_end(&tale, 9000);
    EXPECT(&tale, "handoffs.0.flow", "1");
    EXPECT(&tale, "handoffs.1.flow", "0");
    EXPECT(&tale, "handoffs.7.latency_ms", "47.0");
    char *table = story_table(&tale);
    ASSERT_CONTAINS(table, "and 2 more");
    free(table);
    story_close(&tale);
}
