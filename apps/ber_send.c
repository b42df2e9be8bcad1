/* softhop ber-send: the sending end of the over-the-air test. */
#include <inttypes.h>

#include "apps/command.h"
#include "apps/interrupt.h"
#include "apps/modem_options.h"
#include "apps/radio_options.h"
#include "core/numeric.h"
#include "lab/ber/air.h"

#define DEFAULT_BURSTS 1000

enum { OPTION_COUNT = 0x100, OPTION_DURATION };

typedef struct {
    radio_options radio;
    modem_options modem;
    size_t count;      /* 0 when not given */
    hop_time duration; /* likewise */
} send_options;

static error_t parse(int key, char *text, struct argp_state *state)
{
    send_options *options = state->input;
    hop_modem_packet *packet = &options->modem.packet;
    switch (key) {
    case ARGP_KEY_INIT:
        state->child_inputs[0] = &options->radio;
        state->child_inputs[1] = &options->modem;
        return 0;
    case OPTION_COUNT:
        options->count = option_count(state, "--count", text, 1, HOP_AIR_BURSTS_MAX);
        return 0;
    case OPTION_DURATION:
        options->duration =
            hop_from_seconds(option_number(state, "--duration", text, HOP_UNIT_SECONDS, 1e-3, 1e6));
        return 0;
    case ARGP_KEY_END:
        if (packet->base_size < HOP_AIR_BYTES_MIN)
            argp_error(state, "--bytes must be %d or more, to number the bursts",
                       HOP_AIR_BYTES_MIN);
        if (packet->mode == HOP_MODE_LAYERED && !options->modem.has_extra_size)
            packet->extra_size = (packet->base_size + 1) / 2;
        return 0;
    default:
        return ARGP_ERR_UNKNOWN;
    }
}

static uint32_t bursts_wanted(const send_options *options, hop_time interval)
{
    if (!options->duration)
        return options->count ? (uint32_t)options->count : DEFAULT_BURSTS;
    hop_time most = options->count ? (hop_time)options->count : HOP_AIR_BURSTS_MAX;
    return (uint32_t)HOP_CLAMP(options->duration / interval, 1, most);
}

static bool send_test(send_options *options, hop_error *error)
{
    hop_soapy_settings settings;
    if (!radio_options_require(&options->radio, &settings, error))
        return false;
    hop_air_radio radio = {NULL, &options->radio.flowgraph->radio.profile, interrupt_catch()};
    hop_air_label label = {.interval = hop_air_interval(radio.profile, &options->modem.packet)};
    if (label.interval > HOP_AIR_INTERVAL_MAX)
        return hop_fail(error, HOP_BAD_INPUT, "such bursts last too long; lower --bytes");
    label.total = bursts_wanted(options, label.interval);
    radio.device = hop_soapy_open(&settings, error);
    if (!radio.device)
        return false;
    fprintf(stderr, "sending %u bursts on %s, one every %g ms\n", label.total,
            hop_quantity_format(settings.frequency_hz, HOP_UNIT_HERTZ).text,
            hop_to_milliseconds(label.interval));
    bool sent = hop_air_send(radio, &options->modem.packet, &label, error);
    hop_soapy_counters counters = *hop_soapy_counters_of(radio.device);
    radio.device->close(radio.device);
    printf("%u of %u bursts sent: %" PRIu64 " late, %" PRIu64 " underflows\n", label.number,
           label.total, counters.late_bursts, counters.underflows);
    if (counters.late_bursts || counters.underflows)
        printf("The receiver counts those as errors; see `softhop doctor --transmit`.\n");
    return sent;
}

int command_ber_send(int argc, char **argv)
{
    static const struct argp_option flags[] = {
        {"count", OPTION_COUNT, "N", 0, "Send so many bursts (1000, with no --duration)", 0},
        {"duration", OPTION_DURATION, "TIME", 0, "Send for so long", 0},
        {0}};
    const struct argp_child children[] = {{.argp = &radio_argp}, modem_option_parsers[0], {0}};
    const struct argp parser = {
        .options = flags,
        .parser = parse,
        .children = children,
        .doc = "Transmits a known, numbered sequence for `softhop ber-receive` to check.\v"
               "Start the receiver first. You need the right to transmit on the frequency, or a "
               "cable with enough attenuation."};
    send_options options = {0};
    argp_parse(&parser, argc, argv, 0, NULL, &options);

    hop_error error;
    int status = send_test(&options, &error) ? 0 : command_fail(&error);
    hop_flowgraph_destroy(options.radio.flowgraph);
    return status;
}
