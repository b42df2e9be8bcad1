/* Times the receiver on a channel full of bursts near their threshold, where it works hardest. */
#include <stdlib.h>
#include <time.h>

#include "core/numeric.h"
#include "core/random.h"
#include "lab/doctor/doctor.h"
#include "phy/modem.h"

#define MODE HOP_MODE_8PSK_2_3
#define TRIAL_SECONDS 0.1
#define HEADROOM 2 /* for the driver, the MAC and the transmitter */

enum { PACKET_BYTES = 180, GAP_SAMPLES = 64, BURSTS = 32 };

static void ignore(void *context, const hop_modem_report *report)
{
    (void)context;
    (void)report;
}

static void make_bursts(hop_transmitter *transmitter, float complex *samples, size_t stride)
{
    hop_random random = hop_random_stream(1, "doctor", 0);
    uint8_t bytes[PACKET_BYTES];
    hop_modem_packet packet = {MODE, HOP_THETA_DEFAULT, bytes, sizeof bytes, NULL, 0};
    for (size_t burst = 0; burst < BURSTS; burst++) {
        for (size_t i = 0; i < sizeof bytes; i++)
            bytes[i] = (uint8_t)hop_random_bits(&random);
        hop_transmitter_execute(transmitter, &packet, samples + burst * stride);
    }
    double deviation = 1 / sqrt(hop_from_db(hop_base_snr_db(MODE, HOP_THETA_DEFAULT)));
    for (size_t i = 0; i < BURSTS * stride; i++) {
        double real = hop_random_normal(&random);
        samples[i] += (float complex)(deviation * (real + I * hop_random_normal(&random)));
    }
}

static double samples_a_second(hop_receiver *receiver, const float complex *samples, size_t count)
{
    double seconds = 0, done = 0;
    for (clock_t start = clock(); seconds < TRIAL_SECONDS;) {
        hop_receiver_execute(receiver, samples, count);
        done += (double)count;
        seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    }
    return done / seconds;
}

static void judge(hop_checkup *checkup, double speed, double needed)
{
    hop_checkup_add(checkup, "modem", "one core receives %.3g Msamples/s, and %.3g are needed",
                    speed / 1e6, needed / 1e6);
    if (speed < HEADROOM * needed)
        hop_checkup_advise(checkup, speed < needed ? HOP_CHECK_FAILED : HOP_CHECK_WARNING,
                           "use an optimised build, a faster host or a slower radio.profile");
}

bool hop_doctor_modem(hop_checkup *checkup, double sample_rate, hop_error *error)
{
    size_t stride = hop_burst_samples(MODE, PACKET_BYTES, 0) + GAP_SAMPLES;
    float complex *samples = calloc(BURSTS * stride, sizeof *samples);
    hop_transmitter *transmitter = hop_transmitter_create();
    hop_receiver *receiver = hop_receiver_create(ignore, NULL);
    bool ready = samples && transmitter && receiver;
    if (ready) {
        make_bursts(transmitter, samples, stride);
        judge(checkup, samples_a_second(receiver, samples, BURSTS * stride), sample_rate);
    }
    hop_receiver_destroy(receiver);
    hop_transmitter_destroy(transmitter);
    free(samples);
    return ready || hop_fail_memory(error);
}
