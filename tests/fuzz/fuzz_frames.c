/* MAC frames, heard by a running MAC that has packets and a reservation of its own. */
#include "lab/radio_plan.h"
#include "mac/mac.h"
#include "mac/seal.h"
#include "tests/fuzz/fuzz.h"

#define TICKS_IN_PLACE_MAX 10000

static hop_mac_config config = {.id = 1, .merging = true, .adapt = true, .boost_limit_db = 6};
static hop_time now;

static void on_burst(void *context, const hop_burst *burst)
{
    (void)context;
    INSIST(burst->start > now);
    INSIST(burst->layers.base.size <= config.plan.room[burst->mode][HOP_SPAN_MAX - 1].base_bytes);
}

/* It must be fit to cross the pipe. */
static void on_notice(void *context, const hop_notice *notice)
{
    (void)context;
    static uint8_t buffer[16384];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_notice_encode(&writer, notice);
    hop_reader reader = hop_reader_on(hop_written(&writer));
    hop_notice copy;
    INSIST(hop_notice_decode(&reader, &copy));
}

static void run_for(hop_mac *mac, hop_time span)
{
    hop_time until = now + span;
    for (int in_place = 0; hop_mac_deadline(mac) <= until;) {
        in_place = hop_mac_deadline(mac) > now ? 0 : in_place + 1;
        INSIST(in_place < TICKS_IN_PLACE_MAX);
        now = hop_later(now, hop_mac_deadline(mac));
        hop_mac_tick(mac, now);
    }
    now = until;
}

static void ask(hop_mac *mac, unsigned choice)
{
    static const uint8_t payload[300];
    hop_stream stream = {1, 1};
    hop_request request = {
        .kind = choice & 1 ? HOP_REQUEST_RESERVE : HOP_REQUEST_SEND,
        .send = {.to = 2,
                 .class = choice % HOP_CLASS_COUNT,
                 .id = {stream},
                 .deadline = now + HOP_SECOND,
                 .layers = {{payload, 1 + choice}, {payload, choice & 2 ? 24 : 0}}},
        .reserve = {stream, 2, HOP_NOBODY, {.rate = 50, .base_bytes = 46, .extra_bytes = 24}}};
    hop_mac_on_request(mac, now, &request);
}

static void try_seal(hop_layers layers)
{
    static hop_seal seal;
    static hop_seal_buffer buffer;
    if (!seal.window)
        hop_seal_start(&seal, &(hop_key){{1}, true}, HOP_SECOND, 0, 0);
    INSIST(hop_seal_open(&seal, now, &layers, &buffer) == HOP_SEAL_FORGED);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!config.plan.slot) {
        hop_bytes text = {(const uint8_t *)"nodes: 1", 8};
        hop_flowgraph *flowgraph = hop_flowgraph_parse("", text, (hop_overrides){0}, NULL);
        config.plan = hop_radio_plan(flowgraph);
        hop_flowgraph_destroy(flowgraph);
    }
    now = HOP_SECOND;
    hop_mac *mac = hop_mac_create(&config, (hop_mac_outputs){NULL, on_burst, on_notice, {0}}, now);
    hop_reader input = hop_reader_on((hop_bytes){data, size});
    while (input.rest.size && !input.failed) {
        run_for(mac, (1 + hop_read_u8(&input)) * 500 * HOP_MICROSECOND);
        unsigned choice = hop_read_u8(&input);
        if (choice >= 128)
            ask(mac, choice);
        hop_reception heard = {.start = now - 400 * HOP_MICROSECOND,
                               .duration = 400 * HOP_MICROSECOND,
                               .mode = HOP_MODE_LAYERED,
                               .snr_db = (float)(choice % 32) - 4};
        heard.layers.base = fuzz_bytes(&input);
        heard.layers.extra = fuzz_bytes(&input);
        heard.had_extra = heard.layers.extra.size || choice & 32;
        try_seal(heard.layers);
        hop_mac_on_reception(mac, now, &heard);
    }
    run_for(mac, HOP_SECOND / 4);
    hop_mac_destroy(mac);
    return 0;
}
