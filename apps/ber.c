/* softhop ber: error rates through the real modem, beside theory. */
#include <jansson.h>
#include <math.h>
#include <string.h>

#include "apps/command.h"
#include "apps/modem_options.h"
#include "lab/ber/theory.h"
#include "lab/ber/trial.h"

enum { OPTION_SNR = 0x100, OPTION_PACKETS, OPTION_SEED, OPTION_JSON };

typedef struct {
    modem_options modem;
    hop_ber_trial trial;
    double from_db, step_db;
    size_t points;
    bool json;
} ber_options;

static void parse_sweep(ber_options *options, char *text, const struct argp_state *state)
{
    const char *from = strsep(&text, ":"), *to = strsep(&text, ":");
    options->from_db = option_number(state, "--snr", from, HOP_UNIT_DECIBELS, -100, 100);
    double to_db = option_number(state, "TO in --snr FROM:TO:STEP", to ? to : from,
                                 HOP_UNIT_DECIBELS, options->from_db, 100);
    options->step_db = option_number(state, "STEP in --snr FROM:TO:STEP", text ? text : "1",
                                     HOP_UNIT_DECIBELS, to_db > options->from_db ? 0.01 : 0, 200);
    options->points =
        1 + (size_t)((to_db - options->from_db) / fmax(options->step_db, 0.01) + 1e-6);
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
        options->trial.packets = option_count(state, "--packets", text, 1, 1000000000);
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

/* A rate that has no cases to go by is null. */
static bool put(json_t *row, const char *key, double value)
{
    return json_object_set_new(row, key, isnan(value) ? json_null() : json_real(value)) == 0;
}

static bool put_rate(json_t *row, const char *key, uint64_t count, uint64_t total)
{
    return put(row, key, total ? (double)count / (double)total : NAN);
}

static bool describe(json_t *row, const hop_ber_trial *trial, double snr_db,
                     const hop_ber_point *point)
{
    const hop_modem_packet *packet = &trial->packet;
    double theory = hop_uncoded_ber(packet->mode, snr_db);
    bool done = put(row, "snr_db", snr_db) &&
                put_rate(row, "ber", point->base.bit_errors, point->base.bits) &&
                (isnan(theory) || put(row, "theory_ber", theory)) &&
                put_rate(row, "per", point->base.lost, trial->packets);
    if (packet->extra_size)
        done = done && put_rate(row, "extra_ber", point->extra.bit_errors, point->extra.bits) &&
               put_rate(row, "extra_per", point->extra.lost, trial->packets);
    if (packet->mode == HOP_MODE_LAYERED)
        done = done &&
               put_rate(row, "merged_ber", point->base.channel_errors, point->base.channel_bits) &&
               put(row, "merged_theory_ber", hop_merged_ber(packet->theta_degrees, snr_db));
    return done && put_rate(row, "missed", point->missed, trial->packets);
}

static void print_row(json_t *row, bool heading)
{
    const char *key;
    json_t *value;
    json_object_foreach(row, key, value) {
        int width = (int)fmax(10, (double)strlen(key) + 2);
        if (heading || json_is_null(value))
            printf("%*s", width, heading ? key : "-");
        else
            printf(" %*.4g", width - 1, json_real_value(value));
    }
    putchar('\n');
    fflush(stdout);
}

static bool sweep(const ber_options *options, json_t *points, hop_error *error)
{
    for (size_t index = 0; index < options->points; index++) {
        double snr_db = round(1e6 * (options->from_db + (double)index * options->step_db)) / 1e6;
        hop_ber_point point;
        if (!hop_ber_measure(&options->trial, snr_db, &point, error))
            return false;
        json_t *row = json_object();
        if (json_array_append_new(points, row) != 0 ||
            !describe(row, &options->trial, snr_db, &point))
            return hop_fail_memory(error);
        if (!options->json && index == 0)
            print_row(row, true);
        if (!options->json)
            print_row(row, false);
    }
    return true;
}

int command_ber(int argc, char **argv)
{
    static const struct argp_option flags[] = {
        {"snr", OPTION_SNR, "FROM:TO:STEP", 0, "Es/N0 in dB; one value gives one point", 0},
        {"packets", OPTION_PACKETS, "N", 0, "Packets at each point (1000)", 0},
        {"seed", OPTION_SEED, "N", 0, "Of the data and the channel (1)", 0},
        {"json", OPTION_JSON, NULL, 0, "Print the result as JSON", 0},
        {0}};
    static const struct argp parser = {
        .options = flags,
        .parser = parse,
        .children = modem_option_parsers,
        .doc = "Measures error rates through the transmitter, white noise with random timing, "
               "phase and carrier offset, and the receiver.\v"
               "A missed burst counts as a lost packet with half its bits wrong. For layered, ber "
               "and per are the base layer's, --extra-bytes defaults to half of --bytes, and "
               "merged_ber is that of the quadrant bits before decoding."};
    ber_options options = {.trial = {.packets = 1000, .seed = 1}};
    argp_parse(&parser, argc, argv, 0, NULL, &options);

    const hop_ber_trial *trial = &options.trial;
    json_t *result = json_pack(
        "{si ss sI sI sI sI s[]}", "version", 1, "mode", hop_mode_name(trial->packet.mode), "bytes",
        (json_int_t)trial->packet.base_size, "extra_bytes", (json_int_t)trial->packet.extra_size,
        "packets", (json_int_t)trial->packets, "seed", (json_int_t)trial->seed, "points");
    hop_error error;
    bool done = result ? sweep(&options, json_object_get(result, "points"), &error)
                       : hop_fail_memory(&error);
    if (done && options.json) {
        json_dumpf(result, stdout, JSON_INDENT(2) | JSON_REAL_PRECISION(8));
        putchar('\n');
    }
    json_decref(result);
    return done ? 0 : command_fail(&error);
}
