#include "lab/capture/annotations.h"

#include "core/numeric.h"
#include "hw/sigmf.h"
#include "phy/modem.h"

static int64_t sample_at(const hop_annotations *annotations, hop_time time)
{
    double seconds = hop_to_seconds(hop_clock_reading(annotations->clock, time));
    return llround(seconds * annotations->rate_hz) - annotations->first_sample;
}

hop_annotations hop_annotations_begin(FILE *out, const hop_scenario *scenario, size_t node)
{
    double symbol_rate = scenario->flowgraph->radio.profile.symbol_rate;
    hop_annotations annotations = {.node = scenario->flowgraph->nodes[node].id,
                                   .clock = hop_scenario_clock(scenario, node),
                                   .rate_hz = symbol_rate * HOP_SAMPLES_PER_SYMBOL,
                                   .end_sample = INT64_MAX,
                                   .latest = -1};
    annotations.first_sample = sample_at(&annotations, 0);
    hop_iq_format native = {HOP_IQ_CF32, __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__};
    hop_sigmf_begin(out, &(hop_sigmf){.layout.format = native,
                                      .rate_hz = annotations.rate_hz,
                                      .symbol_rate_hz = symbol_rate});
    return annotations;
}

/* SigMF wants them in order, and two bursts of one slot may swap places on their way here. */
static void annotate(hop_annotations *annotations, FILE *out, const hop_captured_burst *burst,
                     hop_time start, const char *what)
{
    int64_t first = HOP_MAX(sample_at(annotations, start), HOP_MAX(annotations->latest, 0));
    int64_t end = HOP_MIN(sample_at(annotations, start + burst->length), annotations->end_sample);
    if (end <= first)
        return;
    char sender[8] = "?", label[64];
    if (burst->sender != HOP_NOBODY)
        snprintf(sender, sizeof sender, "%u", burst->sender);
    snprintf(label, sizeof label, "node %s %s %s", sender, hop_mode_name(burst->sent.mode), what);
    hop_sigmf_annotate(out, annotations->latest < 0, (uint64_t)first, (uint64_t)(end - first),
                       label);
    annotations->latest = first;
}

void hop_annotations_add(hop_annotations *annotations, FILE *out, const hop_captured_burst *burst)
{
    if (burst->sender == annotations->node && !burst->as_received)
        annotate(annotations, out, burst, burst->sent.start, "sent");
    for (const hop_burst_fate *fate = burst->fates; fate < burst->fates + burst->fate_count; fate++)
        if (fate->node == annotations->node)
            annotate(annotations, out, burst, fate->start, hop_outcome_name(fate->outcome));
}

void hop_annotations_stop_at(hop_annotations *annotations, hop_time end)
{
    annotations->end_sample = sample_at(annotations, end);
}
