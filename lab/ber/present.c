/* Each form walks the same list of curves. */
#include "lab/ber/present.h"

#include <jansson.h>
#include <stdlib.h>

#include "core/numeric.h"
#include "lab/ber/curves.h"
#include "lab/plot/plot.h"

#define TEXT_MAX 128
#define THEORY_POINTS 200
#define RATE_WIDTH 30
#define THEORY_WIDTH 9

static double missed_share(const hop_ber_point *point)
{
    const hop_layer_counts *base = &point->counts.base;
    return (double)(base->all.packets - base->heard.packets) / (double)base->all.packets;
}

static void name_trial(const hop_modem_packet *packet, char text[TEXT_MAX])
{
    if (packet->mode == HOP_MODE_LAYERED)
        snprintf(text, TEXT_MAX, "layered at %g degrees, %zu + %zu bytes", packet->theta_degrees,
                 packet->base_size, packet->extra_size);
    else
        snprintf(text, TEXT_MAX, "%s, %zu bytes", hop_mode_name(packet->mode), packet->base_size);
}

static void write_cells(const hop_ber_curve *curve, const hop_modem_packet *packet,
                        const hop_ber_point *point, FILE *stream)
{
    hop_estimate rate = hop_ber_measured(curve, point);
    char text[TEXT_MAX] = "-";
    if (!isnan(rate.value))
        snprintf(text, sizeof text, "%.2e (%.2e, %.2e)", rate.value, rate.low, rate.high);
    fprintf(stream, " %*s", RATE_WIDTH, text);
    if (curve->theory_key)
        fprintf(stream, " %*.2e", THEORY_WIDTH, hop_ber_theory(curve, packet, point->snr_db));
}

static void write_layer(const hop_ber_result *result, const hop_ber_curve *curves, size_t count,
                        FILE *stream)
{
    const hop_modem_packet *packet = &result->trial->packet;
    double limit_db = hop_ber_limit_db(packet, curves->layer);
    if (!isnan(limit_db))
        fprintf(stream, "\n%s layer: capacity limit %.2f dB\n",
                curves->layer == HOP_BASE_LAYER ? "Base" : "Extra", limit_db);
    fprintf(stream, "%7s %8s %8s", "snr_db", "packets", "missed");
    for (size_t i = 0; i < count; i++) {
        bool is_bound = curves[i].rate == HOP_PER && !isnan(limit_db);
        fprintf(stream, " %*s", RATE_WIDTH, curves[i].key);
        if (curves[i].theory_key)
            fprintf(stream, " %*s", THEORY_WIDTH, is_bound ? "bound" : "theory");
    }
    for (size_t row = 0; row < result->count; row++) {
        const hop_ber_point *point = &result->points[row];
        fprintf(stream, "\n%7g %8zu %8.3g", point->snr_db, hop_ber_packets(point),
                missed_share(point));
        for (size_t i = 0; i < count; i++)
            write_cells(&curves[i], packet, point, stream);
    }
    fputc('\n', stream);
}

void hop_ber_write_table(const hop_ber_result *result, FILE *stream)
{
    char name[TEXT_MAX];
    name_trial(&result->trial->packet, name);
    fprintf(stream, "%s; 95%% intervals in brackets\n", name);
    hop_ber_curve curves[HOP_BER_CURVES_MAX];
    size_t count = hop_ber_curves(&result->trial->packet, curves), in_base = 0;
    while (in_base < count && curves[in_base].layer == HOP_BASE_LAYER)
        in_base++;
    write_layer(result, curves, in_base, stream);
    if (in_base < count)
        write_layer(result, curves + in_base, count - in_base, stream);
}

static bool put(json_t *object, const char *key, const char *suffix, double value)
{
    char name[TEXT_MAX];
    snprintf(name, sizeof name, "%s%s", key, suffix);
    return json_object_set_new(object, name, isnan(value) ? json_null() : json_real(value)) == 0;
}

static bool append_point(json_t *rows, const hop_modem_packet *packet, const hop_ber_point *point)
{
    json_t *row = json_pack("{sf sI sf}", "snr_db", point->snr_db, "packets",
                            (json_int_t)hop_ber_packets(point), "missed", missed_share(point));
    bool done = json_array_append_new(rows, row) == 0;
    hop_ber_curve curves[HOP_BER_CURVES_MAX];
    size_t count = hop_ber_curves(packet, curves);
    for (const hop_ber_curve *curve = curves; done && curve < curves + count; curve++) {
        hop_estimate rate = hop_ber_measured(curve, point);
        done = put(row, curve->key, "", rate.value) && put(row, curve->key, "_low", rate.low) &&
               put(row, curve->key, "_high", rate.high) &&
               (!curve->theory_key ||
                put(row, curve->theory_key, "", hop_ber_theory(curve, packet, point->snr_db)));
    }
    return done;
}

