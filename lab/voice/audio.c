/* Reads sound files with libsndfile, and brings them to 16 kHz mono with speexdsp's resampler. */
#include "lab/voice/audio.h"

#include <errno.h>
#include <sndfile.h>
#include <speex/speex_resampler.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "core/numeric.h"

#define BLOCK_SAMPLES                                                                              \
    4096 /* libsndfile allows 1024 channels, so this holds a frame of any file                     \
          */
#define FILE_RATE_MIN 1000
#define FILE_RATE_MAX 768000
#define RESAMPLER_QUALITY 7
#define FULL_SCALE 32768.0f

typedef struct {
    SNDFILE *file;
    SF_INFO info;
    SpeexResamplerState *resampler; /* NULL when the file is at our rate */
    hop_audio audio;
    size_t capacity;
} sound_reader;

static bool open_sound(sound_reader *reader, const char *path, hop_error *error)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return hop_fail(error, HOP_BAD_INPUT, "%s; name a WAV file that exists", strerror(errno));
    if (S_ISDIR(status.st_mode))
        return hop_fail(error, HOP_BAD_INPUT, "is a folder; name a WAV file");
    if (S_ISREG(status.st_mode) && status.st_size == 0)
        return hop_fail(error, HOP_BAD_INPUT, "is empty; name a WAV file that holds sound");
    reader->file = sf_open(path, SFM_READ, &reader->info);
    if (!reader->file)
        return hop_fail(error, HOP_BAD_INPUT, "cannot be read as audio (%s); save it as a WAV file",
                        sf_strerror(NULL));
    if (reader->info.samplerate < FILE_RATE_MIN || reader->info.samplerate > FILE_RATE_MAX)
        return hop_fail(error, HOP_BAD_INPUT,
                        "has a sample rate of %d Hz; resample it to between %d and %d Hz",
                        reader->info.samplerate, FILE_RATE_MIN, FILE_RATE_MAX);
    return true;
}

static bool start_resampler(sound_reader *reader)
{
    if (reader->info.samplerate == HOP_AUDIO_RATE)
        return true;
    reader->resampler = speex_resampler_init(1, (spx_uint32_t)reader->info.samplerate,
                                             HOP_AUDIO_RATE, RESAMPLER_QUALITY, NULL);
    if (reader->resampler)
        speex_resampler_skip_zeros(reader->resampler);
    return reader->resampler;
}

/* Reads the next frames as the mean of their channels, and returns how many. */
static size_t read_mono(sound_reader *reader, float block[BLOCK_SAMPLES])
{
    size_t channels = (size_t)reader->info.channels;
    sf_count_t frames = sf_readf_float(reader->file, block, (sf_count_t)(BLOCK_SAMPLES / channels));
    size_t count = frames > 0 ? (size_t)frames : 0;
    for (size_t i = 0; i < count; i++) {
        float sum = 0;
        for (size_t channel = 0; channel < channels; channel++) {
            float value = block[i * channels + channel];
            sum += isnan(value) ? 0 : HOP_CLAMP(value, -1.0f, 1.0f);
        }
        block[i] = sum / (float)channels;
    }
    return count;
}

static bool append(sound_reader *reader, const float *samples, size_t count)
{
    hop_audio *audio = &reader->audio;
    if (audio->count + count > reader->capacity) {
        size_t capacity = 2 * (audio->count + count);
        int16_t *grown = realloc(audio->samples, capacity * sizeof *grown);
        if (!grown)
            return false;
        audio->samples = grown;
        reader->capacity = capacity;
    }
    for (size_t i = 0; i < count; i++) {
        long value = lrintf(samples[i] * FULL_SCALE);
        audio->samples[audio->count++] = (int16_t)HOP_CLAMP(value, INT16_MIN, INT16_MAX);
    }
    return true;
}

/* NULL stands for silence. */
static bool append_resampled(sound_reader *reader, const float *samples, size_t count)
{
    for (size_t done = 0; done < count;) {
        float block[BLOCK_SAMPLES];
        spx_uint32_t taken = (spx_uint32_t)(count - done), made = BLOCK_SAMPLES;
        speex_resampler_process_float(reader->resampler, 0, samples ? samples + done : NULL, &taken,
                                      block, &made);
        if (!append(reader, block, made))
            return false;
        done += taken;
    }
    return true;
}

static bool read_all(sound_reader *reader)
{
    float block[BLOCK_SAMPLES];
    size_t count;
    while (reader->audio.count < HOP_AUDIO_SAMPLES_MAX && (count = read_mono(reader, block)) > 0)
        if (!(reader->resampler ? append_resampled : append)(reader, block, count))
            return false;
    if (!reader->resampler)
        return true;
    /* Silence pushes out what the filter still holds. */
    int latency = speex_resampler_get_input_latency(reader->resampler);
    return append_resampled(reader, NULL, (size_t)latency);
}

static bool read_sound(sound_reader *reader, const char *path, hop_error *error)
{
    if (!open_sound(reader, path, error))
        return false;
    if (!start_resampler(reader) || !read_all(reader))
        return hop_fail_memory(error);
    if (reader->audio.count == 0)
        return hop_fail(error, HOP_BAD_INPUT, "holds no samples; name a WAV file that holds sound");
    reader->audio.count = HOP_MIN(reader->audio.count, HOP_AUDIO_SAMPLES_MAX);
    return true;
}

bool hop_audio_load(hop_audio *audio, const char *path, hop_error *error)
{
    sound_reader reader = {0};
    bool loaded = read_sound(&reader, path, error);
    if (reader.resampler)
        speex_resampler_destroy(reader.resampler);
    if (reader.file)
        sf_close(reader.file);
    if (!loaded) {
        hop_audio_free(&reader.audio);
        hop_fail_in(error, "%s", path);
    }
    *audio = reader.audio;
    return loaded;
}

void hop_audio_free(hop_audio *audio)
{
    free(audio->samples);
    *audio = (hop_audio){0};
}

bool hop_audio_set_length(hop_audio *audio, size_t count, hop_error *error)
{
    count = HOP_MIN(count, HOP_AUDIO_SAMPLES_MAX);
    if (count > audio->count) {
        int16_t *grown = realloc(audio->samples, count * sizeof *grown);
        if (!grown)
            return hop_fail_memory(error);
        for (size_t i = audio->count; i < count; i++)
            grown[i] = (int16_t)(audio->count ? grown[i - audio->count] : 0);
        audio->samples = grown;
    }
    audio->count = count;
    return true;
}
