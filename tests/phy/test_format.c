/* The air format's sizes, sequences and codes, against their definitions. */
#include "core/numeric.h"
#include "phy/waveform.h"
#include "tests/phy/air.h"
#include "tests/support/test.h"

TEST(a_keyed_voice_burst_fits_a_slot)
{
    ASSERT_RANGE(hop_burst_samples(HOP_MODE_LAYERED, 88, 40), 1, 970 * HOP_SAMPLES_PER_SYMBOL);
}

TEST(impossible_bursts_have_no_length)
{
    ASSERT_EQUAL(hop_burst_samples(HOP_MODE_QPSK, 0, 0), 0);
    ASSERT_EQUAL(hop_burst_samples(HOP_MODE_QPSK, HOP_MODEM_BYTES_MAX + 1, 0), 0);
    ASSERT_EQUAL(hop_burst_samples(HOP_MODE_QPSK, 1, 1), 0);
    ASSERT_EQUAL(hop_burst_samples(HOP_MODE_COUNT, 1, 0), 0);
}

TEST(bursts_never_shrink_as_packets_grow_nor_outgrow_the_buffers)
{
    const size_t room = (size_t)HOP_SAMPLES_PER_SYMBOL * HOP_SYMBOLS_MAX;
    for (hop_mode mode = 0; mode < HOP_MODE_COUNT; mode++)
        for (size_t size = 2; size <= HOP_MODEM_BYTES_MAX; size++)
            ASSERT_RANGE(hop_burst_samples(mode, size, 0), hop_burst_samples(mode, size - 1, 0),
                         room);
}

TEST(a_burst_has_power_one_between_its_tails)
{
    test_air *air = air_begin(1);
    size_t end = air_send(air, 0, 1, HOP_MODE_LAYERED, 88, 40);
    double energy = 0;
    for (size_t i = 0; i < end; i++)
        energy += hop_power(air->samples[i]);
    ASSERT_NEAR(energy / (double)(end - 2 * (size_t)HOP_PULSE_REACH), 1, 0.005);
}

TEST(the_scrambler_is_the_documented_sequence)
{
    static int8_t bits[4000 + HOP_DATA_MAX] = {1}; /* from 15 places before the first */
    for (size_t i = 15; i < sizeof bits; i++)
        bits[i] = (int8_t)(bits[i - 15] ^ bits[i - 1]);
    size_t wrong = 0;
    for (size_t i = 4015; i < sizeof bits; i++)
        wrong += hop_waveform_get()->plane_signs[0][i - 4015] != 1 - 2 * bits[i];
    ASSERT_EQUAL(wrong, 0);
}

static size_t failed_checks(const hop_ldpc_code *code, const uint8_t *word)
{
    size_t failed = 0;
    for (size_t check = 0; check < code->rows * code->lift; check++) {
        const int8_t *shifts = code->shifts[check / code->lift];
        unsigned sum = 0;
        for (size_t column = 0; column < HOP_LDPC_COLUMNS; column++)
            if (shifts[column] >= 0)
                sum ^= word[column * code->lift + (check + (size_t)shifts[column]) % code->lift];
        failed += sum;
    }
    return failed;
}

TEST(every_code_meets_its_checks_and_corrects_errors)
{
    static hop_ldpc_decoder decoder;
    hop_random random = hop_random_stream(1, "ldpc", 0);
    for (size_t i = 0; i < (size_t)HOP_UNCODED * HOP_LDPC_LENGTHS; i++) {
        const hop_ldpc_code *code = hop_ldpc_code_of(i / HOP_LDPC_LENGTHS, i % HOP_LDPC_LENGTHS);
        uint8_t word[HOP_LDPC_BITS_MAX];
        hop_soft soft[HOP_LDPC_BITS_MAX];
        for (size_t bit = 0; bit < sizeof word; bit++)
            word[bit] = (uint8_t)hop_random_below(&random, 2);
        hop_ldpc_encode(code, word);
        ASSERT_EQUAL(failed_checks(code, word), 0);
        for (size_t bit = 0; bit < sizeof word; bit++)
            soft[bit] = (hop_soft)((word[bit] ? -1 : 1) * (bit % 41 ? 4 : -1) * HOP_SOFT_UNIT);
        CU_ASSERT(hop_ldpc_decode(&decoder, hop_kernels_best(), code, soft));
        for (size_t bit = 0; bit < HOP_LDPC_COLUMNS * code->lift; bit++)
            REQUIRE((soft[bit] < 0) == word[bit]);
    }
}

TEST(a_base_bit_sums_the_likelihoods_of_each_pair)
{
    const hop_constellation points = {3, 0.8660254f, 0.5f};
    const double noise = 0.4;
    hop_random random = hop_random_stream(1, "merging", 0);
    for (int trial = 0; trial < 200; trial++) {
        float re = (float)hop_random_normal(&random), im = (float)hop_random_normal(&random);
        double sums[3][2] = {{0}};
        for (unsigned bits = 0; bits < 8; bits++) {
            double x = (bits & 4 ? points.minor : points.major) * (bits & 1 ? -1.0 : 1.0);
            double y = (bits & 4 ? points.major : points.minor) * (bits & 2 ? -1.0 : 1.0);
            for (unsigned plane = 0; plane < 3; plane++)
                sums[plane][bits >> plane & 1] += exp(-(pow(re - x, 2) + pow(im - y, 2)) / noise);
        }
        hop_soft soft[3];
        hop_kernels_best()->demodulate(points, (float)(2 / noise), (hop_signal){&re, &im},
                                       (hop_planes){{soft, soft + 1, soft + 2}}, 1);
        for (unsigned plane = 0; plane < 3; plane++)
            if (fabs(log(sums[plane][0] / sums[plane][1])) < 20)
                ASSERT_NEAR((double)soft[plane] / HOP_SOFT_UNIT,
                            log(sums[plane][0] / sums[plane][1]), 0.1);
    }
}
