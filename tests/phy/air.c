/* Every burst carries the same bytes, so that any report can be checked. */
#include "tests/phy/air.h"

#include <string.h>

#include "core/numeric.h"
#include "tests/support/test.h"

static uint8_t payload[HOP_MODEM_BYTES_MAX + 1];

test_air *air_begin(uint64_t seed)
{
    static test_air air;
    memset(&air, 0, sizeof air);
    air.random = hop_random_stream(seed, "air", 0);
    for (size_t i = 0; i < sizeof payload; i++)
        payload[i] = (uint8_t)hop_random_bits(&air.random);
    return &air;
}

size_t air_send(test_air *air, size_t start, float amplitude, hop_mode mode, size_t base_size,
                size_t extra_size)
{
    static float complex burst[AIR_SAMPLES];
    hop_modem_packet packet = {mode,      HOP_THETA_DEFAULT, payload,
                               base_size, payload + 1,       extra_size};
    hop_transmitter *transmitter = hop_transmitter_create();
    REQUIRE(transmitter);
    size_t count = hop_transmitter_execute(transmitter, &packet, burst);
    hop_transmitter_destroy(transmitter);
    REQUIRE(count && start + count + 500 <= AIR_SAMPLES);
    double phase = hop_random_between(&air->random, 0, 2 * M_PI);
    for (size_t i = 0; i < count; i++)
        air->samples[start + i] +=
            amplitude * burst[i] * cexp(I * (phase + 2 * M_PI * 0.015 * (double)i));
    air->length = HOP_MAX(air->length, start + count + 500);
    return start + count;
}

void air_add_noise(test_air *air, double snr_db)
{
    float *parts = (float *)air->samples;
    for (size_t i = 0; i < 2 * air->length; i++)
        parts[i] += (float)(hop_random_normal(&air->random) / sqrt(hop_from_db(snr_db)));
}

static void on_burst(void *context, const hop_modem_report *report)
{
    test_air *air = context;
    REQUIRE(air->report_count < AIR_REPORTS);
    hop_modem_report *kept = &air->reports[air->report_count];
    *kept = *report;
    kept->base.passed = kept->base.passed && memcmp(kept->base.data, payload, kept->base.size) == 0;
    kept->extra.passed =
        kept->extra.passed && memcmp(kept->extra.data, payload + 1, kept->extra.size) == 0;
    air->reported_at[air->report_count++] = air->given;
}

size_t air_listen_with(test_air *air, const hop_kernels *kernels, size_t piece)
{
    hop_receiver *receiver = hop_receiver_create_with(kernels, on_burst, air);
    REQUIRE(receiver);
    air->report_count = 0;
    for (size_t first = 0; first < air->length; first += piece) {
        air->given = HOP_MIN(first + piece, air->length);
        hop_receiver_execute(receiver, air->samples + first, air->given - first);
    }
    hop_receiver_flush(receiver);
    hop_receiver_destroy(receiver);
    return air->report_count;
}

size_t air_listen(test_air *air)
{
    return air_listen_with(air, hop_kernels_best(), 1000);
}
