/* softhop tx: cuts a file into packets, and writes one burst for each. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "apps/command.h"
#include "apps/modem_options.h"
#include "core/numeric.h"
#include "lab/output_file.h"

enum { OPTION_GAP = 0x100 };

typedef struct {
    modem_options modem;
    size_t gap_symbols;
    const char *in, *out;
} tx_options;

static error_t parse(int key, char *text, struct argp_state *state)
{
    tx_options *options = state->input;
    switch (key) {
    case ARGP_KEY_INIT:
        state->child_inputs[0] = &options->modem;
        return 0;
    case OPTION_GAP:
        options->gap_symbols = option_count(state, "--gap", text, 0, 1000000000);
        return 0;
    case ARGP_KEY_ARG:
        *(state->arg_num == 0 ? &options->in : &options->out) = text;
        return 0;
    case ARGP_KEY_END:
        if (state->arg_num != 2)
            argp_error(state, "give one input and one output; \"-\" is a pipe");
        return 0;
    default:
        return ARGP_ERR_UNKNOWN;
    }
}

static void write_silence(FILE *out, size_t samples)
{
    static const float complex zeros[512];
    for (size_t done = 0; done < samples && !ferror(out); done += HOP_COUNT(zeros))
        fwrite(zeros, sizeof *zeros, HOP_MIN(samples - done, HOP_COUNT(zeros)), out);
}

static void write_bursts(const tx_options *options, hop_transmitter *transmitter,
                         float complex *samples, FILE *in, FILE *out)
{
    const hop_modem_packet *full = &options->modem.packet;
    uint8_t bytes[2 * HOP_MODEM_BYTES_MAX];
    for (size_t gap = 0; !ferror(out); gap = HOP_SAMPLES_PER_SYMBOL * options->gap_symbols) {
        size_t size = fread(bytes, 1, full->base_size + full->extra_size, in);
        if (size == 0)
            return;
        size_t base_size = HOP_MIN(size, full->base_size);
        hop_modem_packet packet = {full->mode, full->theta_degrees, bytes,
                                   base_size,  bytes + base_size,   size - base_size};
        write_silence(out, gap);
        fwrite(samples, sizeof *samples, hop_transmitter_execute(transmitter, &packet, samples),
               out);
        fflush(out);
    }
}

static bool transmit(const tx_options *options, FILE *in, hop_error *error)
{
    hop_output_file out;
    if (!hop_output_open(&out, options->out, error))
        return false;
    const hop_modem_packet *full = &options->modem.packet;
    hop_transmitter *transmitter = hop_transmitter_create();
    float complex *samples =
        calloc(hop_burst_samples(full->mode, full->base_size, full->extra_size), sizeof *samples);
    bool done = transmitter && samples;
    if (done)
        write_bursts(options, transmitter, samples, in, out.stream);
    else
        hop_fail_memory(error);
    if (ferror(in))
        done = hop_fail(error, HOP_BAD_INPUT, "cannot read %s: %s", options->in, strerror(errno));
    free(samples);
    hop_transmitter_destroy(transmitter);
    if (!done)
        hop_output_discard(&out);
    return done && hop_output_commit(&out, error);
}

int command_tx(int argc, char **argv)
{
    static const struct argp_option flags[] = {
        {"gap", OPTION_GAP, "SYMBOLS", 0, "Silence between bursts (100)", 0}, {0}};
    static const struct argp parser = {
        .options = flags,
        .parser = parse,
        .args_doc = "IN OUT",
        .children = modem_option_parsers,
        .doc = "Cuts IN into packets (base bytes, then extra bytes) and writes one burst each to "
               "OUT, as cf32 at 2 samples a symbol. \"-\" is a pipe."};
    tx_options options = {.gap_symbols = 100};
    argp_parse(&parser, argc, argv, 0, NULL, &options);

    hop_error error;
    FILE *in = strcmp(options.in, "-") == 0 ? stdin : fopen(options.in, "rb");
    if (!in) {
        hop_fail(&error, HOP_BAD_INPUT, "cannot read %s: %s", options.in, strerror(errno));
        return command_fail(&error);
    }
    bool done = transmit(&options, in, &error);
    fclose(in);
    return done ? 0 : command_fail(&error);
}
