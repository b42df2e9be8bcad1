/* Sound files in, WAV out, and a voice flow's use of its file. */
#include <sndfile.h>
#include <unistd.h>

#include "core/numeric.h"
#include "lab/traffic/traffic.h"
#include "lab/voice/audio.h"
#include "lab/voice/codec.h"
#include "tests/lab/test_flowgraph.h"

static char path[64];

static void new_file(void)
{
    snprintf(path, sizeof path, "/tmp/softhop-audio-XXXXXX");
    int descriptor = mkstemp(path);
    REQUIRE(descriptor >= 0);
    close(descriptor);
}

/* A tone at half of full scale in every channel. */
static void write_tone(SF_INFO info, double hertz, int frames)
{
    new_file();
    SNDFILE *file = sf_open(path, SFM_WRITE, &info);
    REQUIRE(file);
    for (int i = 0; i < frames; i++) {
        double frame[8];
        for (int channel = 0; channel < info.channels; channel++)
            frame[channel] = 0.5 * sin(2 * M_PI * hertz * i / info.samplerate);
        sf_writef_double(file, frame, 1);
    }
    sf_close(file);
}

static SF_INFO wav(int rate, int channels, int encoding)
{
    return (SF_INFO){.samplerate = rate, .channels = channels, .format = SF_FORMAT_WAV | encoding};
}

static hop_audio load_and_remove(void)
{
    hop_audio audio;
    REQUIRE(hop_audio_load(&audio, path, NULL));
    unlink(path);
    return audio;
}

/* The distance from that tone at 16 kHz, as a share of full scale, away from the two ends. */
static double distance_from_tone(hop_audio audio, double hertz)
{
    double sum = 0;
    for (size_t i = 200; i < audio.count - 200; i++)
        sum += pow(audio.samples[i] / 32768.0 - 0.5 * sin(2 * M_PI * hertz * (double)i / 16000), 2);
    return sqrt(sum / (double)(audio.count - 400));
}

TEST(any_rate_channel_count_and_encoding_gives_the_same_tone)
{
    const SF_INFO forms[] = {
        wav(16000, 1, SF_FORMAT_PCM_16), wav(8000, 1, SF_FORMAT_ULAW),
        wav(11025, 2, SF_FORMAT_PCM_U8), wav(44100, 2, SF_FORMAT_PCM_24),
        wav(48000, 6, SF_FORMAT_FLOAT),  wav(192000, 1, SF_FORMAT_DOUBLE),
        wav(22051, 3, SF_FORMAT_PCM_32), wav(1000, 1, SF_FORMAT_PCM_16),
    };
    for (size_t i = 0; i < HOP_COUNT(forms); i++) {
        write_tone(forms[i], 310, forms[i].samplerate / 2);
        hop_audio audio = load_and_remove();
        ASSERT_NEAR(audio.count, 8000, 2);
        ASSERT_RANGE(distance_from_tone(audio, 310), 0, 0.01);
        hop_audio_free(&audio);
    }
}

TEST(sound_above_8_khz_does_not_fold_down)
{
    write_tone(wav(44100, 1, SF_FORMAT_PCM_16), 9000, 22050);
    hop_audio audio = load_and_remove();
    ASSERT_RANGE(distance_from_tone(audio, 0), 0, 1e-3);
    hop_audio_free(&audio);
}

TEST(float_samples_beyond_full_scale_clip_and_nan_is_silence)
{
    SF_INFO info = wav(16000, 1, SF_FORMAT_FLOAT);
    new_file();
    SNDFILE *file = sf_open(path, SFM_WRITE, &info);
    REQUIRE(file);
    sf_writef_float(file, (float[]){3, -INFINITY, NAN}, 3);
    sf_close(file);
    hop_audio audio = load_and_remove();
    REQUIRE(audio.count == 3);
    CU_ASSERT(audio.samples[0] == INT16_MAX && audio.samples[1] == INT16_MIN && !audio.samples[2]);
    hop_audio_free(&audio);
}

