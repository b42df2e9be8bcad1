/* The layered codec and the playout, judged by the sound that comes out. */
#include <complex.h>
#include <speex/speex.h>
#include <string.h>
#include <unistd.h>

#include "core/numeric.h"
#include "lab/voice/distortion.h"
#include "lab/voice/playout.h"
#include "tests/support/test.h"

#define SPEECH "/usr/share/codec2/raw/speech_orig_16k.wav"
#define FRAMES 400
#define SAMPLES HOP_VOICE_FRAME_SAMPLES
#define CODEC_DELAY 223 /* samples */
#define LOST (-1)

static int16_t spoken[FRAMES * SAMPLES];
static hop_voice_frame frames[FRAMES];

static void encode_spoken(void)
{
    hop_voice_encoder *encoder = hop_voice_encoder_create(NULL);
    REQUIRE(encoder);
    for (size_t i = 0; i < FRAMES; i++)
        frames[i] = hop_voice_encode(encoder, spoken + i * SAMPLES);
    hop_voice_encoder_destroy(encoder);
}

/* A buzz at 140 Hz with harmonics to 7 kHz, which pauses for the last 200 ms of each second. */
static void hum(void)
{
    static bool made;
    static int16_t second[HOP_AUDIO_RATE];
    for (size_t i = 0; !made && i < HOP_AUDIO_RATE * 4 / 5; i++) {
        double sum = 0;
        for (int harmonic = 1; harmonic <= 50; harmonic++)
            sum += sin(2 * M_PI * 140 * harmonic * (double)i / HOP_AUDIO_RATE) / harmonic;
        second[i] = (int16_t)(5000 * sum);
    }
    made = true;
    for (size_t i = 0; i < HOP_COUNT(spoken); i++)
        spoken[i] = second[i % HOP_AUDIO_RATE];
    encode_spoken();
}

/* The energy between two frequencies, from a windowed Fourier transform of each frame. */
static double band_db(const int16_t *samples, size_t first, size_t end, int low_hz, int high_hz)
{
    double energy = 1;
    for (int hertz = low_hz; hertz < high_hz; hertz += 100) {
        double complex basis[SAMPLES];
        for (int i = 0; i < SAMPLES; i++)
            basis[i] = pow(sin(M_PI * i / SAMPLES), 2) * cexp(2 * M_PI * I * hertz * i / 16000);
        for (size_t frame = first; frame < end; frame++) {
            double complex sum = 0;
            for (size_t i = 0; i < SAMPLES; i++)
                sum += basis[i] * samples[frame * SAMPLES + i];
            energy += pow(cabs(sum), 2);
        }
    }
    return hop_to_db(energy);
}

/* The correlation of those frames with what was spoken, at the best lag near the codec's delay. */
static double likeness(hop_audio heard, size_t first, size_t end)
{
    double best = 0;
    for (size_t lag = CODEC_DELAY - 8; lag <= CODEC_DELAY + 8; lag++) {
        double cross = 0, heard_energy = 0, spoken_energy = 0;
        for (size_t i = first * SAMPLES; i < end * SAMPLES; i++) {
            cross += (double)heard.samples[i] * spoken[i - lag];
            heard_energy += pow(heard.samples[i], 2);
            spoken_energy += pow(spoken[i - lag], 2);
        }
        best = fmax(best, cross / sqrt(heard_energy * spoken_energy));
    }
    return best;
}

/* A call's packets all take 30 ms and keep both layers, but for one stretch of them. */
typedef struct {
    int first, end;
    int delay_ms; /* or LOST */
    bool base_only;
} mishap;

static hop_playout *playout;