bool hop_ber_write_json(const hop_ber_result *result, FILE *stream, hop_error *error)
{
    const hop_ber_trial *trial = result->trial;
    const hop_modem_packet *packet = &trial->packet;
    json_t *root =
        json_pack("{si ss sI sI sI sI sI}", "version", 1, "mode", hop_mode_name(packet->mode),
                  "bytes", (json_int_t)packet->base_size, "extra_bytes",
                  (json_int_t)packet->extra_size, "packets", (json_int_t)trial->packets, "errors",
                  (json_int_t)trial->enough_lost, "seed", (json_int_t)trial->seed);
    bool done =
        put(root, "theta", "", packet->mode == HOP_MODE_LAYERED ? packet->theta_degrees : NAN) &&
        put(root, "limit_db", "", hop_ber_limit_db(packet, HOP_BASE_LAYER)) &&
        put(root, "extra_limit_db", "", hop_ber_limit_db(packet, HOP_EXTRA_LAYER)) &&
        json_object_set_new(root, "points", json_array()) == 0;
    for (size_t i = 0; done && i < result->count; i++)
        done = append_point(json_object_get(root, "points"), packet, &result->points[i]);
    if (done) {
        json_dumpf(root, stream, JSON_INDENT(2) | JSON_REAL_PRECISION(8));
        fputc('\n', stream);
    }
    json_decref(root);
    return done || hop_fail_memory(error);
}

static hop_plot_series measured_series(const hop_ber_result *result, const hop_ber_curve *curve,
                                       hop_plot_point *room)
{
    for (size_t i = 0; i < result->count; i++) {
        hop_estimate rate = hop_ber_measured(curve, &result->points[i]);
        room[i] = (hop_plot_point){result->points[i].snr_db, rate.value, rate.low, rate.high};
    }
    bool second = curve->rate == HOP_HEARD_BER || curve->rate == HOP_CHANNEL_BER;
    return (hop_plot_series){curve->label, room, result->count, curve->layer + 2U * second, false};
}

/* Turns a measured series into its theory, drawn smoothly over the same range. */
static hop_plot_series theory_series(const hop_modem_packet *packet, const hop_ber_curve *curve,
                                     hop_plot_series measured, hop_plot_point *room)
{
    double from_db = measured.points[0].x, to_db = measured.points[measured.count - 1].x;
    double margin_db = measured.count == 1 ? 1 : 0, span_db = to_db - from_db + 2 * margin_db;
    for (int i = 0; i < THEORY_POINTS; i++) {
        double snr_db = from_db - margin_db + span_db * i / (THEORY_POINTS - 1);
        room[i] = (hop_plot_point){snr_db, hop_ber_theory(curve, packet, snr_db), NAN, NAN};
    }
    return (hop_plot_series){curve->theory_label, room, THEORY_POINTS, measured.colour, true};
}

bool hop_ber_write_plot(const hop_ber_result *result, FILE *stream, hop_error *error)
{
    const hop_modem_packet *packet = &result->trial->packet;
    size_t stride = result->count + THEORY_POINTS;
    hop_plot_point *room = calloc(HOP_BER_CURVES_MAX * stride, sizeof *room);
    if (!room)
        return hop_fail_memory(error);
    hop_plot_series series[2][2 * HOP_BER_CURVES_MAX];
    hop_plot_panel panels[] = {{"Es/N0, dB", "Bit error rate", true, .series = series[0]},
                               {"Es/N0, dB", "Packet error rate", true, .series = series[1]}};
    hop_ber_curve curves[HOP_BER_CURVES_MAX];
    size_t count = hop_ber_curves(packet, curves);
    for (size_t i = 0; i < count; i++) {
        size_t side = curves[i].rate == HOP_PER;
        hop_plot_series measured = measured_series(result, &curves[i], room + i * stride);
        series[side][panels[side].count++] = measured;
        if (curves[i].theory_key)
            series[side][panels[side].count++] =
                theory_series(packet, &curves[i], measured, room + i * stride + result->count);
    }
    char name[TEXT_MAX], title[2 * TEXT_MAX];
    name_trial(packet, name);
    snprintf(title, sizeof title,
             "%s. Bars: 95%% intervals. Triangles: upper limits where no error was seen.", name);
    hop_plot_write(stream, title, panels, HOP_COUNT(panels));
    free(room);
    return true;
}
