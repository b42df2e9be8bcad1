/* softhop ber-receive: the measuring end of the over-the-air test. It never transmits. */
#include <inttypes.h>

#include "apps/command.h"
#include "apps/interrupt.h"
#include "apps/modem_options.h"
#include "apps/radio_options.h"
#include "lab/ber/air.h"

enum { OPTION_COUNT = 0x100, OPTION_DURATION, OPTION_JSON };

typedef struct {
    radio_options radio;
    hop_air_listening listening;
    hop_air_printer printer;
} receive_options;

static error_t parse(int key, char *text, struct argp_state *state)
{
    receive_options *options = state->input;
    hop_air_listening *listening = &options->listening;
    switch (key) {
    case ARGP_KEY_INIT:
        state->child_inputs[0] = &options->radio;
        return 0;
    case OPTION_COUNT:
        listening->bursts = (uint32_t)option_count(state, "--count", text, 1, HOP_AIR_BURSTS_MAX);
        return 0;
    case OPTION_DURATION:
        listening->duration = listening->patience =
            hop_from_seconds(option_number(state, "--duration", text, HOP_UNIT_SECONDS, 1e-3, 1e6));
        return 0;
    case OPTION_JSON:
        options->printer.json = true;
        return 0;
    default:
        return ARGP_ERR_UNKNOWN;
    }
}

static bool check_found(const hop_air_reading *reading, hop_error *error)
{
    return reading->count.found ||
           hop_fail(error, HOP_FAILED,
                    "no burst of a test was recognised in %.1f s, and %" PRIu64
                    " others were heard; start `softhop ber-send` on the same frequency and "
                    "profile, then try more gain or a sturdier mode",
                    hop_to_seconds(reading->elapsed), reading->count.all.others);
}

static bool receive_test(receive_options *options, hop_error *error)
{
    hop_soapy_settings settings;
    if (!radio_options_require(&options->radio, &settings, error))
        return false;
    settings.receive_only = true;
    hop_air_radio radio = {NULL, &options->radio.flowgraph->radio.profile, interrupt_catch()};
    radio.device = hop_soapy_open(&settings, error);
    if (!radio.device)
        return false;
    hop_air_reading reading;
    bool whole = hop_air_receive(radio, &options->listening, &reading, error);
    uint64_t overflows = hop_soapy_counters_of(radio.device)->overflows;
    radio.device->close(radio.device);
    return hop_air_print_summary(&options->printer, &reading, overflows, error) && whole &&
           check_found(&reading, error);
}

int command_ber_receive(int argc, char **argv)
{
    static const struct argp_option flags[] = {
        {"count", OPTION_COUNT, "N", 0, "Stop after so many bursts, heard or missed", 0},
        {"duration", OPTION_DURATION, "TIME", 0, "Stop after so long", 0},
        {"json", OPTION_JSON, NULL, 0, "Print one JSON object a line; the last is the summary", 0},
        {0}};
    static const struct argp_child children[] = {{.argp = &radio_argp}, {0}};
    static const struct argp parser = {
        .options = flags,
        .parser = parse,
        .children = children,
        .doc = "Reports the error rates, SNR and carrier offset of what `softhop ber-send` "
               "transmits, each second and in all.\v"
               "It stops when the sequence ends, or has not begun within a minute. A missed burst "
               "counts as a lost packet with half its bits wrong; heard_ber leaves those out."};
    receive_options options = {.printer.stream = stdout};
    options.listening = (hop_air_listening){HOP_AIR_BURSTS_MAX, HOP_NEVER, 60 * HOP_SECOND,
                                            hop_air_print_second, &options.printer};
    argp_parse(&parser, argc, argv, 0, NULL, &options);

    hop_error error;
    int status = receive_test(&options, &error) ? 0 : command_fail(&error);
    hop_flowgraph_destroy(options.radio.flowgraph);
    return status;
}