static void expect_refusal(const char *name, const char *cause)
{
    hop_audio audio;
    hop_error error;
    REQUIRE(!hop_audio_load(&audio, name, &error));
    ASSERT_EQUAL(error.kind, HOP_BAD_INPUT);
    ASSERT_CONTAINS(error.message, name);
    ASSERT_CONTAINS(error.message, cause);
}

TEST(what_holds_no_sound_is_refused_with_its_name_and_the_cause)
{
    expect_refusal(SOURCE_DIR "/CMakeLists.txt", "cannot be read as audio");
    expect_refusal(SOURCE_DIR "/lab", "is a folder");
    new_file();
    expect_refusal(path, "is empty");
    unlink(path);
    expect_refusal(path, "No such file");
    write_tone(wav(16000, 1, SF_FORMAT_PCM_16), 440, 0);
    expect_refusal(path, "holds no samples");
    unlink(path);
    write_tone(wav(5, 1, SF_FORMAT_PCM_16), 1, 10);
    expect_refusal(path, "5 Hz");
    unlink(path);
}

TEST(a_written_wav_reads_back_unchanged_and_can_be_looped_or_cut)
{
    int16_t samples[] = {INT16_MIN, -1, 258, INT16_MAX, 0};
    new_file();
    FILE *out = fopen(path, "wb");
    REQUIRE(out);
    CU_ASSERT(hop_audio_write_wav((hop_audio){samples, 5}, out, NULL));
    ASSERT_EQUAL(ftell(out), 44 + 10);
    fclose(out);
    hop_audio audio = load_and_remove();
    ASSERT_EQUAL(audio.count, 5);
    REQUIRE(hop_audio_set_length(&audio, 13, NULL));
    for (size_t i = 0; i < 13; i++)
        ASSERT_EQUAL(audio.samples[i], samples[i % 5]);
    REQUIRE(hop_audio_set_length(&audio, 2, NULL));
    ASSERT_EQUAL(audio.count, 2);
    hop_audio_free(&audio);
}

TEST(a_failed_write_is_reported)
{
    char room[16];
    FILE *out = fmemopen(room, sizeof room, "wb");
    REQUIRE(out);
    hop_error error;
    CU_ASSERT_FALSE(hop_audio_write_wav((hop_audio){0}, out, &error));
    ASSERT_CONTAINS(error.message, "cannot write");
    fclose(out);
}

typedef struct {
    hop_voice_decoder *decoder;
    size_t loud_frames;
} listener;

static void listen_to(void *context, const hop_app_request *request)
{
    listener *ear = context;
    int16_t samples[HOP_VOICE_FRAME_SAMPLES];
    if (hop_voice_decode(ear->decoder, request->layers, samples) != HOP_VOICE_WIDEBAND)
        return;
    int peak = 0;
    for (size_t i = 0; i < HOP_VOICE_FRAME_SAMPLES; i++)
        peak = HOP_MAX(peak, samples[i]);
    ear->loud_frames += peak > 8000;
}

TEST(a_voice_flow_loops_a_short_file_and_names_a_missing_one)
{
    write_tone(wav(8000, 2, SF_FORMAT_PCM_16), 400, 700);
    char yaml[200];
    snprintf(yaml, sizeof yaml,
             "nodes: 2\nflows: [{from: 1, to: 2, service: voice, wav: %s, start: 1s, stop: 2s}]",
             path);
    hop_flowgraph *flowgraph = accepted(yaml, NULL);
    listener ear = {hop_voice_decoder_create(NULL), 0};
    hop_traffic *traffic = hop_traffic_create(flowgraph, 1, listen_to, &ear, NULL);
    REQUIRE(traffic && ear.decoder);
    hop_traffic_tick(traffic, 9 * HOP_SECOND);
    ASSERT_RANGE(ear.loud_frames, 49, 50);

    unlink(path);
    hop_error error;
    CU_ASSERT_PTR_NULL(hop_traffic_create(flowgraph, 1, listen_to, &ear, &error));
    ASSERT_CONTAINS(error.message, path);
    hop_traffic_destroy(traffic);
    hop_voice_decoder_destroy(ear.decoder);
    hop_flowgraph_destroy(flowgraph);
}
