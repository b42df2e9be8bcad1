/* Averages blocks by the inverse of their variance, so that a loud burst leaves no trace. */
#include "hw/dc_canceller.h"

#include <float.h>

#include "core/numeric.h"

#define MEMORY_BLOCKS 256

static void end_block(hop_dc_canceller *canceller)
{
    double count = (double)canceller->residue.count;
    double complex mean = canceller->residue.sum / count;
    double mean_power = creal(mean * conj(mean));
    double variance = fmax(canceller->residue.energy / count - mean_power, FLT_MIN);
    if (mean_power > variance) { /* a jump, which also spoils the variance: start afresh */
        canceller->weight = 0;
        canceller->level += mean;
    } else {
        canceller->weight = fmin(canceller->weight, MEMORY_BLOCKS / variance) + 1 / variance;
        canceller->level += mean / (variance * canceller->weight);
    }
    canceller->residue.count = 0;
    canceller->residue.sum = canceller->residue.energy = 0;
}

static void subtract(hop_dc_canceller *canceller, float *parts, size_t count)
{
    float level_real = (float)creal(canceller->level);
    float level_imaginary = (float)cimag(canceller->level);
    float real = 0, imaginary = 0, energy = 0;
#pragma omp simd reduction(+ : real, imaginary, energy)
    for (size_t i = 0; i < count; i++) {
        float x = parts[2 * i] - level_real, y = parts[2 * i + 1] - level_imaginary;
        parts[2 * i] = x;
        parts[2 * i + 1] = y;
        real += x;
        imaginary += y;
        energy += x * x + y * y;
    }
    canceller->residue.count += count;
    canceller->residue.sum += real + I * imaginary;
    canceller->residue.energy += energy;
}

void hop_dc_cancel(hop_dc_canceller *canceller, float complex *samples, size_t count)
{
    for (size_t done = 0, piece = 0; done < count; done += piece) {
        piece = HOP_MIN(count - done, canceller->block_samples - canceller->residue.count);
        subtract(canceller, (float *)(samples + done), piece);
        if (canceller->residue.count == canceller->block_samples)
            end_block(canceller);
    }
}
