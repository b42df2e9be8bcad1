/* softhop rx: finds and decodes the bursts in a recording. */
#include <err.h>
#include <errno.h>
#include <string.h>

#include "apps/command.h"
#include "apps/interrupt.h"
#include "apps/modem_options.h"
#include "apps/recording_input.h"
#include "lab/output_file.h"

enum { OPTION_CHANNEL = 0x100, OPTION_OUT, OPTION_JSON };

typedef struct {
    recording_options recording;
    size_t channel;
    const char *in, *out;
    bool has_channel, json;
} rx_options;

typedef struct {
    const rx_options *options;
    recording_input *input;
    FILE *lines, *bytes; /* `bytes` may be NULL */
    size_t bursts, whole_bursts;
} rx_listener;

static error_t parse(int key, char *text, struct argp_state *state)
{
    rx_options *options = state->input;
    switch (key) {
    case ARGP_KEY_INIT:
        state->child_inputs[0] = &options->recording;
        return 0;
    case OPTION_CHANNEL:
        options->channel = option_count(state, "--channel", text, 0, HOP_IQ_CHANNELS_MAX - 1);
        options->has_channel = true;
        return 0;
    case OPTION_OUT:
        options->out = text;
        return 0;
    case OPTION_JSON:
        options->json = true;
        return 0;
    case ARGP_KEY_ARG:
        options->in = text;
        return 0;
    case ARGP_KEY_END:
        if (state->arg_num != 1)
            argp_error(state, "give one recording; \"-\" is a pipe");
        else if (options->out && options->json && strcmp(options->out, "-") == 0)
            argp_error(state, "--json takes standard output, so give --out a file");
        return 0;
    default:
        return ARGP_ERR_UNKNOWN;
    }
}

static void print_hex(FILE *out, const char *key, const hop_modem_layer *layer)
{
    if (!layer->passed) {
        fprintf(out, ", \"%s\": null", key);
        return;
    }
    char hex[2 * HOP_MODEM_BYTES_MAX + 1];
    for (size_t i = 0; i < layer->size; i++) {
        hex[2 * i] = "0123456789abcdef"[layer->data[i] >> 4];
        hex[2 * i + 1] = "0123456789abcdef"[layer->data[i] & 15];
    }
    hex[2 * layer->size] = '\0';
    fprintf(out, ", \"%s\": \"%s\"", key, hex);
}

static void print_json(FILE *out, const hop_modem_report *report, double offset_hz)
{
    fprintf(out, "{\"sample\": %.2f, \"mode\": \"%s\", \"snr_db\": %.2f, \"cfo_hz\": %.1f",
            report->sample, hop_mode_name(report->mode), report->snr_db, offset_hz);
    print_hex(out, "base", &report->base);
    print_hex(out, "extra", &report->extra);
    fputs("}\n", out);
}

static void print_line(FILE *out, const hop_modem_report *report, double offset_hz)
{
    fprintf(out, "sample %12.1f  %-8s  %5.1f dB  %+8.0f Hz  %zu bytes %s", report->sample,
            hop_mode_name(report->mode), report->snr_db, offset_hz, report->base.size,
            report->base.passed ? "ok" : "lost");
    if (report->extra.size)
        fprintf(out, ", %zu extra %s", report->extra.size, report->extra.passed ? "ok" : "lost");
    fputc('\n', out);
}

static void on_burst(void *context, const hop_modem_report *report)
{
    rx_listener *listener = context;
    const rx_options *options = listener->options;
    double modem_rate_hz = HOP_SAMPLES_PER_SYMBOL * options->recording.symbol_rate_hz;
    hop_modem_report in_file = *report;
    in_file.sample *= listener->input->tuning.ratio;
    (options->json ? print_json : print_line)(listener->lines, &in_file,
                                              report->carrier_offset * modem_rate_hz);
    if (listener->bytes && report->base.passed)
        fwrite(report->base.data, 1, report->base.size, listener->bytes);
    if (listener->bytes && report->extra.passed)
        fwrite(report->extra.data, 1, report->extra.size, listener->bytes);
    listener->bursts++;
    listener->whole_bursts += report->base.passed && (report->extra.passed || !report->extra.size);
}

static void on_samples(void *receiver, const float complex *samples, size_t count)
{
    hop_receiver_execute(receiver, samples, count);
}

