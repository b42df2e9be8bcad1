/* The messages between layers survive a pipe, and no damage to one goes out of bounds. */
#include <string.h>

#include "core/event.h"
#include "core/link.h"
#include "core/random.h"
#include "tests/support/test.h"

#define ROOM 8192
#define LAYERS                                                                                     \
    {                                                                                              \
        {(const uint8_t *)"base", 4},                                                              \
        {                                                                                          \
            (const uint8_t *)"ex", 2                                                               \
        }                                                                                          \
    }
#define SEND                                                                                       \
    {                                                                                              \
        7, HOP_CLASS_CIRCUIT, {{1, 2}, 3}, HOP_NEVER, LAYERS                                       \
    }

typedef union {
    hop_burst burst;
    hop_reception reception;
    hop_request request;
    hop_notice notice;
    hop_event event;
} message;

typedef struct {
    void (*encode)(hop_writer *writer, const message *in);
    bool (*decode)(hop_reader *reader, message *out);
} codec;

#define CODEC(name)                                                                                \
    static void encode_##name(hop_writer *writer, const message *in)                               \
    {                                                                                              \
        hop_##name##_encode(writer, &in->name);                                                    \
    }                                                                                              \
    static bool decode_##name(hop_reader *reader, message *out)                                    \
    {                                                                                              \
        return hop_##name##_decode(reader, &out->name);                                            \
    }                                                                                              \
    static const codec name##_codec = {encode_##name, decode_##name}

CODEC(burst);
CODEC(reception);
CODEC(request);
CODEC(notice);
CODEC(event);

/* Whatever a decoder accepts must encode to the very bytes that it read. */
static bool decodes_faithfully(codec format, hop_bytes bytes, message *out)
{
    hop_reader reader = hop_reader_on(bytes);
    if (!format.decode(&reader, out))
        return false;
    uint8_t again[ROOM];
    hop_writer writer = hop_writer_on(again, sizeof again);
    format.encode(&writer, out);
    bytes.size -= reader.rest.size;
    CU_ASSERT(hop_bytes_equal(hop_written(&writer), bytes));
    return true;
}

static void survive_damage(codec format, hop_bytes bytes)
{
    message out;
    for (size_t size = 0; size < bytes.size; size++)
        CU_ASSERT(!decodes_faithfully(format, (hop_bytes){bytes.data, size}, &out));

    hop_random random = hop_random_stream(1, "damage", bytes.size);
    uint8_t damaged[ROOM];
    for (int trial = 0; trial < 300; trial++) {
        memcpy(damaged, bytes.data, bytes.size);
        damaged[hop_random_below(&random, (uint32_t)bytes.size)] ^= 1U << (trial % 8);
        decodes_faithfully(format, (hop_bytes){damaged, bytes.size}, &out);
    }
}

/* The message as it comes out of a pipe. Its bytes last until the next call. */
static message carried(codec format, message in)
{
    static uint8_t buffer[ROOM];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    format.encode(&writer, &in);
    message out;
    REQUIRE(!writer.failed && decodes_faithfully(format, hop_written(&writer), &out));
    survive_damage(format, hop_written(&writer));
    return out;
}

static bool is_refused(codec format, message in)
{
    uint8_t buffer[ROOM];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    format.encode(&writer, &in);
    return !decodes_faithfully(format, hop_written(&writer), &in);
}

static bool layers_intact(hop_layers layers)
{
    const hop_layers sent = LAYERS;
    return hop_bytes_equal(layers.base, sent.base) && hop_bytes_equal(layers.extra, sent.extra);
}

static bool send_intact(hop_send send)
{
    return send.to == 7 && send.class == HOP_CLASS_CIRCUIT && send.id.sequence == 3 &&
           hop_stream_equal(send.id.stream, (hop_stream){1, 2}) && send.deadline == HOP_NEVER &&
           layers_intact(send.layers);
}

TEST(a_burst_and_a_reception_keep_every_field)
{
    hop_burst burst =
        carried(burst_codec, (message){.burst = {-5, HOP_MODE_LAYERED, LAYERS, 7}}).burst;
    ASSERT_EQUAL(burst.boost_db, 7);
    CU_ASSERT(burst.start == -5 && burst.mode == HOP_MODE_LAYERED && layers_intact(burst.layers));

    message in = {.reception = {1, 2, HOP_MODE_QPSK, 3.5F, -4, LAYERS, true, {5, 6}, {7, 8}}};
    hop_reception out = carried(reception_codec, in).reception;
    CU_ASSERT(out.start == 1 && out.duration == 2 && out.mode == HOP_MODE_QPSK);
    CU_ASSERT(out.snr_db == 3.5F && out.cfo_hz == -4 && out.had_extra && layers_intact(out.layers));
    CU_ASSERT(out.base_count.bits == 5 && out.extra_count.errors == 8);
}

TEST(each_request_keeps_the_fields_of_its_kind)
{
    hop_request out[HOP_REQUEST_KINDS];
    for (hop_request_kind kind = 0; kind < HOP_REQUEST_KINDS; kind++) {
        message in = {
            .request = {kind, SEND, {{4, 5}, 6, 8, {50, 46, 24}}, {(const uint8_t *)"abc", 3}}};
        out[kind] = carried(request_codec, in).request;
        CU_ASSERT(out[kind].kind == kind);
        CU_ASSERT(kind > HOP_REQUEST_RESERVE || send_intact(out[kind].send));
    }
    hop_reserve reserve = out[HOP_REQUEST_RESERVE].reserve;
    CU_ASSERT(reserve.from == 8 && reserve.demand.rate == 50 && reserve.demand.base_bytes == 46);
    reserve = out[HOP_REQUEST_RELEASE].reserve;
    CU_ASSERT(reserve.circuit.port == 5 && reserve.to == 6);
    ASSERT_EQUAL(out[HOP_REQUEST_FIELDS].fields.size, 3);
}

