/* Reads and checks --mode, --bytes, --extra-bytes and --theta. */
#include "apps/modem_options.h"

#include <math.h>

#define MODES                                                                                      \
    "bpsk-1/2, qpsk-1/2, qpsk-3/4, 8psk-1/2, 8psk-2/3, 8psk-5/6, layered, bpsk, qpsk or 8psk"
#define DEFAULT_BYTES 256

enum { OPTION_MODE = 0x200, OPTION_BYTES, OPTION_EXTRA_BYTES, OPTION_THETA };

double option_number(const struct argp_state *state, const char *flag, const char *text,
                     hop_unit unit, double low, double high)
{
    double value = 0;
    if (!hop_quantity_parse(text, unit, &value, NULL) || value < low || value > high)
        argp_error(state, "%s takes a number from %.15g to %.15g, not \"%s\"", flag, low, high,
                   text);
    return value;
}

size_t option_count(const struct argp_state *state, const char *flag, const char *text, size_t low,
                    size_t high)
{
    double value = option_number(state, flag, text, HOP_UNIT_NONE, (double)low, (double)high);
    if (value != floor(value))
        argp_error(state, "%s takes a whole number, not \"%s\"", flag, text);
    return (size_t)value;
}

static error_t parse(int key, char *text, struct argp_state *state)
{
    modem_options *options = state->input;
    hop_modem_packet *packet = &options->packet;
    switch (key) {
    case ARGP_KEY_INIT:
        *options = (modem_options){
            .packet = {.theta_degrees = HOP_THETA_DEFAULT, .base_size = DEFAULT_BYTES}};
        return 0;
    case OPTION_MODE:
        options->has_mode = hop_mode_from_name(text, &packet->mode);
        if (!options->has_mode)
            argp_error(state, "there is no mode \"%s\"; use " MODES, text);
        return 0;
    case OPTION_BYTES:
        packet->base_size = option_count(state, "--bytes", text, 1, HOP_MODEM_BYTES_MAX);
        return 0;
    case OPTION_EXTRA_BYTES:
        packet->extra_size = option_count(state, "--extra-bytes", text, 0, HOP_MODEM_BYTES_MAX);
        options->has_extra_size = true;
        return 0;
    case OPTION_THETA:
        packet->theta_degrees = (float)option_number(state, "--theta", text, HOP_UNIT_DEGREES,
                                                     HOP_THETA_MIN, HOP_THETA_MAX);
        options->has_theta = true;
        return 0;
    case ARGP_KEY_END:
        if (!options->has_mode)
            argp_error(state, "--mode is needed: " MODES);
        if (packet->mode != HOP_MODE_LAYERED && (packet->extra_size || options->has_theta))
            argp_error(state, "--extra-bytes and --theta need --mode layered");
        return 0;
    default:
        return ARGP_ERR_UNKNOWN;
    }
}

static const struct argp_option flags[] = {
    {"mode", OPTION_MODE, "MODE", 0, MODES, 0},
    {"bytes", OPTION_BYTES, "N", 0, "Bytes in a packet's base layer, 1 to 2048 (256)", 0},
    {"extra-bytes", OPTION_EXTRA_BYTES, "N", 0, "layered: bytes in the extra layer, 0 to 2048", 0},
    {"theta", OPTION_THETA, "DEGREES", 0, "layered: half the angle within a pair, 5 to 22.5 (15)",
     0},
    {0},
};

static const struct argp parser = {.options = flags, .parser = parse};
const struct argp_child modem_option_parsers[] = {{.argp = &parser}, {0}};
