#include "net/call/ahead/message.h"
#include "net/call/service.h"
#include "net/cluster/predictive/predictive.h"
#include "net/predict/predictor.h"
#include "net/route/predictive/course.h"
#include "tests/net/mesh.h"
#include "tests/support/test.h"

/*
 * Zones are 200 m apart and 142 m in radius. A road runs east along y = 100, through the centres
 * of zones 0 to 3, with a fixed node every 100 m. The source is beside its west end.
 */
enum { SOURCE = 1, HEAD_0, WEST, HEAD_1, MIDDLE, HEAD_2, EAST, HEAD_3, ROVER, OTHER };

#define RANGE 120
#define SPEED 10.0
#define STILL ((hop_position){0, 0})
#define EASTWARD ((hop_position){SPEED, 0})

static const hop_position home = {300, 130};

/* The rover has often waited at home for 20 s, and then driven east to the end of the road. */
static void teach(hop_predictor *predictor)
{
    for (int lap = 0; lap < 10; lap++)
        for (int second = 0; second < 80; second++)
            hop_predictor_observe(predictor, second * HOP_SECOND,
                                  hop_moved(home, EASTWARD, fmax(second - 20, 0)));
}

static mesh *road(bool prediction)
{
    hop_net_settings settings = mesh_settings("predictive");
    settings.prediction = prediction;
    mesh *m = mesh_configured(settings, OTHER, 1);
    mesh_set_range(m, RANGE);
    for (int id = SOURCE; id <= HEAD_3; id++)
        mesh_set_course(m, (hop_node_id)id, (hop_position){100.0 * (id - SOURCE), 100}, STILL);
    mesh_set_course(m, OTHER, (hop_position){0, 50}, STILL);
    mesh_run(m, 30);
    mesh_set_course(m, ROVER, home, STILL);
    teach(mesh_predictor(m, ROVER));
    mesh_run(m, 10);
    return m;
}

static bool leads(const mesh *m, hop_node_id node)
{
    return hop_predictive_leads(hop_net_clusterer(mesh_net(m, node)), NULL);
}

static void check_nothing_is_left(mesh *m)
{
    mesh_finish(m);
    mesh_run(m, 12);
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), 0);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_BAD_MESSAGES), 0);
    mesh_destroy(m);
}

TEST(the_ends_exchange_outlooks_every_ten_seconds_while_the_call_lasts)
{
    mesh *m = road(true);
    mesh_call(m, SOURCE, HEAD_2);
    mesh_run(m, 35);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_OUTLOOKS_EXCHANGED), 2 * 4);
    mesh_finish(m);
    mesh_run(m, 30);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_OUTLOOKS_EXCHANGED), 2 * 4);
    check_nothing_is_left(m);
}

/* The rover leaves zone 1 at x = 439, 14 s after it sets out. */
static mesh_flow *call_and_set_out(mesh *m)
{
    mesh_flow *call = mesh_call(m, SOURCE, ROVER);
    mesh_run(m, 10);
    mesh_steer(m, ROVER, EASTWARD);
    return call;
}

TEST(a_route_is_built_to_the_next_head_and_used_once_the_destination_is_there)
{
    mesh *m = road(true);
    REQUIRE(leads(m, HEAD_2));
    mesh_flow *call = call_and_set_out(m);
    mesh_run(m, 8);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_ROUTES_AHEAD), 0);
    mesh_run(m, 4.5);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_ROUTES_AHEAD), 1);
    ASSERT_EQUAL(mesh_reservations(m, SOURCE), 2);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_ROUTES_AHEAD_USED), 0);
    mesh_run(m, 2.5);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_ROUTES_AHEAD_USED), 1);
    CU_ASSERT(mesh_counter(m, HOP_COUNTER_PACKETS_AHEAD) > 0);
    mesh_steer(m, ROVER, STILL);
    mesh_run(m, 6);
    ASSERT_EQUAL(mesh_reservations(m, SOURCE), 1);
    mesh_finish(m);
    ASSERT_EQUAL(call->delivered, call->sent);
    check_nothing_is_left(m);
}

TEST(a_route_ahead_is_let_go_when_the_destination_does_not_come)
{
    mesh *m = road(true);
    call_and_set_out(m);
    mesh_run(m, 10.5);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_ROUTES_AHEAD), 1);
    mesh_steer(m, ROVER, (hop_position){-SPEED, 0});
    mesh_run(m, 8);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_ROUTES_AHEAD_USED), 0);
    ASSERT_EQUAL(mesh_reservations(m, SOURCE), 1);
    check_nothing_is_left(m);
}

TEST(nothing_is_left_behind_when_messages_are_lost_repeated_and_late)
{
    for (int percent = 2; percent <= 20; percent += 2) {
        mesh *m = road(true);
        mesh_flow *call = call_and_set_out(m);
        mesh_set_mishaps(m, (mesh_mishaps){percent / 100.0, 0.2, 0.2});
        mesh_run(m, 38);
        mesh_steer(m, ROVER, STILL);
        mesh_set_mishaps(m, (mesh_mishaps){0});
        mesh_run(m, 6);
        ASSERT_RANGE(call->sent - call->last_delivered, 0, 10);
        check_nothing_is_left(m);
    }
}

