/* The link service: pieces, retransmission, queues, and the choice of mode. */
#include "mac/state.h"
#include "tests/mac/rig.h"

static const rig_packet bulk = {1, 2, HOP_CLASS_DATAGRAM, .base_bytes = 1500};

static test_rig *pair(float snr_db, bool merging, bool adapt)
{
    test_rig *rig = rig_create(2, 1);
    air_config(rig->air)->merging = merging;
    air_config(rig->air)->adapt = adapt;
    air_link(rig->air, 1, 2, snr_db);
    rig_settle(rig);
    return rig;
}

TEST(packets_of_every_size_cross_a_lossy_link_whole_and_once)
{
    test_rig *rig = rig_chain(2, 1);
    air_set_loss(rig->air, 0.1);
    unsigned sent = 0, with_extra = 0;
    for (uint16_t size = 4; size <= HOP_PACKET_MAX; size += 2, sent++) {
        uint16_t extra = size % 3 ? 0 : hop_hash(1, size) % HOP_PACKET_MAX + 1;
        with_extra += extra > 0;
        rig_send(rig, (rig_packet){1, 2, HOP_CLASS_DATAGRAM, size, .extra_bytes = extra});
        air_run(rig->air, 40 * MS);
    }
    air_run(rig->air, HOP_SECOND);
    ASSERT_EQUAL(rig->nodes[2].packets, sent);
    ASSERT_EQUAL(rig->nodes[2].full_packets, with_extra);
    ASSERT_EQUAL(rig->nodes[1].failure_count, 0);
    rig_destroy(rig);
}

TEST(small_packets_share_a_burst)
{
    test_rig *rig = rig_chain(2, 1);
    unsigned bursts = rig->nodes[1].bursts;
    for (int i = 0; i < 10; i++)
        rig_send(rig, (rig_packet){1, 2, HOP_CLASS_DATAGRAM, .base_bytes = 10});
    air_run(rig->air, 30 * MS);
    ASSERT_EQUAL(rig->nodes[2].packets, 10);
    ASSERT_RANGE(rig->nodes[1].bursts - bursts, 1, 2);
    rig_destroy(rig);
}

TEST(a_long_broadcast_reaches_every_neighbour)
{
    test_rig *rig = rig_chain(3, 1);
    rig_send(rig, (rig_packet){2, HOP_EVERYONE, HOP_CLASS_CONTROL, .base_bytes = HOP_PACKET_MAX});
    air_run(rig->air, 200 * MS);
    ASSERT_EQUAL(rig->nodes[1].bytes, HOP_PACKET_MAX);
    ASSERT_EQUAL(rig->nodes[3].bytes, HOP_PACKET_MAX);
    rig_destroy(rig);
}

TEST(packets_too_big_or_too_late_are_handed_back)
{
    test_rig *rig = rig_chain(2, 1);
    rig_send(rig, (rig_packet){1, 2, HOP_CLASS_DATAGRAM, .base_bytes = HOP_PACKET_MAX + 1});
    rig_send(rig, (rig_packet){1, 2, HOP_CLASS_DATAGRAM, 1500, .lifetime = 2 * MS});
    rig_send(rig, (rig_packet){1, 2, HOP_CLASS_DATAGRAM, 10, .lifetime = 1});
    air_run(rig->air, 100 * MS);
    ASSERT_EQUAL(rig->nodes[1].failures[HOP_DROP_TOO_BIG], 1);
    ASSERT_EQUAL(rig->nodes[1].failures[HOP_DROP_DEADLINE], 2);
    ASSERT_EQUAL(rig->nodes[2].packets, 0);
    rig_destroy(rig);
}

TEST(a_neighbour_that_restarts_is_not_taken_for_a_duplicate)
{
    test_rig *rig = rig_chain(2, 1);
    for (unsigned life = 1; life <= 10; life++) {
        rig_talk(rig, 1, 2, 100 * MS);
        air_run(rig->air, 50 * MS);
        ASSERT_EQUAL(rig->nodes[2].packets, 5 * life);
        air_switch_on(rig->air, 1);
        air_run(rig->air, 400 * MS);
    }
    rig_destroy(rig);
}