static hop_playout_counts call(mishap stretch)
{
    playout = hop_playout_create(NULL);
    REQUIRE(playout);
    hop_time arrival = 0;
    for (int i = 0; i < FRAMES; i++) {
        bool struck = stretch.first <= i && i < stretch.end;
        if (struck && stretch.delay_ms == LOST)
            continue;
        hop_layers layers = hop_voice_layers(&frames[i]);
        if (struck && stretch.base_only)
            layers.extra.size = 0;
        int delay_ms = struck ? stretch.delay_ms : 30;
        arrival = hop_later(arrival, (20 * i + delay_ms) * HOP_MILLISECOND);
        hop_playout_on_packet(playout, arrival, (uint16_t)i, layers);
    }
    REQUIRE(hop_playout_finish(playout, FRAMES * HOP_VOICE_FRAME, NULL));
    hop_playout_counts counts = hop_playout_count(playout);
    ASSERT_EQUAL(hop_playout_audio(playout).count,
                 (counts.wideband + counts.narrowband + counts.concealed) * SAMPLES);
    return counts;
}

TEST(the_two_layers_decode_exactly_as_the_unsplit_frame_does)
{
    hum();
    const SpeexMode *mode = speex_lib_get_mode(SPEEX_MODEID_WB);
    void *encoder = speex_encoder_init(mode), *plain = speex_decoder_init(mode);
    hop_voice_decoder *layered = hop_voice_decoder_create(NULL);
    speex_encoder_ctl(encoder, SPEEX_SET_QUALITY, &(int){8});
    SpeexBits bits;
    speex_bits_init(&bits);
    for (size_t i = 0; i < FRAMES; i++) {
        int16_t expected[SAMPLES], got[SAMPLES];
        speex_bits_reset(&bits);
        speex_encode_int(encoder, spoken + i * SAMPLES, &bits);
        speex_bits_rewind(&bits);
        ASSERT_EQUAL(speex_bits_remaining(&bits), 364 + 192);
        speex_decode_int(plain, &bits, expected);
        ASSERT_EQUAL(hop_voice_decode(layered, hop_voice_layers(&frames[i]), got),
                     HOP_VOICE_WIDEBAND);
        CU_ASSERT(memcmp(got, expected, sizeof got) == 0);
    }
    speex_bits_destroy(&bits);
    speex_encoder_destroy(encoder);
    speex_decoder_destroy(plain);
    hop_voice_decoder_destroy(layered);
}

/* The filter that joins the bands lets an image of the low one through up to about 5 kHz. */
static void check_narrowband_stretch(double least_likeness)
{
    hop_playout_counts counts = call((mishap){200, 400, .delay_ms = 30, .base_only = true});
    CU_ASSERT(counts.wideband == 200 && counts.narrowband == 200 && counts.concealed == 0);
    hop_audio heard = hop_playout_audio(playout);
    ASSERT_RANGE(likeness(heard, 1, 200), least_likeness, 1);
    ASSERT_RANGE(likeness(heard, 200, 400), least_likeness, 1);
    ASSERT_NEAR(band_db(heard.samples, 0, 200, 5000, 7000), band_db(spoken, 0, 200, 5000, 7000), 3);
    ASSERT_NEAR(band_db(heard.samples, 202, 400, 300, 3400), band_db(spoken, 202, 400, 300, 3400),
                1.5);
    ASSERT_RANGE(band_db(spoken, 202, 400, 5000, 7000) -
                     band_db(heard.samples, 202, 400, 5000, 7000),
                 40, INFINITY);
    hop_playout_destroy(playout);
}

TEST(a_base_only_stretch_keeps_the_low_band_and_loses_the_high)
{
    hum();
    check_narrowband_stretch(0.7);
}

TEST(so_it_does_in_real_speech)
{
    if (access(SPEECH, R_OK) != 0)
        return;
    hop_audio speech;
    REQUIRE(hop_audio_load(&speech, SPEECH, NULL) && speech.count >= HOP_COUNT(spoken));
    memcpy(spoken, speech.samples, sizeof spoken);
    hop_audio_free(&speech);
    encode_spoken();
    check_narrowband_stretch(0.85);
}