TEST(nothing_is_exchanged_or_built_without_prediction)
{
    mesh *m = road(false);
    call_and_set_out(m);
    mesh_run(m, 20);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_OUTLOOKS_EXCHANGED), 0);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_ROUTES_AHEAD), 0);
    check_nothing_is_left(m);
}

TEST(a_head_refuses_new_calls_its_last_slots_and_gives_them_to_a_repair)
{
    mesh *m = road(true);
    REQUIRE(leads(m, HEAD_2));
    mesh_flow *old = call_and_set_out(m);
    mesh_set_room(m, HEAD_2, 2);
    mesh_flow *new = mesh_call(m, OTHER, HEAD_3);
    mesh_run(m, 28);
    CU_ASSERT(new->refused &&new->refusal == HOP_REFUSAL_NO_CAPACITY);
    CU_ASSERT(mesh_counter(m, HOP_COUNTER_HEAD_REFUSALS) > 0);
    CU_ASSERT(hop_path_find(&old->path, HEAD_2) >= 0);
    mesh_finish(m);
    ASSERT_EQUAL(old->delivered, old->sent);
    check_nothing_is_left(m);
}

/* It is addressed to the rover's home, where the rover was that many seconds ago. */
static void inject_straggler(mesh *m, double age)
{
    uint8_t buffer[HOP_CONTROL_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_course course = hop_course_for(HOP_BOUND_FOR_NODE, home, age);
    hop_directions directions = hop_course_encode(&course);
    hop_write_u8(&writer, HOP_MESSAGE_DATAGRAM_DIRECTED);
    hop_write_packet_id(&writer, (hop_packet_id){{SOURCE, 99}, 0});
    hop_write_u16(&writer, ROVER);
    hop_write_u8(&writer, 32);
    hop_write_directions(&writer, &directions);
    mesh_inject(m, WEST, HEAD_1, hop_written(&writer));
}

TEST(the_old_head_sends_a_straggler_on_to_the_predicted_zone)
{
    mesh *m = road(true);
    REQUIRE(leads(m, HEAD_1));
    mesh_run(m, 10);
    /* It is out of touch for a while, so nobody has a later position. */
    mesh_set_range(m, 0);
    mesh_cut_off(m, ROVER);
    mesh_steer(m, ROVER, EASTWARD);
    mesh_run(m, 25);
    mesh_set_link(m, HEAD_2, ROVER, MESH_STRONG);
    mesh_run(m, 0.05);
    int floods = mesh_counter(m, HOP_COUNTER_FLOODS);
    inject_straggler(m, 25);
    mesh_run(m, 0.1);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_STRAGGLERS), 1);
    ASSERT_EQUAL(mesh_packets_sent(m, HEAD_2), 1); /* to the rover */
    ASSERT_EQUAL(mesh_packets_sent(m, EAST), 0);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_FLOODS), floods);
    check_nothing_is_left(m);
}

/* As from a node that was started with another flowgraph. */
TEST(only_the_predictive_router_takes_a_prospect)
{
    static const char *const routers[] = {"predictive", "backbone", "reversal", "clique",
                                          "hierarchy",  "aodv",     "longevity"};
    uint8_t buffer[HOP_CONTROL_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_write_u8(&writer, HOP_MESSAGE_DATAGRAM);
    hop_write_packet_id(&writer, (hop_packet_id){{1, 0}, 0});
    hop_write_u16(&writer, 2);
    hop_write_u8(&writer, 32);
    hop_write_u8(&writer, HOP_CALL_AHEAD);
    hop_prospect_encode(&writer, &(hop_prospect){.at = home, .next_head = HOP_NOBODY}, 0);
    for (size_t i = 0; i < sizeof routers / sizeof *routers; i++) {
        mesh *m = mesh_routed_by(routers[i], 2, 1);
        mesh_set_link(m, 1, 2, MESH_STRONG);
        mesh_run(m, 1);
        mesh_inject(m, 1, 2, hop_written(&writer));
        mesh_run(m, 1);
        ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_OUTLOOKS_EXCHANGED), i == 0);
        ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_BAD_MESSAGES), i != 0);
        mesh_destroy(m);
    }
}

TEST(a_prospect_survives_the_air_and_a_cut_one_is_refused)
{
    hop_prospect sent = {7, {300, 130}, 6, {{1, 0}, 1, {{{2, 0}, 0, 0.75, 20 * HOP_SECOND}}}}, read;
    uint8_t buffer[HOP_PROSPECT_BYTES_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_prospect_encode(&writer, &sent, 0);
    REQUIRE(hop_prospect_decode(hop_written(&writer), &read, 0));
    CU_ASSERT(read.serial == 7 && read.next_head == 6 && read.outlook.steps[0].zone.column == 2);
    ASSERT_NEAR(hop_distance(read.at, sent.at), 0, 0.25);
    for (size_t size = 0; size < writer.size; size++)
        CU_ASSERT_FALSE(hop_prospect_decode((hop_bytes){buffer, size}, &read, 0));
}
