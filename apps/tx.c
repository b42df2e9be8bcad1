/* softhop tx: cuts a file into packets, and writes one burst for each. */
#include <stdlib.h>
#include <string.h>

#include "apps/command.h"
#include "apps/interrupt.h"
#include "apps/modem_options.h"
#include "apps/recording_output.h"
#include "core/numeric.h"

enum { OPTION_GAP = 0x100, OPTION_SIGMF };
enum { SILENCE_PIECE = 16384 };

typedef struct {
    modem_options modem;
    recording_options recording;
    size_t gap_symbols;
    bool sigmf;
    const char *in, *out;
} tx_options;

typedef struct {
    const tx_options *options;
    hop_tuning tuning;
    hop_byte_source in;
    recording_output out;
    hop_transmitter *transmitter;
    hop_rate_converter *converter;
    float complex *burst;
    uint64_t sent; /* in the modem's samples */
} tx_chain;

static error_t parse(int key, char *text, struct argp_state *state)
{
    tx_options *options = state->input;
    switch (key) {
    case ARGP_KEY_INIT:
        state->child_inputs[0] = &options->modem;
        state->child_inputs[1] = &options->recording;
        return 0;
    case OPTION_GAP:
        options->gap_symbols = option_count(state, "--gap", text, 0, 1000000000);
        return 0;
    case OPTION_SIGMF:
        options->sigmf = true;
        return 0;
    case ARGP_KEY_ARG:
        *(state->arg_num == 0 ? &options->in : &options->out) = text;
        return 0;
    case ARGP_KEY_END:
        if (state->arg_num != 2)
            argp_error(state, "give one input and one output; \"-\" is a pipe");
        else if (options->sigmf && strcmp(options->out, "-") == 0)
            argp_error(state, "--sigmf writes two files, so give a name in place of \"-\"");
        return 0;
    default:
        return ARGP_ERR_UNKNOWN;
    }
}

static void send_silence_until(tx_chain *chain, uint64_t sample)
{
    while (chain->sent < sample && !ferror(chain->out.data) && !hop_source_stopped(&chain->in)) {
        size_t count = (size_t)HOP_MIN(sample - chain->sent, SILENCE_PIECE);
        hop_rate_converter_pad(chain->converter, count);
        chain->sent += count;
    }
}

static void send_burst(tx_chain *chain, const uint8_t *bytes, size_t size)
{
    hop_modem_packet packet = chain->options->modem.packet;
    packet.base = bytes;
    packet.base_size = HOP_MIN(size, packet.base_size);
    packet.extra = bytes + packet.base_size;
    packet.extra_size = size - packet.base_size;
    size_t count = hop_transmitter_execute(chain->transmitter, &packet, chain->burst);
    hop_rate_converter_execute(chain->converter, chain->burst, count);

    uint64_t start = (uint64_t)((double)chain->sent * chain->tuning.ratio);
    chain->sent += count;
    uint64_t end = (uint64_t)((double)chain->sent * chain->tuning.ratio);
    recording_output_annotate(&chain->out, start, end - start, hop_mode_name(packet.mode));
}

static bool send_packets(tx_chain *chain, hop_error *error)
{
    const hop_modem_packet *full = &chain->options->modem.packet;
    size_t gap = HOP_SAMPLES_PER_SYMBOL * chain->options->gap_symbols;
    size_t lookahead = hop_rate_converter_lookahead(chain->converter);
    uint8_t bytes[2 * HOP_MODEM_BYTES_MAX];
    for (uint64_t end = 0;;) {
        size_t size = 0;
        if (!hop_source_fill(&chain->in, bytes, full->base_size + full->extra_size, &size, error))
            return false;
        if (end)
            send_silence_until(chain, end + (size ? gap : lookahead));
        if (hop_source_stopped(&chain->in))
            return hop_fail(error, HOP_FAILED, "interrupted");
        if (size == 0)
            return true;
        send_burst(chain, bytes, size);
        end = chain->sent;
        /* The start of the gap pushes the burst's tail out now, for a live pipe. */
        send_silence_until(chain, end + HOP_MIN(gap, lookahead));
        if (!recording_output_flush(&chain->out, error))
            return false;
    }
}

static bool transmit(tx_chain *chain, hop_error *error)
{
    const hop_modem_packet *full = &chain->options->modem.packet;
    size_t samples = hop_burst_samples(full->mode, full->base_size, full->extra_size);
    chain->burst = calloc(samples, sizeof *chain->burst);
    chain->transmitter = hop_transmitter_create();
    chain->converter = hop_rate_converter_create(HOP_CONVERT_UP, chain->tuning,
                                                 recording_output_write, &chain->out);
    if (chain->out.file.draft[0]) /* otherwise there is nothing to clear up */
        chain->in.stop = interrupt_catch();
    bool done = chain->burst && chain->transmitter && chain->converter ? send_packets(chain, error)
                                                                       : hop_fail_memory(error);
    hop_rate_converter_destroy(chain->converter);
    hop_transmitter_destroy(chain->transmitter);
    free(chain->burst);
    return done;
}

int command_tx(int argc, char **argv)
{
    static const struct argp_option flags[] = {
        {"gap", OPTION_GAP, "SYMBOLS", 0, "Silence between bursts (100)", 0},
        {"sigmf", OPTION_SIGMF, NULL, 0, "Write OUT.sigmf-data and OUT.sigmf-meta", 0},
        {0}};
    const struct argp_child children[] = {
        modem_option_parsers[0], {.argp = &recording_parser}, {0}};
    const struct argp parser = {
        .options = flags,
        .parser = parse,
        .args_doc = "IN OUT",
        .children = children,
        .doc = "Cuts IN into packets (base bytes, then extra bytes) and writes one burst each to "
               "OUT: raw samples, or SigMF if it is named so. \"-\" is a pipe."};
    tx_options options = {.gap_symbols = 100};
    argp_parse(&parser, argc, argv, 0, NULL, &options);

    hop_error error;
    tx_chain chain = {.options = &options};
    if (!recording_settle(&options.recording, options.out, &chain.tuning, &error) ||
        !hop_source_open(&chain.in, options.in, &error))
        return command_fail(&error);
    bool done = recording_output_open(&chain.out, options.out, options.sigmf, options.in,
                                      &options.recording, &error) &&
                transmit(&chain, &error) && recording_output_commit(&chain.out, &error);
    recording_output_close(&chain.out);
    hop_source_close(&chain.in);
    return done ? 0 : command_fail(&error);
}
