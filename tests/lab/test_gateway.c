/* The IP gateway, between a host and a network layer that are both played by the test. */
#include <string.h>

#include "core/random.h"
#include "lab/ip/gateway.h"
#include "lab/ip/packet.h"
#include "lab/ip/reports.h"
#include "tests/support/test.h"

#define FRAME (20 * HOP_MILLISECOND)
#define FIRST_PORT 50000
#define PEER 9
#define UDP 17
#define IGMP 2

typedef struct {
    hop_gateway *gateway;
    hop_time now;
    unsigned made[HOP_APP_REQUEST_KINDS], counted[HOP_COUNTER_KINDS], delivered;
    hop_app_request last[HOP_APP_REQUEST_KINDS];
} bench;

static void note_request(void *context, const hop_app_request *request)
{
    ((bench *)context)->made[request->kind]++;
    ((bench *)context)->last[request->kind] = *request;
}

static bool note_delivery(void *context, hop_bytes packet)
{
    ((bench *)context)->delivered += packet.size > 0;
    return true;
}

static bool ends_in_one(void *context, const hop_ip_address *address)
{
    (void)context;
    return address->bytes[3] == 1;
}

static void note_count(void *context, hop_counter counter)
{
    ((bench *)context)->counted[counter]++;
}

static void start(bench *self)
{
    static const hop_ip_prefix subnet = {{4, {10, 0, 0, 1}}, 24};
    hop_gateway_config config = {FRAME, FIRST_PORT, UINT16_MAX, {&subnet, 1}, 0};
    *self = (bench){0};
    self->gateway = hop_gateway_create(
        &config, (hop_gateway_outputs){self, note_request, note_delivery, ends_in_one, note_count});
    REQUIRE(self->gateway);
}

static void pass_frames(bench *self, int frames)
{
    while (frames--)
        hop_gateway_tick(self->gateway, self->now += FRAME);
}

static void host_sends(bench *self, uint32_t to, uint8_t dscp, uint8_t protocol, hop_bytes body)
{
    uint8_t bytes[HOP_PAYLOAD_MAX];
    hop_writer writer = hop_writer_on(bytes, sizeof bytes);
    hop_write_u32(&writer, 0x45000000u | (uint32_t)dscp << 18 | (uint32_t)(20 + body.size));
    hop_write_u64(&writer, 0x01000000u | (uint32_t)protocol << 16);
    hop_write_u32(&writer, 0x0a000001);
    hop_write_u32(&writer, to);
    hop_writer checksum = hop_writer_on(bytes + 10, 2);
    hop_write_u16(&checksum, hop_ip_checksum(hop_written(&writer)));
    hop_write_bytes(&writer, body);
    hop_gateway_on_packet(self->gateway, self->now, hop_written(&writer));
}

static void send_udp(bench *self, uint32_t to, uint8_t dscp, size_t size)
{
    static const uint8_t zeros[HOP_PAYLOAD_MAX];
    host_sends(self, to, dscp, UDP, (hop_bytes){zeros, size - 20});
}

static void hear(bench *self, uint16_t port, hop_bytes bytes)
{
    hop_app_notice notice = {HOP_APP_DELIVERED, {{PEER, port}, 0}, .layers.base = bytes};
    hop_gateway_on_notice(self->gateway, self->now, &notice);
}

static void hear_about(bench *self, uint8_t kind, uint8_t host)
{
    hear(self, FIRST_PORT, (hop_bytes){(uint8_t[]){1, kind, 4, 10, 0, 0, host}, 7});
}

static void talk(bench *self, int frames, size_t size)
{
    for (; frames--; pass_frames(self, 1))
        send_udp(self, 0x0a000009, HOP_IP_EXPEDITED, size);
}

static void answer_call(bench *self, hop_app_notice_kind kind)
{
    hop_app_notice notice = {kind, .id.stream.port = self->last[HOP_APP_OPEN].port};
    hop_gateway_on_notice(self->gateway, self->now, &notice);
}

TEST(packets_wait_for_the_reply_and_the_answer_expires)
{
    bench b;
    start(&b);
    send_udp(&b, 0x0a000009, 0, 100);
    send_udp(&b, 0x0a000009, 0, 100);
    ASSERT_EQUAL(b.made[HOP_APP_MULTICAST], 1);
    ASSERT_EQUAL(b.made[HOP_APP_DATAGRAM], 0);
    hear_about(&b, 1, 9);
    pass_frames(&b, 1500);
    ASSERT_EQUAL(b.made[HOP_APP_DATAGRAM], 2);
    ASSERT_EQUAL(b.last[HOP_APP_DATAGRAM].to, PEER);
    send_udp(&b, 0x0a000009, 0, 100);
    ASSERT_EQUAL(b.made[HOP_APP_DATAGRAM], 2);
    ASSERT_EQUAL(b.made[HOP_APP_MULTICAST], 2);
    hop_gateway_destroy(b.gateway);
}

TEST(only_the_owner_replies)
{
    bench b;
    start(&b);
    hear_about(&b, 0, 2);
    hear_about(&b, 0, 1);
    pass_frames(&b, 1);
    ASSERT_EQUAL(b.made[HOP_APP_DATAGRAM], 1);
    ASSERT_EQUAL(b.last[HOP_APP_DATAGRAM].to, PEER);
    hop_gateway_destroy(b.gateway);
}

