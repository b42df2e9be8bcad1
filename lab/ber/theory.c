/* Every bit's decision is the side of a line, so its error rate is a sum of Gaussian tails. */
#include "lab/ber/theory.h"

#include "core/numeric.h"

/* The chance that noise carries a point across a line through the origin, that far round. */
static double crossing(double degrees, double snr_db)
{
    return erfc(sqrt(hop_from_db(snr_db)) * sin(degrees * M_PI / 180)) / 2;
}

double hop_merged_ber(double theta_degrees, double snr_db)
{
    return (crossing(45 - theta_degrees, snr_db) + crossing(45 + theta_degrees, snr_db)) / 2;
}

/* Gray 8PSK's third bit is wrong when just one of the two diagonals is crossed. */
static double gray_8psk_ber(double snr_db)
{
    double near = crossing(22.5, snr_db), far = crossing(67.5, snr_db);
    return (2 * hop_merged_ber(22.5, snr_db) + near * (1 - far) + far * (1 - near)) / 3;
}

double hop_uncoded_ber(hop_mode mode, double snr_db)
{
    switch (mode) {
    case HOP_MODE_BPSK:
        return crossing(90, snr_db);
    case HOP_MODE_QPSK:
        return crossing(45, snr_db);
    case HOP_MODE_8PSK:
        return gray_8psk_ber(snr_db);
    default:
        return NAN;
    }
}

double hop_third_bit_ber(double theta_degrees, double snr_db)
{
    return crossing(theta_degrees, snr_db);
}

/* Craig's integral for the symbol error rate of PSK, by the midpoint rule. */
static double psk_symbol_errors(int points, double snr_db)
{
    const int steps = 1000;
    double half_sector = M_PI / points, step = (M_PI - half_sector) / steps, sum = 0;
    double distance_squared = hop_from_db(snr_db) * pow(sin(half_sector), 2);
    for (int i = 0; i < steps; i++)
        sum += exp(-distance_squared / pow(sin((i + 0.5) * step), 2));
    return sum * step / M_PI;
}

double hop_uncoded_per(hop_mode mode, size_t bits, double snr_db)
{
    if (isnan(hop_uncoded_ber(mode, snr_db)))
        return NAN;
    int symbol_bits = 1 + (mode != HOP_MODE_BPSK) + (mode == HOP_MODE_8PSK);
    double symbols = (double)bits / symbol_bits;
    return -expm1(symbols * log1p(-psk_symbol_errors(1 << symbol_bits, snr_db)));
}
