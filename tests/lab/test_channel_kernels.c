/* The noise against the Gaussian's formulas, and the two sets of kernels against each other. */
#include <string.h>

#include "core/numeric.h"
#include "core/random.h"
#include "lab/channel/kernels.h"
#include "tests/support/test.h"

#define COUNT (1 << 18)
#define SPREAD (4.5 / sqrt(COUNT)) /* of a mean of COUNT values of power 1 */

static float complex noise[COUNT], other[COUNT];

static void draw(float complex *out, uint64_t key, int64_t first)
{
    static const hop_tile silence;
    for (int64_t i = 0; i < COUNT; i += HOP_TILE)
        hop_tile_kernels_fastest()->add_noise(&silence, key, first + i, out + i);
}

static double complex correlation(const float complex *a, const float complex *b, size_t lag)
{
    double complex sum = 0;
    for (size_t i = lag; i < COUNT; i++)
        sum += a[i] * conjf(b[i - lag]);
    return sum / COUNT;
}

TEST(noise_has_power_one_no_mean_and_no_favoured_direction)
{
    draw(noise, 1, 0);
    ASSERT_NEAR(creal(correlation(noise, noise, 0)), 1, SPREAD);
    double complex moments[8] = {0};
    for (size_t i = 0; i < COUNT; i++) {
        double complex direction = noise[i] / cabsf(noise[i]), power = 1;
        for (size_t order = 0; order < HOP_COUNT(moments); order++)
            moments[order] += power *= direction;
    }
    for (size_t order = 0; order < HOP_COUNT(moments); order++)
        ASSERT_RANGE(cabs(moments[order]) / COUNT, 0, SPREAD);
}

TEST(noise_has_gaussian_tails)
{
    const double rounds = 64, values = 2 * rounds * COUNT;
    double in_half_sigmas[16] = {0};
    for (int round = 0; round < rounds; round++) {
        draw(noise, 2, (int64_t)round * COUNT);
        for (size_t i = 0; i < 2 * COUNT; i++)
            in_half_sigmas[(size_t)(fabsf(((float *)noise)[i]) * 2 * M_SQRT2)]++;
    }
    for (size_t bin = 0; bin <= 10; bin++) {
        double sigmas = (double)bin / 2;
        double expected = values * (erfc(sigmas / M_SQRT2) - erfc((sigmas + 0.5) / M_SQRT2));
        ASSERT_NEAR(in_half_sigmas[bin], expected, 4 * sqrt(expected));
    }
}

/*
 * Random123's published vector maps counter 0 under key 0 to 9d1c5ec6 8bd50731, which Box and
 * Muller's method turns into this sample.
 */
TEST(noise_comes_from_threefry)
{
    draw(noise, 0, 0);
    double radius = sqrt(-log(0x9d1c5ec6 / 0x1p32));
    double angle = M_PI + (0x0bd507 / 0x1p22 - 0.5) * M_PI_2;
    ASSERT_RANGE(cabs(noise[0] - radius * cexp(I * angle)), 0, 1e-5);
}

TEST(noise_is_white)
{
    draw(noise, 3, 0);
    static const size_t lags[] = {1, 2, 3, 4, 7, 8, 16, 32, 63, 64, 65, 128, 256, 4096, 65536};
    for (size_t i = 0; i < HOP_COUNT(lags); i++)
        ASSERT_RANGE(cabs(correlation(noise, noise, lags[i])), 0, SPREAD);
}

TEST(noise_repeats_neither_in_time_nor_under_another_key)
{
    draw(noise, 4, 0);
    for (unsigned bit = 18; bit < 63; bit += 2) {
        draw(other, 4, INT64_C(1) << bit);
        ASSERT_RANGE(cabs(correlation(noise, other, 0)), 0, SPREAD);
        draw(other, 4 + (UINT64_C(1) << (bit - 18)), 0);
        ASSERT_RANGE(cabs(correlation(noise, other, 0)), 0, SPREAD);
    }
}

static hop_delay_bank bank;

TEST(a_delay_of_any_fraction_is_right_to_50_db_across_the_band)
{
    hop_delay_bank_design(&bank);
    for (int hundredths = 0; hundredths <= 36; hundredths++) {
        for (int step = 0; step <= HOP_DELAY_STEPS; step++) {
            double complex response = 0;
            for (int tap = 0; tap < HOP_DELAY_TAPS; tap++) {
                double offset = tap - 7 - (double)step / HOP_DELAY_STEPS;
                response += bank.taps[step][tap] * cexp(2 * M_PI * I * offset * hundredths / 100);
            }
            ASSERT_RANGE(cabs(response - 1), 0, pow(10, -50.0 / 20));
        }
    }
}

static void run_kernels(const hop_tile_kernels *kernels, uint64_t seed, float complex *out)
{
    hop_random random = {seed};
    float wave[4 * HOP_TILE];
    for (size_t i = 0; i < HOP_COUNT(wave); i++)
        wave[i] = (float)hop_random_normal(&random);
    hop_tile signal, turn, sum = {0};
    memcpy(&turn, wave, sizeof turn);
    double position = hop_random_between(&random, 10, 20);
    kernels->resample(&bank, (hop_tile_source){wave, wave + 128, position, 1.0002}, &signal);
    kernels->mix(&signal, (hop_tile_gain){wave[0] + I * wave[1], wave[2] + I * wave[3], &turn},
                 &sum);
    kernels->add_noise(&sum, hop_random_bits(&random), (int64_t)seed * HOP_TILE, out);
}

TEST(the_fastest_kernels_give_the_portable_ones_samples)
{
    hop_delay_bank_design(&bank);
    for (uint64_t seed = 0; seed < 1000; seed++) {
        run_kernels(hop_tile_kernels_portable(), seed, noise);
        run_kernels(hop_tile_kernels_fastest(), seed, other);
        for (size_t i = 0; i < HOP_TILE; i++)
            REQUIRE(noise[i] == other[i]);
    }
}