TEST(a_lost_packet_is_filled_with_sound_and_a_long_loss_fades_out)
{
    hum();
    hop_playout_counts counts = call((mishap){110, 135, .delay_ms = LOST});
    CU_ASSERT(counts.wideband == FRAMES - 25 && counts.concealed == 25 && counts.late == 0);
    hop_audio heard = hop_playout_audio(playout);
    double before = band_db(heard.samples, 108, 109, 100, 3400);
    ASSERT_NEAR(band_db(heard.samples, 110, 111, 100, 3400), before, 6);
    ASSERT_RANGE(band_db(heard.samples, 133, 134, 100, 3400), 0, before - 30);
    hop_playout_destroy(playout);
}

TEST(losses_anywhere_leave_the_rest_of_the_call_in_its_place)
{
    hum();
    static const int losses[][2] = {{0, 1}, {0, 90}, {7, 8}, {20, 23}, {20, 24}, {50, 290}};
    for (size_t i = 0; i < HOP_COUNT(losses); i++) {
        hop_playout_counts counts = call((mishap){losses[i][0], losses[i][1], .delay_ms = LOST});
        ASSERT_EQUAL(counts.concealed, losses[i][1] - losses[i][0]);
        ASSERT_EQUAL(counts.wideband + counts.concealed, FRAMES);
        ASSERT_RANGE(likeness(hop_playout_audio(playout), 300, 400), 0.7, 1);
        hop_playout_destroy(playout);
    }
}

TEST(a_call_that_dies_is_concealed_until_it_stops)
{
    hum();
    hop_playout_counts counts = call((mishap){100, FRAMES, .delay_ms = LOST});
    ASSERT_EQUAL(counts.wideband, 100);
    ASSERT_EQUAL(counts.concealed, 296); /* playing began 90 ms after talking did */
    hop_playout_destroy(playout);
    counts = call((mishap){0, FRAMES, .delay_ms = LOST});
    ASSERT_EQUAL(counts.concealed, 0);
    hop_playout_destroy(playout);
}

TEST(a_quick_set_up_or_a_small_step_in_delay_is_not_heard)
{
    hum();
    const mishap harmless[] = {{0, 1, .delay_ms = 140}, {100, FRAMES, .delay_ms = 90}};
    for (size_t i = 0; i < HOP_COUNT(harmless); i++) {
        hop_playout_counts counts = call(harmless[i]);
        CU_ASSERT(counts.wideband == FRAMES && counts.concealed == 0);
        hop_playout_destroy(playout);
    }
}

TEST(a_large_step_in_delay_costs_one_gap_and_no_speech)
{
    hum();
    hop_playout_counts counts = call((mishap){110, FRAMES, .delay_ms = 30 + 60 + 100});
    CU_ASSERT(counts.wideband == FRAMES && counts.late == 0);
    ASSERT_EQUAL(counts.concealed, 100.0 / 20);
    hop_playout_destroy(playout);
}

TEST(the_delay_left_by_a_slow_set_up_is_won_back_in_pauses)
{
    hum();
    hop_playout_counts counts = call((mishap){0, 1, .delay_ms = 530});
    ASSERT_NEAR(counts.skipped, 500.0 / 20, 1);
    CU_ASSERT(counts.wideband + counts.skipped == FRAMES && counts.concealed == 0);
    hop_audio heard = hop_playout_audio(playout);
    double shortened = band_db(heard.samples, 0, counts.wideband, 100, 1000);
    hop_playout_destroy(playout);
    call((mishap){0});
    ASSERT_NEAR(shortened, band_db(hop_playout_audio(playout).samples, 0, FRAMES, 100, 1000), 0.1);
    hop_playout_destroy(playout);
}

TEST(a_backlog_too_old_to_play_is_counted_late)
{
    hum();
    hop_playout_counts counts = call((mishap){100, 101, .delay_ms = 3030});
    ASSERT_EQUAL(counts.late, 151 - 64);
    ASSERT_EQUAL(counts.wideband + counts.late + counts.skipped, FRAMES);
    hop_playout_destroy(playout);
}

