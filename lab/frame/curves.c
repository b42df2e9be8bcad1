/* Interpolates the measured curves over size, angle and stretch. */
#include "lab/frame/curves.h"

#include "core/numeric.h"

double hop_curve_chance(hop_curve curve, double level)
{
    return erfc((curve.middle - level) / (curve.spread * M_SQRT2)) / 2;
}

static size_t bytes_in(hop_rate rate, size_t length)
{
    return hop_ldpc_message_bits(hop_ldpc_code_of(rate, length)) / 8 - HOP_CRC_BYTES;
}

void hop_curve_sizes(hop_rate rate, size_t sizes[HOP_CURVE_SIZES])
{
    static const size_t uncoded[HOP_CURVE_SIZES] = {1, 8, 24, 64, 160, 384, 896, 2048};
    if (rate == HOP_UNCODED) {
        for (size_t i = 0; i < HOP_CURVE_SIZES; i++)
            sizes[i] = uncoded[i];
        return;
    }
    /* Below half of the shortest code, the parity stops shrinking with the message. */
    size_t half = (bytes_in(rate, 0) - HOP_CRC_BYTES) / 2;
    *sizes++ = 1;
    *sizes++ = half / 2 - 1;
    *sizes++ = half;
    *sizes++ = bytes_in(rate, 0);
    for (size_t length = 1; length < HOP_LDPC_LENGTHS; length++) {
        *sizes++ = bytes_in(rate, length - 1) + 1;
        *sizes++ = bytes_in(rate, length);
    }
}

/* A place on an axis: `share` of the way from one anchor to the next. Flat beyond the ends. */
typedef struct {
    size_t index;
    float share;
} place;

static place place_among(const double *anchors, size_t count, double value, double (*scale)(double))
{
    size_t index = 0;
    while (index + 2 < count && value > anchors[index + 1])
        index++;
    double low = anchors[index], high = anchors[index + 1];
    double share = (scale(HOP_CLAMP(value, low, high)) - scale(low)) / (scale(high) - scale(low));
    return (place){index, (float)share};
}

static double plainly(double value)
{
    return value;
}

static double cubed(double value)
{
    return value * value * value;
}

static float blend(float low, float high, float share)
{
    return low + (high - low) * share;
}

static hop_curve curve_at(const hop_curve *row, place at)
{
    hop_curve low = row[at.index], high = row[at.index + 1];
    return (hop_curve){blend(low.middle, high.middle, at.share),
                       blend(low.spread, high.spread, at.share)};
}

static size_t message_bits(size_t bytes)
{
    return 8 * (bytes + HOP_CRC_BYTES);
}

static size_t count_codewords(const hop_layer_shape *shape)
{
    if (shape->rate == HOP_UNCODED)
        return 1;
    size_t room = hop_ldpc_message_bits(hop_ldpc_code_of(shape->rate, HOP_LDPC_LENGTHS - 1));
    return (message_bits(shape->size) + room - 1) / room;
}

static place place_by_size(const hop_layer_shape *shape, size_t codewords)
{
    size_t sizes[HOP_CURVE_SIZES];
    double bits[HOP_CURVE_SIZES];
    hop_curve_sizes(shape->rate, sizes);
    for (size_t i = 0; i < HOP_CURVE_SIZES; i++)
        bits[i] = (double)message_bits(sizes[i]);
    return place_among(bits, HOP_CURVE_SIZES, (double)message_bits(shape->size) / (double)codewords,
                       log);
}

/* Past the last anchor a layer only repeats itself, which adds energy. */
static hop_curve stretched(const hop_curve (*rows)[HOP_CURVE_SIZES], place size, double stretch)
{
    hop_curve row[HOP_CURVE_STRETCHES];
    for (size_t i = 0; i < HOP_CURVE_STRETCHES; i++)
        row[i] = curve_at(rows[i], size);
    hop_curve curve =
        curve_at(row, place_among(hop_curve_stretches, HOP_CURVE_STRETCHES, stretch, log));
    curve.middle -=
        (float)fmax(hop_to_db(stretch / hop_curve_stretches[HOP_CURVE_STRETCHES - 1]), 0);
    return curve;
}

/* The base's cost grows about as the cube of theta. The third bit's amplitude is sin(theta). */
static hop_curve layered_curve(const hop_curves *curves, hop_layer_kind kind, double theta_degrees,
                               place size, double stretch)
{
    hop_curve row[HOP_CURVE_THETAS];
    for (size_t i = 0; i < HOP_CURVE_THETAS; i++)
        row[i] = stretched(curves->layered[kind][i], size, stretch);
    double as_sent = round(2 * theta_degrees) / 2;
    return curve_at(row, place_among(hop_curve_thetas, HOP_CURVE_THETAS, as_sent,
                                     kind == HOP_BASE_LAYER ? cubed : log));
}

hop_layer_curve hop_layer_curve_of(const hop_curves *curves, const hop_header *header,
                                   const hop_layout *layout, hop_layer_kind kind)
{
    const hop_layer_shape *shape = kind == HOP_BASE_LAYER ? &layout->base : &layout->extra;
    if (shape->size == 0)
        return (hop_layer_curve){0};
    hop_layer_curve layer = {.codewords = count_codewords(shape),
                             .tolerance = kind == HOP_BASE_LAYER
                                              ? curves->base_tolerance[header->mode]
                                              : curves->extra_tolerance};
    place size = place_by_size(shape, layer.codewords);
    double stretch = (double)shape->symbols / (double)hop_layer_symbols_needed(shape);
    layer.curve = header->mode == HOP_MODE_LAYERED
                      ? layered_curve(curves, kind, header->theta_degrees, size, stretch)
                      : curve_at(curves->plain[header->mode], size);
    layer.tolerance.erasure = (float)(1 - (1 - layer.tolerance.erasure) / stretch);
    return layer;
}

hop_accuracy hop_accuracy_at(const hop_curves *curves, double snr_db)
{
    place at = place_among(hop_accuracy_levels_db, HOP_ACCURACY_LEVELS, snr_db, plainly);
    const hop_accuracy *low = &curves->accuracy[at.index], *high = low + 1;
    double over_ceiling_db = fmax(snr_db - hop_accuracy_levels_db[HOP_ACCURACY_LEVELS - 1], 0);
    return (hop_accuracy){
        blend(low->snr_bias_db, high->snr_bias_db, at.share) - (float)over_ceiling_db,
        blend(low->snr_spread_db, high->snr_spread_db, at.share),
        blend(low->timing_spread, high->timing_spread, at.share),
        blend(low->carrier_spread, high->carrier_spread, at.share),
    };
}