static bool flush(FILE *stream, const char *name, hop_error *error)
{
    return !stream || (fflush(stream) == 0 && !ferror(stream)) ||
           hop_fail(error, HOP_FAILED, "cannot write %s: %s", name, strerror(errno));
}

static bool convert_all(rx_listener *listener, hop_rate_converter *converter, hop_error *error)
{
    hop_byte_source *source = &listener->input->source;
    hop_iq_reader reader = {.source = source,
                            .layout = listener->input->meta.layout,
                            .channel = listener->options->channel};
    float complex samples[HOP_IQ_READ_MAX];
    for (size_t count = 1; count;) {
        if (!hop_iq_read(&reader, samples, &count, error))
            return false;
        hop_rate_converter_execute(converter, samples, count);
        /* Flushing after each read lets a live pipe's bursts out at once. */
        if (!flush(listener->lines, "standard output", error) ||
            !flush(listener->bytes, listener->options->out, error))
            return false;
    }
    hop_rate_converter_pad(converter, hop_rate_converter_lookahead(converter));
    if (hop_source_stopped(source)) /* the usual end of a live pipe, but not of a file */
        return source->size == HOP_SIZE_UNKNOWN || hop_fail(error, HOP_FAILED, "interrupted");
    if (reader.pending)
        warnx("%s ends in the middle of a sample: it was cut short, or is not %s", source->name,
              hop_iq_format_name(reader.layout.format));
    else if (reader.samples_read == 0)
        warnx("%s is empty", source->name);
    return true;
}

static bool listen_to(rx_listener *listener, hop_error *error)
{
    hop_receiver *receiver = hop_receiver_create(on_burst, listener);
    hop_rate_converter *converter =
        hop_rate_converter_create(HOP_CONVERT_DOWN, listener->input->tuning, on_samples, receiver);
    bool read =
        receiver && converter ? convert_all(listener, converter, error) : hop_fail_memory(error);
    if (read)
        hop_receiver_flush(receiver);
    hop_rate_converter_destroy(converter);
    hop_receiver_destroy(receiver);
    if (read && !listener->options->json)
        fprintf(listener->lines, "bursts found: %zu, decoded whole: %zu\n", listener->bursts,
                listener->whole_bursts);
    return read && flush(listener->lines, "standard output", error);
}

static bool receive(const rx_options *options, recording_input *input, hop_error *error)
{
    rx_listener listener = {.options = options, .input = input, .lines = stdout};
    if (!options->out)
        return listen_to(&listener, error);
    hop_output_file out;
    if (!recording_spares(input->data_path, options->out, error) ||
        !recording_spares(input->meta_path, options->out, error) ||
        !hop_output_open(&out, options->out, error))
        return false;
    listener.bytes = out.stream;
    if (out.draft[0]) /* otherwise there is nothing to clear up */
        input->source.stop = interrupt_catch();
    if (strcmp(options->out, "-") == 0)
        listener.lines = stderr;
    if (listen_to(&listener, error))
        return hop_output_commit(&out, error);
    hop_output_discard(&out);
    return false;
}

static bool check_channel(const rx_options *options, size_t channels, hop_error *error)
{
    if (channels > 1 && !options->has_channel)
        warnx("reading channel 0 of %zu; --channel chooses another", channels);
    return options->channel < channels ||
           hop_fail(error, HOP_BAD_INPUT, "there is no channel %zu; this recording's last is %zu",
                    options->channel, channels - 1);
}

int command_rx(int argc, char **argv)
{
    static const struct argp_option flags[] = {
        {"channel", OPTION_CHANNEL, "N", 0, "Which channel of a SigMF recording (0)", 0},
        {"out", OPTION_OUT, "FILE", 0, "Write the bytes of every layer that passed", 0},
        {"json", OPTION_JSON, NULL, 0, "Print one JSON object a burst", 0},
        {0}};
    static const struct argp_child children[] = {{.argp = &recording_parser}, {0}};
    static const struct argp parser = {
        .options = flags,
        .parser = parse,
        .args_doc = "IN",
        .children = children,
        .doc = "Finds and decodes the bursts in a recording, raw or SigMF. \"-\" is a pipe."};
    rx_options options = {0};
    argp_parse(&parser, argc, argv, 0, NULL, &options);

    hop_error error;
    recording_input input;
    bool done = recording_input_open(&input, options.in, &options.recording, &error) &&
                check_channel(&options, input.meta.layout.channels, &error) &&
                receive(&options, &input, &error);
    recording_input_close(&input);
    return done ? 0 : command_fail(&error);
}
