/* Capacity and dispersion are the mean and variance of the information density, over the noise. */
#include "lab/ber/limit.h"

#include <complex.h>

#include "core/numeric.h"

#define GRID_REACH 20 /* steps each way, on each axis of noise of unit power */
#define GRID_STEP 0.2

typedef struct {
    double capacity, dispersion; /* bits a symbol, and their square */
} information;

/* The first point is the one sent; by symmetry any would do. The second is its pair. */
static unsigned place_points(const hop_coded_layer *layer, double snr_db, double complex *points)
{
    unsigned count = layer->carrier == HOP_THIRD_BIT ? 2 : 1U << layer->symbol_bits;
    double theta = layer->theta_degrees * M_PI / 180;
    for (unsigned i = 0; i < count; i++) {
        unsigned quadrant = i / 2;
        double angle = layer->symbol_bits == 3 ? quadrant * M_PI / 2 + (i % 2 ? theta : -theta)
                                               : 2 * M_PI * i / count;
        points[i] = sqrt(hop_from_db(snr_db)) * cexp(I * angle);
    }
    return count;
}

static double likelihood(double complex noise)
{
    return exp(-creal(noise) * creal(noise) - cimag(noise) * cimag(noise));
}

static double mean_likelihood(const double complex *points, unsigned count, double complex heard)
{
    double sum = 0;
    for (unsigned i = 0; i < count; i++)
        sum += likelihood(heard - points[i]);
    return sum / count;
}

static information information_of(const hop_coded_layer *layer, double snr_db)
{
    double complex points[8] = {0};
    unsigned count = place_points(layer, snr_db, points);
    unsigned merged = layer->carrier == HOP_QUADRANT_BITS ? 2 : 1;
    double total = 0, sum = 0, squares = 0;
    for (int row = -GRID_REACH; row <= GRID_REACH; row++) {
        for (int column = -GRID_REACH; column <= GRID_REACH; column++) {
            double complex noise = GRID_STEP * column + I * (GRID_STEP * row);
            double complex heard = points[0] + noise;
            double weight = likelihood(noise);
            double density = log2(mean_likelihood(points, merged, heard) /
                                  mean_likelihood(points, count, heard));
            total += weight;
            sum += weight * density;
            squares += weight * density * density;
        }
    }
    return (information){sum / total, squares / total - pow(sum / total, 2)};
}

double hop_capacity_limit_db(const hop_coded_layer *layer)
{
    double low = -60, high = 60;
    while (high - low > 1e-4) {
        double middle = (low + high) / 2;
        if (information_of(layer, middle).capacity * layer->symbols < layer->message_bits)
            low = middle;
        else
            high = middle;
    }
    return high;
}

/* Q((nC - k + log2(n) / 2) / sqrt(nV)), for k bits in n symbols. */
double hop_finite_length_per(const hop_coded_layer *layer, double snr_db)
{
    information each = information_of(layer, snr_db);
    double spare = layer->symbols * each.capacity - layer->message_bits + log2(layer->symbols) / 2;
    return erfc(spare / sqrt(2 * layer->symbols * fmax(each.dispersion, 1e-12))) / 2;
}
