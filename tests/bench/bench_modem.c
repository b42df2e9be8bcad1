/* Our receiver beside liquid's flexframesync: speed, sensitivity, and false packets in noise. */
#include <complex.h> /* first, so that liquid uses C's complex type */
#include <liquid/liquid.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "tests/phy/path.h"

#define PACKET_BYTES 256
#define STREAM_SAMPLES (1 << 20)
#define PIECE 4096
#define TIMING_SECONDS 0.5
#define BURSTS 1000 /* at each SNR */
#define FLEXFRAME_BURSTS 300
#define STEP_DB 0.1
#define FLEXFRAME_CLEAN_DB 20
#define NOISE_SAMPLES 1e9
#define TONES 64

static float complex stream[STREAM_SAMPLES + PATH_SAMPLES], burst[PATH_SAMPLES];

typedef struct {
    size_t headers, packets;
} heard;

static double cpu_seconds(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

static void on_burst(void *context, const hop_modem_report *report)
{
    heard *count = context;
    count->headers++;
    count->packets += report->base.passed;
}

// NOLINTNEXTLINE(readability-function-size): liquid sets the parameters
static int on_frame(unsigned char *header, int header_valid, unsigned char *payload, unsigned size,
                    int payload_valid, framesyncstats_s stats, void *context)
{
    (void)header, (void)payload, (void)size, (void)stats;
    ((heard *)context)->packets += header_valid && payload_valid;
    return 0;
}

/* A burst of random bytes: our qpsk-1/2, or flexframe's QPSK under that code. */
static size_t make_burst(bool ours, fec_scheme code, hop_random *random)
{
    uint8_t bytes[PACKET_BYTES];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (uint8_t)hop_random_bits(random);
    if (ours) {
        hop_transmitter *transmitter = hop_transmitter_create();
        if (!transmitter)
            abort();
        hop_modem_packet packet = {
            .mode = HOP_MODE_QPSK_1_2, .base = bytes, .base_size = sizeof bytes};
        size_t count = hop_transmitter_execute(transmitter, &packet, burst);
        hop_transmitter_destroy(transmitter);
        return count;
    }
    flexframegenprops_s properties = {LIQUID_CRC_32, code, LIQUID_FEC_NONE, LIQUID_MODEM_QPSK};
    flexframegen generator = flexframegen_create(&properties);
    flexframegen_assemble(generator, NULL, bytes, sizeof bytes);
    size_t count = flexframegen_getframelen(generator);
    flexframegen_write_samples(generator, burst, (unsigned)count);
    flexframegen_destroy(generator);
    return count;
}

static size_t fill_with_bursts(bool ours, double snr_db)
{
    hop_random random = hop_random_stream(1, "bursts", 0);
    test_path path = {.snr_db = snr_db};
    size_t length = 0;
    while (length < STREAM_SAMPLES) {
        size_t count = make_burst(ours, LIQUID_FEC_NONE, &random);
        path_carry(&path, &random, burst, count, stream + length);
        memmove(stream + length, stream + length + PATH_MARGIN, count * sizeof *stream);
        length += count;
    }
    return length;
}

static void fill_with_noise(hop_random *random)
{
    for (size_t i = 0; i < STREAM_SAMPLES; i++)
        stream[i] = path_noise(random, 1);
}

/* Msamples in a CPU-second. With no kernels it times flexframesync. */
static double speed_of(const hop_kernels *kernels, size_t length, double seconds)
{
    heard count = {0};
    hop_receiver *receiver = kernels ? hop_receiver_create_with(kernels, on_burst, &count) : NULL;
    flexframesync rival = kernels ? NULL : flexframesync_create(on_frame, &count);
    if (!receiver && !rival)
        abort();
    double start = cpu_seconds(), samples = 0;
    do {
        for (size_t done = 0; done < length; done += PIECE) {
            size_t piece = HOP_MIN(PIECE, length - done);
            if (receiver)
                hop_receiver_execute(receiver, stream + done, piece);
            else
                flexframesync_execute(rival, stream + done, (unsigned)piece);
        }
        samples += (double)length;
    } while (cpu_seconds() - start < seconds);
    double speed = samples / 1e6 / (cpu_seconds() - start);
    hop_receiver_destroy(receiver);
    if (rival)
        flexframesync_destroy(rival);
    return speed;
}

static void print_speeds(const char *input, size_t length, double rival, int target)
{
    double best = speed_of(hop_kernels_best(), length, TIMING_SECONDS);
    printf("%-7s %s %5.1f, portable %5.1f, flexframesync %5.2f: %5.1f times (target %d)\n", input,
           hop_kernels_best()->name, best, speed_of(&hop_kernels_portable, length, TIMING_SECONDS),
           rival, best / rival, target);
}

static double slowest_on_a_tone(void)
{
    const size_t length = STREAM_SAMPLES / 8;
    hop_random random = hop_random_stream(1, "tones", 0);
    double slowest = INFINITY;
    for (int tone = 0; tone < TONES; tone++) {
        for (size_t i = 0; i < length; i++)
            stream[i] = path_noise(&random, 0.01f) +
                        hop_phasor((float)(i * tone % (2 * (size_t)TONES)) * (float)M_PI / TONES);
        slowest = fmin(slowest, speed_of(hop_kernels_best(), length, 0));
    }
    return slowest;
}

static void compare_speeds(void)
{
    puts("Speed, in Msamples a CPU-second");
    double rival = speed_of(NULL, fill_with_bursts(false, FLEXFRAME_CLEAN_DB), TIMING_SECONDS);
    print_speeds("bursts", fill_with_bursts(true, 6), rival, 5);
    hop_random random = hop_random_stream(1, "noise", 0);
    fill_with_noise(&random);
    print_speeds("noise", STREAM_SAMPLES, speed_of(NULL, STREAM_SAMPLES, TIMING_SECONDS), 40);
    printf("the slowest of %d strong tones: %.1f\n", TONES, slowest_on_a_tone());
}

static bool flexframe_holds(fec_scheme code, double snr_db)
{
    hop_random random = hop_random_stream(1, "flexframe", 0);
    test_path path = {.snr_db = snr_db};
    heard count = {0};
    flexframesync rival = flexframesync_create(on_frame, &count);
    /* It reports a frame only some way into the next, so the last one sent does not count. */
    size_t sent = 0;
    for (; sent <= FLEXFRAME_BURSTS && sent <= count.packets + 1 + FLEXFRAME_BURSTS / 100; sent++) {
        size_t length = path_carry(&path, &random, burst, make_burst(false, code, &random), stream);
        flexframesync_execute(rival, stream, (unsigned)length);
    }
    flexframesync_destroy(rival);
    return count.packets >= FLEXFRAME_BURSTS - FLEXFRAME_BURSTS / 100;
}

/* Climbs from below, where a few bursts settle each step. */
static double flexframe_threshold_db(fec_scheme code)
{
    double snr_db = 6;
    while (snr_db < FLEXFRAME_CLEAN_DB && !flexframe_holds(code, snr_db))
        snr_db += 0.25;
    return snr_db;
}

typedef struct {
    const char *name;
    test_path path; /* its SNR is the target */
    bool extra;
} bench_case;

static double loss_at(const bench_case *row, double snr_db)
{
    test_path path = row->path;
    path.snr_db = snr_db;
    path_tally tally = path_try(&path, hop_kernels_best(), BURSTS);
    return 1 - (double)(row->extra ? tally.extras : tally.bases) / BURSTS;
}

/* By bisection, within 3.2 dB of the target. */
static double threshold_db(const bench_case *row)
{
    double low = row->path.snr_db - 32 * STEP_DB, high = row->path.snr_db + 32 * STEP_DB;
    while (high - low > 1.5 * STEP_DB) {
        double middle = (low + high) / 2;
        *(loss_at(row, middle) > 0.0105 ? &low : &high) = middle;
    }
    return high;
}

#define PATH(kind, bytes, snr, ...)                                                                \
    .path = {.mode = HOP_MODE_##kind, .base_size = bytes, .snr_db = snr, __VA_ARGS__}

static const bench_case cases[] = {
    {"qpsk-1/2", PATH(QPSK_1_2, 256, 2.6, .ppm = 40)},
    {"bpsk-1/2", PATH(BPSK_1_2, 256, 0, .ppm = 40)},
    {"8psk-5/6", PATH(8PSK_5_6, 256, 11.5, .ppm = 40)},
    {"layered 256 + 128, base", PATH(LAYERED, 256, 3.4, .ppm = 40, .extra_size = 128)},
    {"layered 256 + 128, extra", PATH(LAYERED, 256, 12, .ppm = 40, .extra_size = 128),
     .extra = true},
    {"layered 46 + 24, base", PATH(LAYERED, 46, 4.2, .ppm = 40, .extra_size = 24)},
    {"8psk-5/6, 1500 bytes, 100 ppm", PATH(8PSK_5_6, 1500, 13, .ppm = 100)},
    {"8psk-2/3, echo", PATH(8PSK_2_3, 256, 14, .ppm = 40, .echo = 0.5, .echo_symbols = 1)},
    {"qpsk-1/2, 8 bits, DC, drift",
     PATH(QPSK_1_2, 256, 4, .ppm = 40, .steps = 16, .dc = 3.163, .drift_hz_a_second = 1000)},
};

static void compare_sensitivity(void)
{
    printf("\n%-32s %8s %8s\n", "SNR for 1% loss, in dB", "reached", "target");
    double reached[HOP_COUNT(cases)];
    for (size_t i = 0; i < HOP_COUNT(cases); i++) {
        reached[i] = threshold_db(&cases[i]);
        printf("%-32s %8.1f %8.1f\n", cases[i].name, reached[i], cases[i].path.snr_db);
    }
    double golay = flexframe_threshold_db(LIQUID_FEC_GOLAY2412);
    printf("flexframe QPSK: uncoded %.2f; Golay, rate 1/2, %.2f, which is %.1f dB above %s\n",
           flexframe_threshold_db(LIQUID_FEC_NONE), golay, golay - reached[0], cases[0].name);
}

static void count_false_packets(void)
{
    hop_random random = hop_random_stream(2, "noise", 0);
    heard count = {0};
    hop_receiver *receiver = hop_receiver_create(on_burst, &count);
    if (!receiver)
        abort();
    for (size_t done = 0; done < (size_t)NOISE_SAMPLES; done += STREAM_SAMPLES) {
        fill_with_noise(&random);
        hop_receiver_execute(receiver, stream, STREAM_SAMPLES);
    }
    hop_receiver_destroy(receiver);
    printf("\nIn %.0e samples of Gaussian noise: %zu false headers, %zu false packets\n",
           NOISE_SAMPLES, count.headers, count.packets);
}

/* An argument chooses one part, as for a profiler. */
int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*run)(void);
    } parts[] = {{"speed", compare_speeds},
                 {"sensitivity", compare_sensitivity},
                 {"noise", count_false_packets}};
    (void)setvbuf(stdout, NULL, _IOLBF, 0);
    for (size_t i = 0; i < HOP_COUNT(parts); i++)
        if (argc < 2 || strcmp(argv[1], parts[i].name) == 0)
            parts[i].run();
    return 0;
}
