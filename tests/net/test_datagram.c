#include "net/route/reversal/destinations.h"
#include "tests/net/mesh.h"
#include "tests/support/test.h"

TEST(datagrams_that_come_back_unanswered_try_the_only_way_again)
{
    mesh *m = mesh_settled(3, "1-2-3");
    mesh_flow *flow = mesh_datagrams(m, 1, 3);
    mesh_run(m, 0.5);
    for (int i = 0; i < 2; i++) {
        mesh_interrupt(m, 1, 2, 0.02);
        mesh_run(m, 0.2);
    }
    mesh_finish(m);
    ASSERT_EQUAL(flow->delivered, flow->sent);
    mesh_destroy(m);
}

TEST(senseless_datagrams_are_dropped_with_their_cause)
{
    static const uint8_t bytes[HOP_PAYLOAD_MAX + 1];
    mesh *m = mesh_settled(2, "1-2");
    mesh_app(m, 1,
             (hop_app_request){HOP_APP_DATAGRAM, 9, .to = 2, .layers.base = {bytes, sizeof bytes}});
    ASSERT_EQUAL(mesh_drops(m, HOP_DROP_TOO_BIG), 1);
    mesh_app(m, 1, (hop_app_request){HOP_APP_DATAGRAM, 9, .to = HOP_NOBODY});
    ASSERT_EQUAL(mesh_drops(m, HOP_DROP_NO_ROUTE), 1);
    mesh_destroy(m);
}

TEST(a_full_table_of_destinations_keeps_the_route_in_use)
{
    mesh *m = mesh_settled(3, "1-2-3");
    mesh_flow *flow = mesh_datagrams(m, 1, 3);
    mesh_run(m, 0.5);
    for (int i = 0; i < HOP_DESTINATIONS_MAX; i++) {
        uint8_t buffer[HOP_CONTROL_MAX];
        hop_writer writer = hop_writer_on(buffer, sizeof buffer);
        hop_reply_encode(&writer, &(hop_reply){.destination = (hop_node_id)(100 + i)});
        mesh_inject(m, 2, 1, hop_written(&writer));
    }
    int queries = mesh_counter(m, HOP_COUNTER_ROUTE_QUERIES);
    mesh_run(m, 0.1);
    mesh_finish(m);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_TABLE_FULL), 1);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_ROUTE_QUERIES), queries);
    ASSERT_EQUAL(flow->delivered, flow->sent);
    mesh_destroy(m);
}
