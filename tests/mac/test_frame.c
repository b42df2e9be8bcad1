/* The frame's bytes, and a MAC fed with damaged or endless frames. */
#include <string.h>

#include "tests/mac/rig.h"

/* Laid out from the tables in docs/mac.md. */
static const uint8_t sample[] = {
    0x11, 0x00, 0x07, 0xaa,                                     /* version 1, circuit, node 7 */
    0x23, 0x00, 0x01, 0x68, 0x09, 0x00, 0x05,                   /* to node 1: weak, 10 dB */
    0x61, 0x02, 0x04, 0x08,                                     /* claims */
    0x81, 0x00, 0x01, 0x20,                                     /* objection */
    0x40, 0x00, 0x00, 0x00, 0x01, 0x00, 0x00, 0x00, 0x00, 0x09, /* hello: slot 256 */
    0xff, 0x9c, 0x01, 0x55, 0x01, 0x01, 0xc6,                   /* -1 ppm, a field, a link */
    0x04, 0x00, 0x01, 0x03, 0x01, 0x02, 0x02, 0x01, 'h',  'i',  /* a whole packet */
    0x0a, 0x01, 0x03, 0x80, 0x80, 0x02, 0x01, 'x',  'y',        /* unit 2 of 128 bytes */
};
static const hop_layers sample_layers = {{sample, sizeof sample}, {(const uint8_t *)"!", 1}};

TEST(a_version_1_frame_is_read_and_written_as_documented)
{
    hop_frame frame;
    REQUIRE(hop_frame_decode(sample_layers, &frame) && frame.piece_count == 2);
    CU_ASSERT(frame.header.sender == 7 && frame.header.load == HOP_LOAD_ACTIVE);
    CU_ASSERT(frame.acks[0].weak && frame.acks[0].snr_db == 10 && frame.acks[0].earlier == 5);
    CU_ASSERT(frame.claims.young == 4 && frame.objections[0].slots == 0x20);
    CU_ASSERT(frame.hello.stamp.slot == 256 && frame.hello.links[0].heard.quality == 12);
    ASSERT_NEAR(frame.hello.stamp.rate, -1e-6, 1e-12);
    CU_ASSERT(frame.pieces[1].to == 1 && frame.pieces[1].base_size == 128);

    uint8_t base[sizeof sample], extra[1];
    hop_frame_writer writer = hop_frame_begin(hop_writer_on(base, sizeof base),
                                              hop_writer_on(extra, sizeof extra), frame.header);
    hop_frame_add_ack(&writer, &frame.acks[0]);
    hop_frame_add_claims(&writer, frame.claims);
    hop_frame_add_objection(&writer, frame.objections[0]);
    hop_frame_add_hello(&writer, &frame.hello);
    hop_frame_add_piece(&writer, &frame.pieces[0]);
    hop_frame_add_piece(&writer, &frame.pieces[1]);
    CU_ASSERT_FALSE(hop_frame_add_piece(&writer, &frame.pieces[1]));
    CU_ASSERT(hop_bytes_equal(hop_written(&writer.base), sample_layers.base));
    CU_ASSERT(hop_bytes_equal(hop_written(&writer.extra), sample_layers.extra));
}

TEST(echoes_are_read_and_written_as_documented_and_a_fifth_is_refused)
{
    static const uint8_t record[] = {0xa0, 0x01, 0x02, 0xfe, 0xdc};
    uint8_t bytes[64], extra[1];
    hop_frame_writer writer = hop_frame_begin(hop_writer_on(bytes, sizeof bytes),
                                              hop_writer_on(extra, 0), (hop_frame_header){0});
    while (hop_frame_add_echo(&writer, (hop_echo){.to = 258, .reading = 0xfedc}))
        ;
    CU_ASSERT(memcmp(bytes + HOP_FRAME_HEADER_BYTES, record, sizeof record) == 0);
    hop_frame frame;
    REQUIRE(hop_frame_decode((hop_layers){.base = hop_written(&writer.base)}, &frame));
    ASSERT_EQUAL(frame.echo_count, 4);
    CU_ASSERT(frame.echoes[3].to == 258 && frame.echoes[3].reading == 0xfedc);
    hop_write_bytes(&writer.base, (hop_bytes){record, sizeof record});
    CU_ASSERT_FALSE(hop_frame_decode((hop_layers){.base = hop_written(&writer.base)}, &frame));
}

TEST(a_frame_cut_short_or_of_another_version_is_refused)
{
    hop_frame frame;
    uint8_t bytes[sizeof sample];
    memcpy(bytes, sample, sizeof sample);
    CU_ASSERT_FALSE(hop_frame_decode((hop_layers){.base = {bytes, sizeof bytes - 1}}, &frame));
    bytes[0] += 0x10;
    CU_ASSERT_FALSE(hop_frame_decode((hop_layers){.base = {bytes, sizeof bytes}}, &frame));
}

static void check_burst(void *context, const hop_burst *burst)
{
    (void)context;
    hop_frame frame;
    REQUIRE(hop_frame_decode(burst->layers, &frame));
}

static void ignore_notice(void *context, const hop_notice *notice)
{
    (void)context;
    (void)notice;
}

TEST(a_mac_fed_with_mutated_frames_stays_bounded_and_sends_only_good_ones)
{
    hop_mac_config config = {.id = 1,
                             .seed = 1,
                             .plan = air_plan(),
                             .merging = true,
                             .adapt = true,
                             .warning_snr_db = 13};
    hop_mac *mac = hop_mac_create(
        &config, (hop_mac_outputs){.transmit = check_burst, .notify = ignore_notice}, 0);
    REQUIRE(mac);
    hop_random random = hop_random_stream(1, "mutation", 0);
    for (hop_time now = MS; now < 30 * HOP_SECOND; now += MS) {
        uint8_t bytes[sizeof sample];
        memcpy(bytes, sample, sizeof sample);
        for (int i = 0; i < 3; i++)
            bytes[hop_random_below(&random, sizeof bytes)] = (uint8_t)hop_random_bits(&random);
        hop_reception reception = {
            .start = now - MS, .snr_db = 20, .layers.base = {bytes, sizeof bytes}};
        hop_mac_on_reception(mac, now, &reception);
        hop_request request = {.kind = hop_random_below(&random, HOP_REQUEST_FIELDS),
                               .send = {7, .deadline = now + HOP_SECOND, .layers = sample_layers},
                               .reserve = {{1, hop_random_below(&random, 20)}, 7, 7, VOICE}};
        hop_mac_on_request(mac, now, &request);
        hop_mac_tick(mac, now);
    }
    hop_request long_fields = {.kind = HOP_REQUEST_FIELDS, .fields = sample_layers.base};
    hop_mac_on_request(mac, 30 * HOP_SECOND, &long_fields);
    ASSERT_EQUAL(hop_mac_counters(mac)[HOP_COUNTER_BAD_REQUESTS], 1);
    ASSERT_RANGE(hop_mac_counters(mac)[HOP_COUNTER_BAD_FRAMES], 1000, 29000);
    CU_ASSERT(hop_mac_counters(mac)[HOP_COUNTER_TABLE_FULL] > 0);
    hop_mac_destroy(mac);
}
