/* Prints a result for people, in under a screen however large the run. */
#include "lab/results/collection.h"

#define ROWS_MAX 6
#define PATH_NODES_SHOWN 8

typedef struct {
    char text[96];
} cell;

typedef void row_printer(FILE *out, size_t index, const json_t *row);

static long long count(const json_t *object, const char *key)
{
    return json_integer_value(json_object_get(object, key));
}

static const char *word(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

static cell figure(const json_t *object, const char *key, int decimals)
{
    cell shown = {"-"};
    const json_t *value = json_object_get(object, key);
    if (json_is_number(value))
        snprintf(shown.text, sizeof shown.text, "%.*f", decimals, json_number_value(value));
    return shown;
}

static cell path(const json_t *nodes)
{
    cell shown = {"-"};
    size_t length = json_array_size(nodes), used = 0;
    for (size_t i = 0; i < length; i++) {
        const char *joint = i ? "-" : "";
        if (i == PATH_NODES_SHOWN - 1 && i < length - 1) {
            i = length - 1;
            joint = "...";
        }
        used += (size_t)snprintf(shown.text + used, sizeof shown.text - used, "%s%lld", joint,
                                 json_integer_value(json_array_get(nodes, i)));
    }
    return shown;
}

static cell error_rate(double errors, double bits)
{
    cell shown = {"not measured"};
    if (bits > 0 && errors == 0)
        snprintf(shown.text, sizeof shown.text, "0 in %.0f bits", bits);
    else if (bits > 0)
        snprintf(shown.text, sizeof shown.text, "%.2e", errors / bits);
    return shown;
}

static void print_rows(FILE *out, const json_t *rows, const char *heading, row_printer *print)
{
    size_t total = json_array_size(rows);
    fprintf(out, "\n%s\n", heading);
    for (size_t i = 0; i < total && i < ROWS_MAX; i++)
        print(out, i, json_array_get(rows, i));
    if (total > ROWS_MAX)
        fprintf(out, "and %zu more, which --json lists\n", total - ROWS_MAX);
}

static void print_flow(FILE *out, size_t index, const json_t *flow)
{
    const json_t *delay = json_object_get(flow, "delay_ms");
    fprintf(out, "%4zu %5lld %5lld %-8s %6lld %9lld %9lld %7s %7s %7s  ", index,
            count(flow, "from"), count(flow, "to"), word(flow, "service"), count(flow, "sent"),
            count(flow, "delivered"), count(flow, "delivered") - count(flow, "delivered_full"),
            figure(delay, "p50", 1).text, figure(delay, "p95", 1).text,
            figure(flow, "longest_gap_ms", 1).text);
    if (word(flow, "refusal"))
        fprintf(out, "refused: %s\n", word(flow, "refusal"));
    else
        fprintf(out, "%s\n", path(json_object_get(flow, "path")).text);
}

static void print_handoff(FILE *out, size_t index, const json_t *handoff)
{
    fprintf(out, "%7zu %4lld %8s %-5s %-11s %10s %5lld  %s\n", index, count(handoff, "flow"),
            figure(handoff, "at_s", 3).text, word(handoff, "cause"),
            path(json_object_get(handoff, "link")).text, figure(handoff, "latency_ms", 1).text,
            count(handoff, "lost"), path(json_object_get(handoff, "path")).text);
}

/* Over all flows: a count of each, or of the object `part` in each. */
static long long total(const json_t *flows, const char *part, const char *key)
{
    long long sum = 0;
    for (size_t i = 0; i < json_array_size(flows); i++) {
        const json_t *flow = json_array_get(flows, i);
        sum += count(part ? json_object_get(flow, part) : flow, key);
    }
    return sum;
}

static cell layer_error_rate(const json_t *result, const char *layer)
{
    const json_t *ber = json_object_get(json_object_get(result, "ber"), layer);
    return error_rate((double)count(ber, "errors"), (double)count(ber, "bits"));
}

static void print_errors(FILE *out, const json_t *result, const json_t *flows)
{
    fprintf(out, "BER       before decoding, in layers that passed: base %s, extra %s\n",
            layer_error_rate(result, "base").text, layer_error_rate(result, "extra").text);
    fprintf(out, "          in delivered payloads: %s\n",
            error_rate((double)total(flows, "residual_ber", "errors"),
                       (double)total(flows, "residual_ber", "bits"))
                .text);
}

static void print_voice(FILE *out, const json_t *flows)
{
    long long wideband = total(flows, "voice", "wideband");
    long long narrowband = total(flows, "voice", "narrowband");
    long long concealed = total(flows, "voice", "concealed");
    if (wideband + narrowband + concealed > 0)
        fprintf(out,
                "Voice     frames: %lld wideband, %lld narrowband, %lld concealed; %lld late, %lld "
                "quiet ones skipped\n",
                wideband, narrowband, concealed, total(flows, "voice", "late"),
                total(flows, "voice", "skipped"));
}

static void print_calls(FILE *out, const json_t *calls)
{
    if (count(calls, "offered") < 2)
        return; /* the flow's own row says it all */
    fprintf(out, "Calls     %lld offered = %lld admitted + %lld blocked (%.1f%%)",
            count(calls, "offered"), count(calls, "admitted"), count(calls, "blocked"),
            100 * json_number_value(json_object_get(calls, "blocking")));
    if (count(calls, "unanswered"))
        fprintf(out, " + %lld unanswered", count(calls, "unanswered"));
    fprintf(out, "\n          those admitted delivered %lld of %lld packets\n",
            count(calls, "delivered"), count(calls, "sent"));
}

static void print_file(FILE *out, size_t index, const json_t *file)
{
    fprintf(out, "File      flow %zu: ", index);
    if (json_is_true(json_object_get(file, "complete")))
        fprintf(out, "%lld bytes %s in %s s", count(file, "bytes"),
                json_is_true(json_object_get(file, "matches")) ? "intact" : "DAMAGED",
                figure(file, "time_s", 2).text);
    else
        fprintf(out, "incomplete, %lld of %lld bytes", count(file, "received_bytes"),
                count(file, "bytes"));
    fprintf(out, ", %.1f kbit/s; %lld resent, %lld acknowledgements\n",
            json_number_value(json_object_get(file, "goodput_bps")) / 1000,
            count(file, "retransmissions"),
            count(json_object_get(file, "acknowledgements"), "sent"));
}

static void print_files(FILE *out, const json_t *flows)
{
    size_t files = 0;
    for (size_t i = 0; i < json_array_size(flows); i++) {
        const json_t *file = json_object_get(json_array_get(flows, i), "file");
        if (file && files++ < ROWS_MAX)
            print_file(out, i, file);
    }
    if (files > ROWS_MAX)
        fprintf(out, "          and %zu more, which --json lists\n", files - ROWS_MAX);
}

static void print_packets(FILE *out, const json_t *result, const json_t *flows)
{
    const json_t *packets = json_object_get(result, "packets");
    fprintf(out, "Packets   %lld sent = %lld delivered + %lld dropped + %lld in flight\n",
            count(packets, "sent"), count(packets, "delivered"), count(packets, "dropped"),
            count(packets, "in_flight"));
    long long duplicates = total(flows, NULL, "duplicates");
    long long reordered = total(flows, NULL, "reordered");
    long long corrupted = total(flows, NULL, "corrupted");
    if (duplicates + reordered + corrupted > 0)
        fprintf(out, "          %lld duplicated, %lld out of order, %lld corrupted\n", duplicates,
                reordered, corrupted);
}

static void print_drops(FILE *out, const json_t *drops)
{
    const char *joint = "";
    fputs("Drops     ", out);
    for (hop_fate fate = 0; fate < HOP_FATE_IN_FLIGHT; fate++) {
        const char *cause = hop_loss_name(fate).key;
        if (count(drops, cause) == 0)
            continue;
        fprintf(out, "%s%lld %s", joint, count(drops, cause), cause);
        joint = ", ";
    }
    fputs(*joint ? "\n" : "none\n", out);
}

static void print_totals(FILE *out, const json_t *result)
{
    const json_t *flows = json_object_get(result, "flows");
    const json_t *control = json_object_get(result, "control_airtime");
    fprintf(out, "\nHandoffs  %zu", json_array_size(json_object_get(result, "handoffs")));
    size_t unmended = json_array_size(json_object_get(result, "unmended_faults"));
    if (unmended)
        fprintf(out, "; faults never mended: %zu", unmended);
    fputc('\n', out);
    print_errors(out, result, flows);
    print_voice(out, flows);
    print_calls(out, json_object_get(result, "calls"));
    print_files(out, flows);
    print_packets(out, result, flows);
    print_drops(out, json_object_get(result, "drops"));
    hop_timing_print(out, json_object_get(result, "timing"));
    if (json_is_number(control))
        fprintf(out, "Control   %.1f%% of the airtime\n", 100 * json_number_value(control));
}

void hop_collector_print_table(const hop_collector *collector, FILE *out)
{
    const json_t *result = collector->result;
    if (collector->witness) {
        hop_witness_print_table(result, out);
        return;
    }
    const json_t *flows = json_object_get(result, "flows");
    const json_t *handoffs = json_object_get(result, "handoffs");
    size_t nodes = collector->scene.flowgraph->node_count;
    fprintf(out, "%zu node%s for %g s on a simulated channel, seed %lld\n", nodes,
            nodes == 1 ? "" : "s", hop_to_seconds(collector->end), count(result, "seed"));
    if (json_array_size(flows))
        print_rows(out, flows,
                   "flow  from    to service    sent delivered base only"
                   "  p50 ms  p95 ms  gap ms  path",
                   print_flow);
    if (json_array_size(handoffs))
        print_rows(out, handoffs,
                   "handoff flow     at s cause link        latency ms  lost  new path",
                   print_handoff);
    print_totals(out, result);
}
