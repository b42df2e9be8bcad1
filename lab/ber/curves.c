/* Says which counts and which formula make each curve. */
#include "lab/ber/curves.h"

#include "core/numeric.h"
#include "lab/ber/limit.h"
#include "lab/ber/theory.h"
#include "phy/format.h"

/* Errors before decoding are known only where the layer passed. Those bursts are the luckier ones,
 * so the rate is withheld unless they are nearly all. */
#define PASSED_SHARE_MIN 0.95

static const hop_ber_curve uncoded[] = {
    {HOP_BASE_LAYER, HOP_ALL_BER, "ber", "all bursts", NULL, NULL},
    {HOP_BASE_LAYER, HOP_HEARD_BER, "heard_ber", "bursts heard", "theory_ber", "theory"},
    {HOP_BASE_LAYER, HOP_PER, "per", "measured", "theory_per", "theory"}};

static const hop_ber_curve coded[] = {
    {HOP_BASE_LAYER, HOP_ALL_BER, "ber", "measured", NULL, NULL},
    {HOP_BASE_LAYER, HOP_PER, "per", "measured", "bound_per", "finite-length bound"}};

static const hop_ber_curve layered[] = {
    {HOP_BASE_LAYER, HOP_ALL_BER, "ber", "base", NULL, NULL},
    {HOP_BASE_LAYER, HOP_PER, "per", "base", "bound_per", "base, finite-length bound"},
    {HOP_BASE_LAYER, HOP_CHANNEL_BER, "merged_ber", "merged bits, undecoded", "merged_theory_ber",
     "merged bits, theory"},
    {HOP_EXTRA_LAYER, HOP_ALL_BER, "extra_ber", "extra", NULL, NULL},
    {HOP_EXTRA_LAYER, HOP_PER, "extra_per", "extra", "extra_bound_per",
     "extra, finite-length bound"},
    {HOP_EXTRA_LAYER, HOP_CHANNEL_BER, "third_ber", "third bit, undecoded", "third_theory_ber",
     "third bit, theory"}};

static bool is_coded(const hop_modem_packet *packet)
{
    return isnan(hop_uncoded_ber(packet->mode, 0));
}

static size_t size_of(const hop_modem_packet *packet, hop_ber_layer layer)
{
    return layer == HOP_BASE_LAYER ? packet->base_size : packet->extra_size;
}

static size_t message_bits(const hop_modem_packet *packet, hop_ber_layer layer)
{
    return 8 * (size_of(packet, layer) + HOP_CRC_BYTES);
}

size_t hop_ber_curves(const hop_modem_packet *packet, hop_ber_curve curves[HOP_BER_CURVES_MAX])
{
    const hop_ber_curve *table = is_coded(packet) ? coded : uncoded;
    size_t rows = is_coded(packet) ? HOP_COUNT(coded) : HOP_COUNT(uncoded), count = 0;
    if (packet->mode == HOP_MODE_LAYERED) {
        table = layered;
        rows = HOP_COUNT(layered);
    }
    for (size_t row = 0; row < rows; row++)
        if (size_of(packet, table[row].layer))
            curves[count++] = table[row];
    return count;
}

hop_estimate hop_ber_measured(const hop_ber_curve *curve, const hop_ber_point *point)
{
    const hop_layer_counts *counts =
        curve->layer == HOP_BASE_LAYER ? &point->counts.base : &point->counts.extra;
    if (curve->rate == HOP_PER)
        return hop_estimate_share(counts->lost, counts->all.packets);
    if (curve->rate != HOP_CHANNEL_BER)
        return hop_estimate_bits(curve->rate == HOP_ALL_BER ? &counts->all : &counts->heard);
    if ((double)counts->channel.packets < PASSED_SHARE_MIN * (double)counts->all.packets)
        return hop_estimate_share(0, 0);
    return hop_estimate_bits(&counts->channel);
}

/* As the burst really carries it: its bytes and CRC, on all the data symbols. */
static hop_coded_layer coded_layer(const hop_modem_packet *packet, hop_ber_layer layer)
{
    hop_header header = {packet->mode, packet->theta_degrees, packet->base_size,
                         packet->extra_size};
    hop_layout layout = {0};
    (void)hop_layout_of(&header, &layout);
    hop_coded_layer result = {layout.constellation.bits, HOP_THETA_MAX, HOP_ALL_BITS,
                              (double)message_bits(packet, layer), (double)layout.data_symbols};
    if (packet->mode == HOP_MODE_LAYERED) {
        result.theta_degrees = packet->theta_degrees;
        result.carrier = layer == HOP_BASE_LAYER ? HOP_QUADRANT_BITS : HOP_THIRD_BIT;
    }
    return result;
}

double hop_ber_theory(const hop_ber_curve *curve, const hop_modem_packet *packet, double snr_db)
{
    if (curve->rate == HOP_CHANNEL_BER)
        return curve->layer == HOP_BASE_LAYER ? hop_merged_ber(packet->theta_degrees, snr_db)
                                              : hop_third_bit_ber(packet->theta_degrees, snr_db);
    if (curve->rate != HOP_PER)
        return hop_uncoded_ber(packet->mode, snr_db);
    if (!is_coded(packet))
        return hop_uncoded_per(packet->mode, message_bits(packet, curve->layer), snr_db);
    hop_coded_layer layer = coded_layer(packet, curve->layer);
    return hop_finite_length_per(&layer, snr_db);
}

double hop_ber_limit_db(const hop_modem_packet *packet, hop_ber_layer layer)
{
    if (!is_coded(packet) || !size_of(packet, layer))
        return NAN;
    hop_coded_layer carried = coded_layer(packet, layer);
    return hop_capacity_limit_db(&carried);
}
