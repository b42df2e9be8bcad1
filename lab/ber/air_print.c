/* The over-the-air test's figures, as a table or as lines of JSON. */
#include <inttypes.h>
#include <string.h>

#include "lab/ber/air.h"
#include "lab/ber/theory.h"
#include "lab/results/figures.h"

/* The means and rates are NAN when there is nothing to take them over. */
typedef struct {
    uint64_t packets, missed;
    double snr_db, offset_hz;
} overview;

static overview overview_of(const hop_air_totals *totals, double sample_rate)
{
    const hop_layer_counts *base = &totals->layers.base;
    double heard = base->heard.packets ? (double)base->heard.packets : NAN;
    return (overview){base->all.packets, base->all.packets - base->heard.packets,
                      totals->snr_sum_db / heard, totals->offset_sum * sample_rate / heard};
}

static hop_estimate packet_errors(const hop_layer_counts *layer)
{
    return hop_estimate_share(layer->lost, layer->all.packets);
}

static json_t *put(json_t *line, const char *prefix, const char *key, const char *suffix,
                   double value)
{
    char name[32];
    snprintf(name, sizeof name, "%s%s%s", prefix, key, suffix);
    return hop_json_set(line, name, isnan(value) ? json_null() : json_real(value));
}

static json_t *put_rate(json_t *line, const char *prefix, const char *key, hop_estimate rate)
{
    line = put(line, prefix, key, "", rate.value);
    line = put(line, prefix, key, "_low", rate.low);
    return put(line, prefix, key, "_high", rate.high);
}

static json_t *put_layer(json_t *line, const char *prefix, const hop_layer_counts *layer)
{
    line = put_rate(line, prefix, "ber", hop_estimate_bits(&layer->all));
    line = put_rate(line, prefix, "heard_ber", hop_estimate_bits(&layer->heard));
    return put_rate(line, prefix, "per", packet_errors(layer));
}

static json_t *line_of(const char *kind, const hop_air_reading *reading,
                       const hop_air_totals *totals)
{
    const hop_air_count *count = &reading->count;
    overview seen = overview_of(totals, reading->sample_rate);
    json_t *line = json_pack(
        "{si ss so ss? so so so so so so so}", "version", 1, "kind", kind, "time_s",
        hop_json_seconds(reading->elapsed), "mode",
        count->found ? hop_mode_name(count->shape.mode) : NULL, "bytes",
        hop_json_count(count->shape.base_size), "extra_bytes",
        hop_json_count(count->shape.extra_size), "packets", hop_json_count(seen.packets), "missed",
        hop_json_count(seen.missed), "other_bursts", hop_json_count(totals->others), "snr_db",
        hop_json_rounded(seen.snr_db, 2), "cfo_hz", hop_json_rounded(seen.offset_hz, 1));
    line = put_layer(line, "", &totals->layers.base);
    return count->shape.extra_size ? put_layer(line, "extra_", &totals->layers.extra) : line;
}

/* Takes the line, which is NULL if memory ran out. */
static bool print_line(json_t *line, FILE *stream, hop_error *error)
{
    if (!line)
        return hop_fail_memory(error);
    json_dumpf(line, stream, JSON_REAL_PRECISION(8));
    json_decref(line);
    fputc('\n', stream);
    return true;
}

static void print_cell(FILE *stream, double value, int decimals, bool is_rate)
{
    if (isnan(value))
        fprintf(stream, " %10s", "-");
    else
        fprintf(stream, is_rate ? " %10.*e" : " %10.*f", decimals, value);
}

static void print_row(hop_air_printer *printer, const hop_air_reading *reading)
{
    FILE *stream = printer->stream;
    const hop_air_totals *totals = &reading->count.recent;
    overview seen = overview_of(totals, reading->sample_rate);
    if (!printer->has_heading)
        fprintf(stream, "%6s %8s %7s %10s %10s %10s %10s %10s %10s\n", "time_s", "packets",
                "missed", "snr_db", "cfo_hz", "ber", "per", "extra_ber", "extra_per");
    printer->has_heading = true;
    fprintf(stream, "%6.0f %8" PRIu64 " %7" PRIu64, hop_to_seconds(reading->elapsed), seen.packets,
            seen.missed);
    print_cell(stream, seen.snr_db, 1, false);
    print_cell(stream, seen.offset_hz, 0, false);
    const hop_layer_counts *layers[] = {&totals->layers.base, &totals->layers.extra};
    for (size_t i = 0; i < 2; i++) {
        print_cell(stream, hop_estimate_bits(&layers[i]->all).value, 2, true);
        print_cell(stream, packet_errors(layers[i]).value, 2, true);
    }
    fputc('\n', stream);
}

bool hop_air_print_second(void *printer, const hop_air_reading *reading, hop_error *error)
{
    hop_air_printer *self = printer;
    if (!self->json)
        print_row(self, reading);
    else if (!print_line(line_of("second", reading, &reading->count.recent), self->stream, error))
        return false;
    return fflush(self->stream) == 0 || hop_fail(error, HOP_FAILED, "cannot write the figures");
}

static void print_rate(FILE *stream, const char *prefix, const char *key, hop_estimate rate)
{
    if (!isnan(rate.value))
        fprintf(stream, "  %s%-*s %.2e (%.2e, %.2e)\n", prefix, 16 - (int)strlen(prefix), key,
                rate.value, rate.low, rate.high);
}

static void print_layer(FILE *stream, const char *prefix, const hop_layer_counts *layer)
{
    print_rate(stream, prefix, "ber", hop_estimate_bits(&layer->all));
    print_rate(stream, prefix, "heard_ber", hop_estimate_bits(&layer->heard));
    print_rate(stream, prefix, "per", packet_errors(layer));
}

bool hop_air_print_summary(const hop_air_printer *printer, const hop_air_reading *reading,
                           uint64_t overflows, hop_error *error)
{
    FILE *stream = printer->stream;
    const hop_air_count *count = &reading->count;
    overview seen = overview_of(&count->all, reading->sample_rate);
    double theory = count->found ? hop_uncoded_ber(count->shape.mode, seen.snr_db) : NAN;
    if (printer->json) {
        json_t *line = put(line_of("summary", reading, &count->all), "", "theory_ber", "", theory);
        return print_line(hop_json_set(line, "overflows", hop_json_count(overflows)), stream,
                          error);
    }
    if (!count->found)
        return true;
    fprintf(stream,
            "\n%s, %zu + %zu bytes: %" PRIu64 " packets, %" PRIu64 " missed; %" PRIu64
            " other bursts, %" PRIu64 " overflows\nSNR %.1f dB, carrier offset %.0f Hz; 95%% "
            "intervals in brackets\n",
            hop_mode_name(count->shape.mode), count->shape.base_size, count->shape.extra_size,
            seen.packets, seen.missed, count->all.others, overflows, seen.snr_db, seen.offset_hz);
    print_layer(stream, "", &count->all.layers.base);
    print_layer(stream, "extra_", &count->all.layers.extra);
    if (!isnan(theory))
        fprintf(stream, "  %-16s %.2e\n", "theory_ber", theory);
    return true;
}
