/* softhop ber: error rates through the real modem, beside theory. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "apps/command.h"
#include "apps/interrupt.h"
#include "apps/modem_options.h"
#include "apps/run_progress.h"
#include "lab/ber/present.h"
#include "lab/output_file.h"

#define POINTS_MAX 1000
#define PACKETS_MAX 100000000
#define SNR_DB_MAX 100
#define SYMBOL_TIME (HOP_MILLISECOND / 1000) /* progress is shown as air time at 1 Msymbol/s */

enum { OPTION_SNR = 0x100, OPTION_PACKETS, OPTION_ERRORS, OPTION_SEED, OPTION_JSON, OPTION_PLOT };

typedef struct {
    modem_options modem;
    hop_ber_trial trial;
    double from_db, step_db;
    size_t points;
    bool json;
    const char *plot;
} ber_options;

static void parse_sweep(ber_options *options, char *text, const struct argp_state *state)
{
    const char *from = strsep(&text, ":"), *to = strsep(&text, ":");
    double from_db = option_number(state, "FROM in --snr FROM:TO:STEP", from, HOP_UNIT_DECIBELS,
                                   -SNR_DB_MAX, SNR_DB_MAX);
    double to_db = option_number(state, "TO in --snr FROM:TO:STEP", to ? to : from,
                                 HOP_UNIT_DECIBELS, -SNR_DB_MAX, SNR_DB_MAX);
    if (to_db < from_db)
        argp_error(state, "--snr FROM:TO:STEP runs upward; give the lower first, as in %g:%g",
                   to_db, from_db);
    double step_db = option_number(state, "STEP in --snr FROM:TO:STEP", text ? text : "1",
                                   HOP_UNIT_DECIBELS, to_db > from_db ? 0.001 : 0, 2 * SNR_DB_MAX);
    options->from_db = from_db;
    options->step_db = step_db;
    options->points = to_db > from_db ? 1 + (size_t)((to_db - from_db) / step_db + 1e-6) : 1;
    if (options->points > POINTS_MAX)
        argp_error(state, "--snr gives %zu points, and the most is %d; take a larger STEP",
                   options->points, POINTS_MAX);
}

static error_t parse(int key, char *text, struct argp_state *state)
{
    ber_options *options = state->input;
    hop_modem_packet *packet = &options->trial.packet;
    switch (key) {
    case ARGP_KEY_INIT:
        state->child_inputs[0] = &options->modem;
        return 0;
    case OPTION_SNR:
        parse_sweep(options, text, state);
        return 0;
    case OPTION_PACKETS:
        options->trial.packets = option_count(state, "--packets", text, 1, PACKETS_MAX);
        return 0;
    case OPTION_ERRORS:
        options->trial.enough_lost = option_count(state, "--errors", text, 1, PACKETS_MAX);
        return 0;
    case OPTION_PLOT:
        if (!*text || strcmp(text, "-") == 0)
            argp_error(state, "--plot takes a file's name, such as ber.svg");
        options->plot = text;
        return 0;
    case OPTION_SEED:
        options->trial.seed = option_count(state, "--seed", text, 0, UINT32_MAX);
        return 0;
    case OPTION_JSON:
        options->json = true;
        return 0;
    case ARGP_KEY_END:
        if (!options->points)
            argp_error(state, "--snr FROM:TO:STEP is needed, such as --snr 0:10:1");
        *packet = options->modem.packet;
        if (packet->mode == HOP_MODE_LAYERED && !options->modem.has_extra_size)
            packet->extra_size = (packet->base_size + 1) / 2;
        return 0;
    default:
        return ARGP_ERR_UNKNOWN;
    }
}

static bool measure(const ber_options *options, hop_ber_point *points, hop_error *error)
{
    const hop_ber_trial *trial = &options->trial;
    size_t samples =
        hop_burst_samples(trial->packet.mode, trial->packet.base_size, trial->packet.extra_size);
    hop_time burst_time = (hop_time)(samples / HOP_SAMPLES_PER_SYMBOL) * SYMBOL_TIME;
    hop_ber_meter *meter = hop_ber_meter_create(trial);
    if (!meter)
        return hop_fail_memory(error);
    run_progress progress =
        run_progress_start(burst_time * (hop_time)(options->points * trial->packets));
    bool working = true;
    for (size_t index = 0; working && index < options->points; index++) {
        hop_ber_point *point = &points[index];
        point->snr_db = round(1e6 * (options->from_db + (double)index * options->step_db)) / 1e6;
        while (working && !hop_ber_is_complete(trial, point)) {
            working = interrupt_signal() ? hop_fail(error, HOP_FAILED, "interrupted")
                                         : hop_ber_meter_advance(meter, point, error);
            size_t sent = index * trial->packets + hop_ber_packets(point);
            run_progress_show(&progress, burst_time * (hop_time)sent);
        }
    }
    run_progress_end(&progress);
    hop_ber_meter_destroy(meter);
    return working;
}

static bool print(const hop_ber_result *result, bool json, hop_error *error)
{
    if (json)
        return hop_ber_write_json(result, stdout, error);
    hop_ber_write_table(result, stdout);
    return true;
}

/* With a stream, also plots there. */
static bool report(const ber_options *options, FILE *plot, hop_error *error)
{
    hop_ber_point *points = calloc(options->points, sizeof *points);
    if (!points)
        return hop_fail_memory(error);
    hop_ber_result result = {&options->trial, points, options->points};
    bool done = measure(options, points, error) && print(&result, options->json, error) &&
                (!plot || hop_ber_write_plot(&result, plot, error));
    free(points);
    return done;
}

/* The file is opened first, so that a bad path costs no measurement. */
static bool report_with_plot(const ber_options *options, hop_error *error)
{
    interrupt_catch(); /* so that Ctrl-C leaves no draft */
    hop_output_file file;
    if (!hop_output_open(&file, options->plot, error))
        return false;
    if (report(options, file.stream, error))
        return hop_output_commit(&file, error);
    hop_output_discard(&file);
    return false;
}

int command_ber(int argc, char **argv)
{
    static const struct argp_option flags[] = {
        {"snr", OPTION_SNR, "FROM:TO:STEP", 0, "Es/N0 in dB; one value gives one point", 0},
        {"packets", OPTION_PACKETS, "N", 0, "Packets at each point (1000)", 0},
        {"errors", OPTION_ERRORS, "N", 0, "End a point early once each layer has lost N packets",
         0},
        {"plot", OPTION_PLOT, "FILE.svg", 0, "Plot the rates, with error bars and theory", 0},
        {"seed", OPTION_SEED, "N", 0, "Of the data and the channel (1)", 0},
        {"json", OPTION_JSON, NULL, 0, "Print the result as JSON", 0},
        {0}};
    static const struct argp parser = {
        .options = flags,
        .parser = parse,
        .children = modem_option_parsers,
        .doc = "Measures error rates through the transmitter, white noise with random timing, "
               "phase and carrier offset, and the receiver.\v"
               "Intervals are at 95% confidence. A missed burst counts as a lost packet with half "
               "its bits wrong; heard_ber leaves those out. For layered, ber "
               "and per are the base layer's, --extra-bytes defaults to half of --bytes, and "
               "merged_ber is that of the quadrant bits before decoding."};
    ber_options options = {.trial = {.packets = 1000, .seed = 1}};
    argp_parse(&parser, argc, argv, 0, NULL, &options);

    hop_error error;
    bool done = options.plot ? report_with_plot(&options, &error) : report(&options, NULL, &error);
    return done ? 0 : command_fail(&error);
}