TEST(a_scan_makes_few_floods_and_every_packet_is_counted)
{
    bench b;
    start(&b);
    for (uint32_t host = 2; host < 252; host++)
        send_udp(&b, 0x0a000000 + host, 0, 100);
    pass_frames(&b, 200);
    ASSERT_EQUAL(b.made[HOP_APP_MULTICAST], 16 * 6);
    ASSERT_EQUAL(b.counted[HOP_COUNTER_IP_UNRESOLVED], 250);
    hop_gateway_destroy(b.gateway);
}

TEST(a_circuit_is_sized_then_outgrown_then_closed)
{
    bench b;
    start(&b);
    hear_about(&b, 1, 9);
    talk(&b, 30, 84);
    ASSERT_EQUAL(b.made[HOP_APP_DATAGRAM], 30);
    ASSERT_EQUAL(b.last[HOP_APP_OPEN].demand.rate, 50);
    ASSERT_EQUAL(b.last[HOP_APP_OPEN].demand.base_bytes, 84);
    answer_call(&b, HOP_APP_ADMITTED);
    talk(&b, 60, 84);
    ASSERT_EQUAL(b.last[HOP_APP_SEND].sequence, 59);
    talk(&b, 30, 200);
    ASSERT_EQUAL(b.made[HOP_APP_DATAGRAM], 60);
    ASSERT_EQUAL(b.last[HOP_APP_OPEN].demand.base_bytes, 200);
    pass_frames(&b, 150);
    ASSERT_EQUAL(b.made[HOP_APP_OPEN], 2);
    ASSERT_EQUAL(b.made[HOP_APP_CLOSE], 2);
    hop_gateway_destroy(b.gateway);
}

static void talk_twice_as_fast(bench *self, int frames)
{
    while (frames--) {
        send_udp(self, 0x0a000009, HOP_IP_EXPEDITED, 84);
        talk(self, 1, 84);
    }
}

TEST(a_circuit_follows_a_lasting_change_of_rate_but_not_a_burst)
{
    bench b;
    start(&b);
    hear_about(&b, 1, 9);
    talk(&b, 30, 84);
    answer_call(&b, HOP_APP_ADMITTED);
    talk_twice_as_fast(&b, 50);
    talk(&b, 50, 84);
    ASSERT_EQUAL(b.made[HOP_APP_OPEN], 1);
    talk_twice_as_fast(&b, 125);
    ASSERT_EQUAL(b.made[HOP_APP_OPEN], 2);
    ASSERT_RANGE(b.last[HOP_APP_OPEN].demand.rate, 75, 100);
    answer_call(&b, HOP_APP_ADMITTED);
    talk(&b, 125, 84);
    ASSERT_EQUAL(b.made[HOP_APP_OPEN], 3);
    ASSERT_EQUAL(b.last[HOP_APP_OPEN].demand.rate, 50);
    hop_gateway_destroy(b.gateway);
}

TEST(a_refused_call_goes_as_datagrams_and_asks_again_later)
{
    bench b;
    start(&b);
    hear_about(&b, 1, 9);
    talk(&b, 30, 84);
    answer_call(&b, HOP_APP_REFUSED);
    talk(&b, 240, 84);
    ASSERT_EQUAL(b.made[HOP_APP_OPEN], 1);
    talk(&b, 40, 84);
    ASSERT_EQUAL(b.made[HOP_APP_OPEN], 2);
    ASSERT_EQUAL(b.made[HOP_APP_DATAGRAM], 310);
    hop_gateway_destroy(b.gateway);
}

TEST(a_group_is_joined_on_a_report_and_left_when_the_host_falls_silent)
{
    bench b;
    start(&b);
    host_sends(&b, 0xef010203, 0, IGMP, (hop_bytes){(uint8_t[]){0x16, 0, 0, 0, 239, 1, 2, 3}, 8});
    ASSERT_EQUAL(b.made[HOP_APP_MULTICAST], 0);
    send_udp(&b, 0xef010203, 0, 100);
    ASSERT_EQUAL(b.last[HOP_APP_MULTICAST].to, b.last[HOP_APP_JOIN].to);
    send_udp(&b, 0x0a0000ff, 0, 100);
    ASSERT_EQUAL(b.last[HOP_APP_MULTICAST].to, HOP_EVERYONE);
    pass_frames(&b, 2900);
    ASSERT_EQUAL(b.made[HOP_APP_LEAVE], 0);
    pass_frames(&b, 700);
    ASSERT_EQUAL(b.made[HOP_APP_LEAVE], 1);
    hop_gateway_destroy(b.gateway);
}

TEST(noise_and_link_talk_from_the_air_are_counted_and_go_nowhere)
{
    bench b;
    start(&b);
    uint8_t bytes[64];
    for (uint64_t round = 0; round < 2000; round++) {
        for (size_t i = 0; i < sizeof bytes; i++)
            bytes[i] = (uint8_t)hop_hash(round, i);
        hop_bytes noise = {bytes, round % sizeof bytes};
        hop_gateway_on_packet(b.gateway, 0, noise);
        hear(&b, (uint16_t)(FIRST_PORT + round % 3), noise);
    }
    hear(&b, FIRST_PORT + 1, hop_ip_general_query(6));
    ASSERT_EQUAL(b.counted[HOP_COUNTER_IP_MALFORMED], 4001);
    ASSERT_EQUAL(b.delivered, 0);
    hop_gateway_destroy(b.gateway);
}