static void feed(hop_time arrival_ms, uint16_t sequence)
{
    hop_playout_on_packet(playout, arrival_ms * HOP_MILLISECOND, sequence,
                          hop_voice_layers(&frames[sequence % FRAMES]));
}

TEST(packets_are_put_in_order_once_and_one_past_its_turn_is_late)
{
    hum();
    playout = hop_playout_create(NULL);
    REQUIRE(playout);
    feed(20, 1);
    feed(25, 0);
    feed(26, 0);
    feed(60, 3);
    feed(110, 2); /* its turn came at 100 ms */
    REQUIRE(hop_playout_finish(playout, 0, NULL));
    hop_playout_counts counts = hop_playout_count(playout);
    CU_ASSERT(counts.wideband == 3 && counts.concealed == 1 && counts.late == 1);
    hop_playout_destroy(playout);
}

TEST(the_sequence_may_wrap)
{
    hum();
    playout = hop_playout_create(NULL);
    REQUIRE(playout);
    for (int i = 65530; i < 65542; i++)
        feed(20 * i, (uint16_t)i);
    REQUIRE(hop_playout_finish(playout, 0, NULL));
    ASSERT_EQUAL(hop_playout_count(playout).wideband, 12);
    ASSERT_EQUAL(hop_playout_audio(playout).count, 65542 * SAMPLES);
    hop_playout_destroy(playout);
}

TEST(bytes_that_are_not_speex_count_as_lost)
{
    hum();
    hop_voice_decoder *decoder = hop_voice_decoder_create(NULL);
    REQUIRE(decoder);
    int16_t samples[SAMPLES];
    hop_voice_frame frame = frames[9];
    frame.extra[0] = 0xff;
    ASSERT_EQUAL(hop_voice_decode(decoder, hop_voice_layers(&frame), samples),
                 HOP_VOICE_NARROWBAND);
    frame.base[0] = 0xff;
    ASSERT_EQUAL(hop_voice_decode(decoder, hop_voice_layers(&frame), samples), HOP_VOICE_CONCEALED);
    hop_voice_decoder_destroy(decoder);
}

TEST(distortion_follows_the_power_law_of_loudness)
{
    enum { COUNT = 20 };
    hum();
    hop_audio said = {spoken, (size_t)COUNT * SAMPLES};
    uint32_t turns[COUNT];
    for (uint32_t i = 0; i < COUNT; i++)
        turns[i] = i;
    for (int halves = 0; halves <= 2; halves++) {
        int16_t heard[COUNT * SAMPLES] = {0};
        for (size_t i = CODEC_DELAY; i < HOP_COUNT(heard); i++)
            heard[i] = (int16_t)(spoken[i - CODEC_DELAY] * halves / 2);
        ASSERT_NEAR(hop_voice_distortion(said, (hop_audio){heard, HOP_COUNT(heard)}, turns),
                    1 - pow(halves * halves / 4.0, 0.23), 0.002);
    }
    CU_ASSERT(isnan(hop_voice_distortion(said, (hop_audio){0}, NULL)));
}

static double distortion_of(mishap stretch)
{
    call(stretch);
    double distortion = hop_playout_distortion(playout, (hop_audio){spoken, HOP_COUNT(spoken)});
    hop_playout_destroy(playout);
    return distortion;
}

TEST(distortion_charges_for_a_wait_and_not_for_the_delay_that_it_leaves)
{
    hum();
    double clean = distortion_of((mishap){0});
    /* Five frames of the 400 are spent waiting, and four in five hold sound. */
    ASSERT_RANGE(distortion_of((mishap){110, FRAMES, .delay_ms = 30 + 60 + 100}) - clean, 0,
                 5 / 320.0);
    ASSERT_RANGE(distortion_of((mishap){200, FRAMES, .delay_ms = LOST}), 0.4, 0.5 + clean);
}