TEST(a_saturated_link_is_full_and_accounts_for_every_packet)
{
    test_rig *rig = rig_chain(2, 1);
    rig_stream(rig, bulk, 2 * MS, 4 * HOP_SECOND);
    ASSERT_RANGE(rig->nodes[2].bytes * 8 / 4e6, 1.2, 2.5); /* bits a symbol */
    ASSERT_RANGE(rig_delay_ms(rig, 2, 0.95), 0, 300);
    air_run(rig->air, HOP_SECOND);
    ASSERT_EQUAL(rig->nodes[2].packets + rig->nodes[1].failure_count, 2000);
    rig_destroy(rig);
}

TEST(a_thin_stream_and_control_are_not_delayed_by_a_flood)
{
    test_rig *rig = rig_chain(2, 1);
    for (unsigned round = 1; round <= 40; round++) {
        rig_send(rig, (rig_packet){1, 2, HOP_CLASS_DATAGRAM, 100, .port = 2});
        rig_send(rig, (rig_packet){1, 2, HOP_CLASS_CONTROL, 30, .port = 3});
        rig_stream(rig, bulk, MS, 30 * MS);
        ASSERT_EQUAL(rig->nodes[2].packets_on_port[2], round);
        ASSERT_EQUAL(rig->nodes[2].packets_on_port[3], round);
    }
    rig_destroy(rig);
}

TEST(eight_saturated_neighbours_share_fairly)
{
    test_rig *rig = rig_create(9, 1);
    for (unsigned a = 1; a <= 9; a++)
        for (unsigned b = 1; b < a; b++)
            air_link(rig->air, a, b, 20);
    rig_settle(rig);
    for (int step = 0; step < 500; step++) {
        for (hop_node_id id = 1; id <= 8; id++)
            rig_send(rig, (rig_packet){id, 9, HOP_CLASS_DATAGRAM, .base_bytes = 1000});
        air_run(rig->air, 10 * MS);
    }
    double sum = 0, squares = 0;
    for (unsigned id = 1; id <= 8; id++) {
        sum += rig->nodes[9].packets_from[id];
        squares += pow(rig->nodes[9].packets_from[id], 2);
        ASSERT_EQUAL(rig->nodes[id].downs, 0);
    }
    ASSERT_RANGE(sum * sum / (8 * squares), 0.95, 1); /* Jain's index */
    ASSERT_RANGE(sum * 8000 / 5e6, 1.2, 2.5);
    rig_destroy(rig);
}

TEST(adaptation_settles_on_the_fastest_mode_that_passes)
{
    const struct {
        float snr_db;
        hop_mode mode;
    } steps[] = {{20, HOP_MODE_8PSK_5_6},   {9.5f, HOP_MODE_8PSK_2_3}, {6.5f, HOP_MODE_QPSK_3_4},
                 {3.5f, HOP_MODE_QPSK_1_2}, {1, HOP_MODE_BPSK_1_2},    {13, HOP_MODE_8PSK_5_6}};
    test_rig *rig = rig_chain(2, 1);
    const rig_node *sender = &rig->nodes[1];
    for (size_t i = 0; i < HOP_COUNT(steps); i++) {
        air_link(rig->air, 1, 2, steps[i].snr_db);
        rig_stream(rig, bulk, 5 * MS, 2 * HOP_SECOND);
        double bursts = sender->bursts, in_mode = sender->modes[steps[i].mode];
        rig_stream(rig, bulk, 5 * MS, HOP_SECOND);
        ASSERT_RANGE((sender->modes[steps[i].mode] - in_mode) / (sender->bursts - bursts), 0.9, 1);
    }
    rig_destroy(rig);
}

TEST(losing_only_the_extra_layer_causes_no_retransmission)
{
    test_rig *rig = pair(6, true, false);
    rig_talk(rig, 1, 2, 4 * HOP_SECOND);
    air_run(rig->air, 50 * MS);
    ASSERT_EQUAL(rig->nodes[2].packets, 200);
    ASSERT_EQUAL(rig->nodes[2].full_packets, 0);
    ASSERT_EQUAL(rig->nodes[1].tries, 200);
    ASSERT_EQUAL(rig->nodes[1].modes[HOP_MODE_LAYERED], 200);
    rig_destroy(rig);
}

