/* A stretch of air for the modem's tests: bursts go on it, and a receiver listens to it. */
#ifndef TESTS_PHY_AIR_H
#define TESTS_PHY_AIR_H

#include "core/random.h"
#include "phy/receive/receiver.h"

#define AIR_SAMPLES 80000
#define AIR_REPORTS 8

typedef struct {
    float complex samples[AIR_SAMPLES];
    size_t length;
    hop_random random;
    hop_modem_report reports[AIR_REPORTS]; /* `passed` only where the bytes were right too */
    size_t reported_at[AIR_REPORTS];       /* samples that the receiver had been given by then */
    size_t report_count, given;
} test_air;

/* Empties the one stretch that all tests share. */
test_air *air_begin(uint64_t seed);

/* Adds a burst, 3% of the symbol rate off the carrier, and returns the sample after it. */
size_t air_send(test_air *air, size_t start, float amplitude, hop_mode mode, size_t base_size,
                size_t extra_size);

/* Adds the noise that gives a burst of amplitude 1 this SNR. */
void air_add_noise(test_air *air, double snr_db);

/* Returns the number of reports. */
size_t air_listen_with(test_air *air, const hop_kernels *kernels, size_t piece);
size_t air_listen(test_air *air);

#endif
