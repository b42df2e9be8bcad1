/* Tables that need no network: each counts what it loses at its limit, and nothing before. */
#include "net/circuit/capacity.h"
#include "net/circuit/joining.h"
#include "net/echo.h"
#include "net/streams.h"
#include "tests/support/test.h"

static uint64_t losses(const hop_node *node)
{
    return node->counters[HOP_COUNTER_TABLE_FULL];
}

static bool hear(hop_streams *table, hop_node *node, hop_node_id source)
{
    return hop_streams_admit(table, node, (hop_packet_id){{source, 1}, 0});
}

TEST(a_stream_counts_as_lost_only_if_it_is_displaced_while_in_use)
{
    hop_node node = {.frame = 1};
    hop_streams table = {0};
    for (hop_node_id source = 0; source < HOP_STREAMS_MAX; source++)
        CU_ASSERT(hear(&table, &node, source));
    CU_ASSERT(!hear(&table, &node, 0));
    ASSERT_EQUAL(losses(&node), 0);
    CU_ASSERT(hear(&table, &node, HOP_STREAMS_MAX));
    ASSERT_EQUAL(losses(&node), 1);
    node.now = hop_node_after(&node, HOP_FRAMES_STREAM_IDLE);
    CU_ASSERT(hear(&table, &node, HOP_STREAMS_MAX + 1));
    ASSERT_EQUAL(losses(&node), 1);
}

TEST(a_broadcast_whose_echo_cannot_be_awaited_is_counted)
{
    static const uint8_t byte;
    hop_node node = {.frame = 1};
    hop_echoes echoes = {0};
    for (uint16_t serial = 0; serial <= HOP_ECHOES_MAX; serial++)
        hop_echoes_await(&echoes, &node, (hop_packet_id){.sequence = serial},
                         &(hop_awaited){1, {2}}, &(hop_send){.layers.base = {&byte, 1}});
    ASSERT_EQUAL(echoes.count, HOP_ECHOES_MAX);
    ASSERT_EQUAL(losses(&node), 1);
    hop_echoes_clear(&echoes);
}

TEST(a_bypass_that_displaces_another_neighbours_is_counted)
{
    hop_node node = {.frame = 1};
    hop_joining joining = {0};
    for (hop_node_id from = 0; from < HOP_JOINING_MAX; from++)
        hop_joining_add(&joining, &node, &(hop_bypass){.from = from});
    hop_joining_add(&joining, &node, &(hop_bypass){.from = 0});
    ASSERT_EQUAL(losses(&node), 0);
    hop_joining_add(&joining, &node, &(hop_bypass){.from = HOP_JOINING_MAX});
    ASSERT_EQUAL(losses(&node), 1);
}

TEST(a_note_of_capacity_counts_as_lost_only_while_it_is_believed)
{
    hop_node node = {.frame = 1};
    hop_capacity capacity = {0};
    for (hop_node_id to = 1; to <= HOP_CAPACITY_NOTES; to++)
        hop_capacity_on_accept(&capacity, &node, 2, to, 5);
    hop_capacity_on_accept(&capacity, &node, 2, 1, 4);
    ASSERT_EQUAL(losses(&node), 0);
    hop_capacity_on_accept(&capacity, &node, 3, 1, 5);
    ASSERT_EQUAL(losses(&node), 1);
    node.now = hop_node_after(&node, HOP_FRAMES_CAPACITY);
    hop_capacity_on_accept(&capacity, &node, 4, 1, 5);
    ASSERT_EQUAL(losses(&node), 1);
}