TEST(without_merging_a_burst_that_lost_its_extra_layer_is_lost)
{
    test_rig *rig = pair(6, false, false);
    rig_talk(rig, 1, 2, HOP_SECOND);
    air_run(rig->air, 2 * HOP_SECOND);
    ASSERT_EQUAL(rig->nodes[2].packets, 0);
    ASSERT_EQUAL(rig->nodes[1].failure_count, 50);
    rig_destroy(rig);
}

TEST(a_call_on_a_link_that_stays_weak_falls_to_bpsk_and_returns)
{
    test_rig *rig = rig_chain(2, 1);
    const rig_node *sender = &rig->nodes[1];
    rig_reserve(rig, HOP_NOBODY, 1, 2, 1);
    air_link(rig->air, 1, 2, 6);
    rig_talk(rig, 1, 2, 2 * HOP_SECOND);
    ASSERT_RANGE(sender->modes[HOP_MODE_LAYERED], 50, 60);
    for (int step = 0; step <= 60; step++) {
        air_link(rig->air, 1, 2, 6 - 0.1f * (float)step);
        rig_talk(rig, 1, 2, 20 * MS);
    }
    rig_talk(rig, 1, 2, 2 * HOP_SECOND);
    ASSERT_RANGE(sender->modes[HOP_MODE_BPSK_1_2], 100, 400);
    air_link(rig->air, 1, 2, 20);
    rig_talk(rig, 1, 2, HOP_SECOND);
    air_run(rig->air, 50 * MS);
    ASSERT_EQUAL(rig->nodes[2].packets, 311);
    ASSERT_RANGE(rig->nodes[2].full_packets, 45, 50);
    rig_destroy(rig);
}

static hop_node_id some_neighbour(const test_rig *rig, hop_node_id node, hop_random *random)
{
    hop_node_id other = 0;
    while (!rig_is_up(rig, node, other))
        other = 1 + hop_random_below(random, rig->count);
    return other;
}

TEST(control_takes_under_a_tenth_of_the_air_among_thirteen_neighbours)
{
    test_rig *rig = rig_scatter(50, 17, 2);
    hop_random random = hop_random_stream(1, "traffic", 0);
    rig_settle(rig);
    for (int i = 0; i < 1700; i++) {
        hop_node_id from = 1 + hop_random_below(&random, 50);
        rig_send(rig, (rig_packet){from, some_neighbour(rig, from, &random), HOP_CLASS_DATAGRAM,
                                   .base_bytes = 74});
        air_run(rig->air, 10 * MS);
    }
    air_run(rig->air, HOP_SECOND);
    double control_slots = 0, links = 0, delivered = 0;
    for (unsigned a = 1; a <= 50; a++) {
        delivered += rig->nodes[a].packets;
        for (unsigned b = 1; b <= 50; b++) {
            links += rig_is_up(rig, a, b);
            control_slots += a == b || rig_is_up(rig, a, b) ? rig->nodes[b].control_slots : 0;
        }
    }
    ASSERT_RANGE(links / 50, 12.5, 13.5);
    ASSERT_RANGE(control_slots / 50 / 20000, 0, 0.1);
    ASSERT_EQUAL(delivered, 1700);
    rig_destroy(rig);
}

TEST(a_run_of_control_packets_makes_no_backlog)
{
    test_rig *rig = rig_chain(2, 1);
    for (unsigned i = 0; i < 20; i++)
        rig_send(rig, (rig_packet){1, HOP_EVERYONE, HOP_CLASS_CONTROL, .base_bytes = 40});
    air_run(rig->air, 20 * MS);
    CU_ASSERT(air_mac(rig->air, 1)->access.advertised != HOP_LOAD_BACKLOG);
    for (unsigned i = 0; i < 20; i++)
        rig_send(rig, (rig_packet){1, 2, HOP_CLASS_DATAGRAM, .base_bytes = 40});
    air_run(rig->air, 20 * MS);
    ASSERT_EQUAL(air_mac(rig->air, 1)->access.advertised, HOP_LOAD_BACKLOG);
    rig_destroy(rig);
}
