/* Each packet ends in one state, whatever becomes of its copies. */
#include "tests/lab/story.h"

/* Node 4 is audible at node 2, and node 3 is not. Node 5 is off from 100 ms. */
static story begin_with_one_packet(void)
{
    story tale = story_begin("channel: {links: [{between: [1, 2], snr: 20dB},\n"
                             "  {from: 4, to: 2, snr: 3dB}, {from: 3, to: 2, snr: -10dB},\n"
                             "  {from: 4, to: 5, snr: 20dB}]}\n"
                             "nodes: [{id: 1}, {id: 2}, {id: 3}, {id: 4},\n"
                             "  {id: 5, power_off: 100ms}]\n"
                             "flows: [{from: 1, to: 3, service: datagram, start: 0s}]\n");
    story_offer(&tale, 0, 0);
    return tale;
}

#define END_WITH_DROPS(tale, drops)                                                                \
    (story_end(tale, 60000), EXPECT(tale, "flows.0.drops", drops), story_close(tale))

TEST(a_dropped_copy_of_a_delivered_packet_is_no_loss)
{
    story tale = begin_with_one_packet();
    story_drop(&tale, 10, 0, 1, HOP_DROP_DEADLINE);
    story_deliver(&tale, 20, 0);
    END_WITH_DROPS(&tale, "{}");
}

TEST(a_packet_lives_on_at_a_next_hop_whose_acknowledgement_was_lost)
{
    story tale = begin_with_one_packet();
    story_hop(&tale, 10, 0, 1, 2);
    story_drop(&tale, 50, 0, 1, HOP_DROP_UNANSWERED);
    END_WITH_DROPS(&tale, "{}");
}

TEST(the_cause_is_that_of_the_copy_that_got_furthest)
{
    story tale = begin_with_one_packet();
    story_hop(&tale, 10, 0, 1, 2);
    story_drop(&tale, 11, 0, 2, HOP_DROP_QUEUE_FULL);
    story_try(&tale, 30, 0, 1, 2);
    story_drop(&tale, 50, 0, 1, HOP_DROP_UNANSWERED);
    END_WITH_DROPS(&tale, "{'queue_full':1}");
}

TEST(a_second_copy_by_another_way_keeps_the_packet_alive)
{
    story tale = begin_with_one_packet();
    story_hop(&tale, 10, 0, 1, 2);
    story_drop(&tale, 11, 0, 2, HOP_DROP_QUEUE_FULL);
    story_try(&tale, 30, 0, 1, 4);
    END_WITH_DROPS(&tale, "{}");
}

TEST(a_duplicate_removed_in_silence_does_not_keep_the_packet_alive)
{
    story tale = begin_with_one_packet();
    story_hop(&tale, 10, 0, 1, 2);
    story_hop(&tale, 20, 0, 2, 4);
    story_hop(&tale, 30, 0, 1, 2);
    story_drop(&tale, 50, 0, 4, HOP_DROP_NO_ROUTE);
    END_WITH_DROPS(&tale, "{'no_route':1}");
}

TEST(a_packet_dies_with_the_node_that_held_it)
{
    story tale = begin_with_one_packet();
    story_hop(&tale, 90, 0, 1, 5);
    story_drop(&tale, 150, 0, 1, HOP_DROP_UNANSWERED);
    END_WITH_DROPS(&tale, "{'power_off':1}");
}

TEST(a_packet_that_left_a_node_before_it_died_is_in_flight)
{
    story tale = begin_with_one_packet();
    story_hop(&tale, 80, 0, 1, 5);
    story_hop(&tale, 90, 0, 5, 4);
    END_WITH_DROPS(&tale, "{}");
}

static story lose_beside_a_burst(hop_node_id peer, hop_node_id other, double other_ms)
{
    story tale = begin_with_one_packet();
    story_try(&tale, 180, 0, 1, peer);
    if (other_ms < 200)
        story_burst(&tale, other_ms, other, true);
    story_try(&tale, 200, 0, 1, peer);
    if (other_ms >= 200)
        story_burst(&tale, other_ms, other, true);
    story_drop(&tale, 240, 0, 1, HOP_DROP_UNANSWERED);
    return tale;
}

TEST(a_last_try_under_a_burst_audible_at_the_peer_is_a_collision)
{
    story tale = lose_beside_a_burst(2, 4, 200);
    END_WITH_DROPS(&tale, "{'collision':1}");
    tale = lose_beside_a_burst(2, 4, 199.5);
    END_WITH_DROPS(&tale, "{'collision':1}");
    tale = lose_beside_a_burst(2, 2, 200); /* a radio cannot listen while it sends */
    END_WITH_DROPS(&tale, "{'collision':1}");
}

TEST(other_overlaps_are_no_collision)
{
    story tale = lose_beside_a_burst(2, 3, 200); /* far below the noise */
    END_WITH_DROPS(&tale, "{'unanswered':1}");
    tale = lose_beside_a_burst(2, 4, 180); /* under an earlier try */
    END_WITH_DROPS(&tale, "{'unanswered':1}");
    tale = lose_beside_a_burst(2, 4, 200.999); /* in the next slot, by a clock a little early */
    END_WITH_DROPS(&tale, "{'unanswered':1}");
    tale = lose_beside_a_burst(5, 4, 200); /* at a peer that is off */
    END_WITH_DROPS(&tale, "{'unanswered':1}");
}

TEST(collisions_are_still_found_once_old_bursts_are_forgotten)
{
    story tale = begin_with_one_packet();
    for (int ms = 0; ms < 30000; ms += 2)
        story_burst(&tale, ms, 4, true);
    story_try(&tale, 29998, 0, 1, 2);
    story_drop(&tale, 30050, 0, 1, HOP_DROP_DEADLINE);
    END_WITH_DROPS(&tale, "{'collision':1}");
}
