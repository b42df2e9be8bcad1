/* Every decision here is the side of a line, so each rate is a sum of Gaussian tails. */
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
