/* Reads and checks --format, --rate, --symbol-rate and --offset. */
#include "apps/recording_options.h"

#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "apps/modem_options.h"

#define DEFAULT_SYMBOL_RATE_HZ 1e6
#define HALF_BANDWIDTH 0.675 /* of the symbol rate, at a roll-off of 0.35 */
#define LARGEST_HZ 1e12
#define HERTZ(value) hop_quantity_format(value, HOP_UNIT_HERTZ).text

enum { OPTION_FORMAT = 0x300, OPTION_RATE, OPTION_SYMBOL_RATE, OPTION_OFFSET };

static double option_hertz(const struct argp_state *state, const char *flag, const char *text,
                           double low)
{
    double value = 0;
    if (!hop_quantity_parse(text, HOP_UNIT_HERTZ, &value, NULL) || value < low ||
        value > LARGEST_HZ)
        argp_error(state, "%s takes a frequency such as 2.4MHz or 250e3, not \"%s\"", flag, text);
    return value;
}

static error_t parse(int key, char *text, struct argp_state *state)
{
    recording_options *options = state->input;
    switch (key) {
    case OPTION_FORMAT:
        options->has_format = hop_iq_format_from_name(text, &options->format);
        if (!options->has_format)
            argp_error(state,
                       "there is no format \"%s\"; use cf32, ci16, ci8 or cu8 (SigMF goes by the "
                       "file's name, NAME.sigmf-meta)",
                       text);
        return 0;
    case OPTION_RATE:
        options->rate_hz = option_hertz(state, "--rate", text, 1);
        return 0;
    case OPTION_SYMBOL_RATE:
        options->symbol_rate_hz = option_hertz(state, "--symbol-rate", text, 1);
        return 0;
    case OPTION_OFFSET:
        options->offset_hz = option_hertz(state, "--offset", text, -LARGEST_HZ);
        options->has_offset = true;
        return 0;
    default:
        return ARGP_ERR_UNKNOWN;
    }
}

static const struct argp_option flags[] = {
    {"format", OPTION_FORMAT, "FORMAT", 0, "cf32, ci16, ci8 or cu8 (by the file's name, or cf32)",
     0},
    {"rate", OPTION_RATE, "HZ", 0, "The recording's sample rate (2 samples a symbol)", 0},
    {"symbol-rate", OPTION_SYMBOL_RATE, "HZ", 0, "The signal's symbol rate (1MHz)", 0},
    {"offset", OPTION_OFFSET, "HZ", 0, "How far the signal lies above the centre (0)", 0},
    {0}};

const struct argp recording_parser = {.options = flags, .parser = parse};

static bool check_band(const recording_options *options, hop_error *error)
{
    double rate = options->rate_hz, least = HOP_SAMPLES_PER_SYMBOL * options->symbol_rate_hz;
    if (rate < least)
        return hop_fail(error, HOP_BAD_INPUT,
                        "a sample rate of %s is less than 2 samples a symbol; that needs a --rate "
                        "of %s or more, or a --symbol-rate of %s or less",
                        HERTZ(rate), HERTZ(least), HERTZ(rate / HOP_SAMPLES_PER_SYMBOL));
    if (rate > least * HOP_RATE_RATIO_MAX)
        return hop_fail(error, HOP_BAD_INPUT,
                        "a sample rate of %s is more than %d samples a symbol; lower --rate or "
                        "raise --symbol-rate",
                        HERTZ(rate), HOP_SAMPLES_PER_SYMBOL * HOP_RATE_RATIO_MAX);
    double half_width = HALF_BANDWIDTH * options->symbol_rate_hz;
    if (fabs(options->offset_hz) > rate / 2 - half_width)
        return hop_fail(error, HOP_BAD_INPUT,
                        "an offset of %s puts the signal outside the band; keep --offset within "
                        "%s of the centre, or use a --rate of %s or more",
                        HERTZ(options->offset_hz), HERTZ(rate / 2 - half_width),
                        HERTZ(2 * (fabs(options->offset_hz) + half_width)));
    return true;
}

bool recording_settle(recording_options *options, const char *path, hop_tuning *tuning,
                      hop_error *error)
{
    if (!options->has_format)
        hop_iq_format_from_extension(path, &options->format);
    if (options->symbol_rate_hz == 0)
        options->symbol_rate_hz = DEFAULT_SYMBOL_RATE_HZ;
    double modem_rate_hz = HOP_SAMPLES_PER_SYMBOL * options->symbol_rate_hz;
    if (options->rate_hz == 0)
        options->rate_hz = modem_rate_hz;
    *tuning = (hop_tuning){options->rate_hz / modem_rate_hz, options->offset_hz / options->rate_hz};
    return check_band(options, error);
}

static bool is_regular(const char *path, int piped, struct stat *status)
{
    return (strcmp(path, "-") == 0 ? fstat(piped, status) : stat(path, status)) == 0 &&
           S_ISREG(status->st_mode);
}

bool recording_spares(const char *in, const char *out, hop_error *error)
{
    struct stat first, second;
    bool same = is_regular(in, STDIN_FILENO, &first) && is_regular(out, STDOUT_FILENO, &second) &&
                first.st_dev == second.st_dev && first.st_ino == second.st_ino;
    return !same || hop_fail(error, HOP_BAD_INPUT,
                             "writing %s would replace the input; give another output", out);
}
