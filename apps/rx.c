/* softhop rx: finds and decodes the bursts in a recording. */
#include <string.h>
#include <sys/stat.h>

#include "apps/command.h"
#include "apps/modem_options.h"
#include "hw/iq_file.h"
#include "lab/output_file.h"

enum { OPTION_FORMAT = 0x100, OPTION_RATE, OPTION_OUT, OPTION_JSON };

typedef struct {
    hop_iq_format format;
    double rate_hz;
    const char *in, *out;
    bool json;
} rx_options;

typedef struct {
    const rx_options *options;
    FILE *lines, *bytes; /* `bytes` may be NULL */
    size_t bursts, whole_bursts;
} rx_listener;

static bool same_file(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISREG(first.st_mode) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

static error_t parse(int key, char *text, struct argp_state *state)
{
    rx_options *options = state->input;
    switch (key) {
    case OPTION_FORMAT:
        if (!hop_iq_format_from_name(text, &options->format))
            argp_error(state, "there is no format \"%s\"; use cf32, ci16, ci8 or cu8", text);
        return 0;
    case OPTION_RATE:
        options->rate_hz = option_number(state, "--rate", text, HOP_UNIT_HERTZ, 1, 1e12);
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
        else if (options->out && same_file(options->in, options->out))
            argp_error(state, "--out would replace the recording; give it another file");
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
    (listener->options->json ? print_json : print_line)(
        listener->lines, report, report->carrier_offset * listener->options->rate_hz);
    if (listener->bytes && report->base.passed)
        fwrite(report->base.data, 1, report->base.size, listener->bytes);
    if (listener->bytes && report->extra.passed)
        fwrite(report->extra.data, 1, report->extra.size, listener->bytes);
    listener->bursts++;
    listener->whole_bursts += report->base.passed && (report->extra.passed || !report->extra.size);
}

static bool listen_to(hop_iq_reader *reader, rx_listener *listener, hop_error *error)
{
    hop_receiver *receiver = hop_receiver_create(on_burst, listener);
    if (!receiver)
        return hop_fail_memory(error);
    float complex samples[HOP_IQ_READ_MAX];
    size_t count = 0;
    bool read = true;
    /* Flushing after each read lets a live pipe's bursts out at once. A failed write ends it. */
    while (fflush(NULL) == 0 && (read = hop_iq_read(reader, samples, &count, error)) && count)
        hop_receiver_execute(receiver, samples, count);
    hop_receiver_flush(receiver);
    hop_receiver_destroy(receiver);
    if (read && ferror(stdout))
        return hop_fail(error, HOP_FAILED, "cannot write to standard output");
    if (read && !listener->options->json)
        fprintf(listener->lines, "bursts found: %zu, decoded whole: %zu\n", listener->bursts,
                listener->whole_bursts);
    return read;
}

static bool receive(const rx_options *options, hop_iq_reader *reader, hop_error *error)
{
    rx_listener listener = {.options = options, .lines = stdout};
    if (!options->out)
        return listen_to(reader, &listener, error);
    hop_output_file out;
    if (!hop_output_open(&out, options->out, error))
        return false;
    listener.bytes = out.stream;
    if (strcmp(options->out, "-") == 0)
        listener.lines = stderr;
    if (listen_to(reader, &listener, error))
        return hop_output_commit(&out, error);
    hop_output_discard(&out);
    return false;
}

int command_rx(int argc, char **argv)
{
    static const struct argp_option flags[] = {
        {"format", OPTION_FORMAT, "FORMAT", 0, "cf32 (the default), ci16, ci8 or cu8", 0},
        {"rate", OPTION_RATE, "HZ", 0, "The sample rate, for the carrier offset in hertz (2MHz)",
         0},
        {"out", OPTION_OUT, "FILE", 0, "Write the bytes of every layer that passed", 0},
        {"json", OPTION_JSON, NULL, 0, "Print one JSON object a burst", 0},
        {0}};
    static const struct argp parser = {
        .options = flags,
        .parser = parse,
        .args_doc = "IN",
        .doc =
            "Finds and decodes the bursts in a recording at 2 samples a symbol. \"-\" is a pipe."};
    rx_options options = {.format = HOP_IQ_CF32, .rate_hz = 2e6};
    argp_parse(&parser, argc, argv, 0, NULL, &options);

    hop_error error;
    hop_iq_reader reader;
    if (!hop_iq_open(&reader, options.in, options.format, &error))
        return command_fail(&error);
    bool done = receive(&options, &reader, &error);
    hop_iq_close(&reader);
    return done ? 0 : command_fail(&error);
}