static hop_notice notice_carried(hop_notice notice)
{
    return carried(notice_codec, (message){.notice = notice}).notice;
}

TEST(each_notice_keeps_the_fields_of_its_kind)
{
    hop_notice out = notice_carried((hop_notice){HOP_NOTICE_PACKET, .packet = {9, true, LAYERS}});
    CU_ASSERT(out.packet.from == 9 && out.packet.to_everyone && layers_intact(out.packet.layers));

    out = notice_carried((hop_notice){HOP_NOTICE_FAILURE, .failure = {SEND, HOP_DROP_DEADLINE}});
    CU_ASSERT(send_intact(out.failure.send) && out.failure.cause == HOP_DROP_DEADLINE);

    hop_link link = {9, HOP_LINK_UP, {HOP_QUALITY_MAX, true}, {2, false}};
    link = notice_carried((hop_notice){HOP_NOTICE_LINK, .link = link}).link;
    CU_ASSERT(link.neighbour == 9 && link.state == HOP_LINK_UP && link.in.weak && !link.out.weak);
    CU_ASSERT(link.in.quality == HOP_QUALITY_MAX && link.out.quality == 2);

    hop_beacon beacon = {.from = 9, .link_count = HOP_NEIGHBOURS_MAX};
    beacon.links[HOP_NEIGHBOURS_MAX - 1] = (hop_far_link){4, {3, true}};
    beacon = notice_carried((hop_notice){HOP_NOTICE_BEACON, .beacon = beacon}).beacon;
    hop_far_link last = beacon.links[HOP_NEIGHBOURS_MAX - 1];
    CU_ASSERT(beacon.from == 9 && last.node == 4 && last.heard.quality == 3);

    ASSERT_EQUAL(notice_carried((hop_notice){HOP_NOTICE_CAPACITY, .free_slots = 9}).free_slots, 9);

    hop_reservation lost = {{1, 2}, 3, HOP_RESERVATION_LOST};
    lost = notice_carried((hop_notice){HOP_NOTICE_RESERVATION, .reservation = lost}).reservation;
    CU_ASSERT(lost.circuit.port == 2 && lost.to == 3 && lost.outcome == HOP_RESERVATION_LOST);
}

static hop_event event_carried(hop_event event)
{
    return carried(event_codec, (message){.event = event}).event;
}

TEST(every_event_keeps_its_time_its_nodes_and_its_packet)
{
    for (hop_event_kind kind = 0; kind < HOP_EVENT_KINDS; kind++) {
        hop_event event = {.kind = kind, .time = 1, .node = 2, .peer = 3, .packet = {{4, 5}, 6}};
        if (hop_event_has_burst(kind))
            event.burst = (hop_burst_summary){.start = 7, .snr_db = 8, .extra_passed = true};
        hop_event out = event_carried(event);
        CU_ASSERT(out.kind == kind && out.time == 1 && out.node == 2 && out.peer == 3);
        CU_ASSERT(out.packet.stream.source == 4 && out.packet.sequence == 6);
        if (hop_event_has_burst(kind))
            CU_ASSERT(out.burst.start == 7 && out.burst.snr_db == 8 && out.burst.extra_passed);
    }
}

TEST(each_event_keeps_the_detail_of_its_kind)
{
    hop_event out = event_carried((hop_event){HOP_EVENT_DELIVERED, .layers = LAYERS});
    CU_ASSERT(layers_intact(out.layers));
    out = event_carried((hop_event){HOP_EVENT_REFUSED, .refusal = HOP_REFUSAL_NO_CAPACITY});
    CU_ASSERT(out.refusal == HOP_REFUSAL_NO_CAPACITY);
    out = event_carried((hop_event){HOP_EVENT_DROPPED, .drop = HOP_DROP_COLLISION});
    CU_ASSERT(out.drop == HOP_DROP_COLLISION);
    out = event_carried((hop_event){HOP_EVENT_PATH, .path = {3, {1, 2, 4}}});
    CU_ASSERT(out.path.length == 3 && out.path.nodes[2] == 4);
    out = event_carried((hop_event){HOP_EVENT_FAULT, .cause = HOP_CAUSE_HARD});
    CU_ASSERT(out.cause == HOP_CAUSE_HARD);
    out = event_carried((hop_event){HOP_EVENT_BURST_SENT, .burst = {.layers = LAYERS, .slot = 9}});
    CU_ASSERT(layers_intact(out.burst.layers) && out.burst.slot == 9);
}

TEST(a_field_larger_than_its_limit_is_refused)
{
    static const uint8_t large[HOP_LAYER_MAX + 1];
    hop_bytes layer = {large, sizeof large}, fields = {large, HOP_BEACON_FIELDS_MAX + 1};
    CU_ASSERT(is_refused(burst_codec, (message){.burst.layers.base = layer}));
    CU_ASSERT(is_refused(reception_codec, (message){.reception.layers.extra = layer}));
    CU_ASSERT(
        is_refused(request_codec, (message){.request = {HOP_REQUEST_FIELDS, .fields = fields}}));
}
