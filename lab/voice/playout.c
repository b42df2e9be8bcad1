/*
 * Plays a frame every 20 ms, starting a cushion after the first packet. When the buffer runs dry it
 * conceals and waits, so that a step up in delay loses no speech. It wins that time back from
 * frames that turn out to be lost and, once the delay is long, from pauses.
 */
#include "lab/voice/playout.h"

#include <stdlib.h>
#include <string.h>

#include "core/numeric.h"
#include "lab/voice/distortion.h"

#define CUSHION_FRAMES 3
#define LONG_DELAY_FRAMES 10 /* a backlog that never falls below this is worth shortening */
#define WATCH_FRAMES 50      /* for so long */
#define BUFFER_FRAMES 64
#define QUIET_SHARE 0.003 /* of the recent peak's energy: 25 dB down */
#define PEAK_DECAY 0.99   /* in each frame */

typedef struct {
    bool full;
    bool has_extra;
    hop_voice_frame frame;
} buffer_place;

struct hop_playout {
    hop_voice_decoder *decoder;
    bool started;
    hop_time due;  /* when the next frame must sound */
    uint64_t next; /* the packet whose turn it is */
    uint64_t end;  /* one past the newest packet */
    uint64_t told; /* one past the packet that the last frame stood for */
    buffer_place buffer[BUFFER_FRAMES];

    uint64_t waited;  /* frames concealed while waiting, and not yet won back */
    uint64_t surplus; /* quiet frames still to be skipped */
    uint64_t least_backlog;
    unsigned watched;
    double peak_energy;

    hop_audio audio;
    uint32_t *turns; /* one for each frame of it */
    size_t capacity; /* in frames */
    bool out_of_memory;
    hop_playout_counts counts;
};

hop_playout *hop_playout_create(hop_error *error)
{
    hop_playout *playout = calloc(1, sizeof *playout);
    if (!playout) {
        hop_fail_memory(error);
        return NULL;
    }
    playout->decoder = hop_voice_decoder_create(error);
    if (!playout->decoder) {
        free(playout);
        return NULL;
    }
    return playout;
}

void hop_playout_destroy(hop_playout *playout)
{
    if (!playout)
        return;
    hop_voice_decoder_destroy(playout->decoder);
    hop_audio_free(&playout->audio);
    free(playout->turns);
    free(playout);
}

static bool grow(hop_playout *playout, size_t frames)
{
    int16_t *samples =
        realloc(playout->audio.samples, frames * HOP_VOICE_FRAME_SAMPLES * sizeof *samples);
    if (!samples)
        return false;
    playout->audio.samples = samples;
    uint32_t *turns = realloc(playout->turns, frames * sizeof *turns);
    if (!turns)
        return false;
    playout->turns = turns;
    playout->capacity = frames;
    return true;
}

static void record(hop_playout *playout, const int16_t samples[HOP_VOICE_FRAME_SAMPLES])
{
    hop_audio *audio = &playout->audio;
    size_t count = audio->count + HOP_VOICE_FRAME_SAMPLES;
    if (count > HOP_AUDIO_SAMPLES_MAX)
        return;
    size_t frame = audio->count / HOP_VOICE_FRAME_SAMPLES;
    if (frame == playout->capacity && !grow(playout, 2 * frame + 1)) {
        playout->out_of_memory = true;
        return;
    }
    playout->turns[frame] = (uint32_t)(playout->told - 1);
    memcpy(audio->samples + audio->count, samples, HOP_VOICE_FRAME_SAMPLES * sizeof *samples);
    audio->count = count;
}

static uint64_t backlog(const hop_playout *playout)
{
    return playout->end - playout->next;
}

static buffer_place *place_of(hop_playout *playout, uint64_t number)
{
    return &playout->buffer[number % BUFFER_FRAMES];
}

/* Lost frames were already concealed while we waited for them. Stops at the packet `limit`. */
static void pass_over_lost(hop_playout *playout, uint64_t limit)
{
    while (playout->waited > 0 && playout->next < limit &&
           !place_of(playout, playout->next)->full) {
        playout->next++;
        playout->waited--;
    }
}

/* The next packet's layers, which last until another packet comes; empty when there is none. */
static hop_layers take_next(hop_playout *playout)
{
    pass_over_lost(playout, playout->end);
    if (backlog(playout) == 0) {
        playout->waited++;
        playout->told++;
        return (hop_layers){0};
    }
    buffer_place *place = place_of(playout, playout->next++);
    playout->told = playout->next;
    if (!place->full)
        return (hop_layers){0};
    place->full = false;
    hop_layers layers = hop_voice_layers(&place->frame);
    if (!place->has_extra)
        layers.extra = (hop_bytes){0};
    return layers;
}

/* Judges a frame against the recent peak, which it also keeps. */
static bool is_quiet(hop_playout *playout, const int16_t samples[HOP_VOICE_FRAME_SAMPLES])
{
    double energy = 0;
    for (size_t i = 0; i < HOP_VOICE_FRAME_SAMPLES; i++)
        energy += (double)samples[i] * samples[i];
    playout->peak_energy = fmax(energy, playout->peak_energy * PEAK_DECAY);
    return energy <= QUIET_SHARE * playout->peak_energy;
}

static void watch_backlog(hop_playout *playout)
{
    if (playout->watched == 0 || backlog(playout) < playout->least_backlog)
        playout->least_backlog = backlog(playout);
    if (++playout->watched < WATCH_FRAMES)
        return;
    playout->watched = 0;
    if (playout->least_backlog >= LONG_DELAY_FRAMES)
        playout->surplus = playout->least_backlog - CUSHION_FRAMES;
}

static void count_frame(hop_playout_counts *counts, hop_voice_quality quality)
{
    counts->wideband += quality == HOP_VOICE_WIDEBAND;
    counts->narrowband += quality == HOP_VOICE_NARROWBAND;
    counts->concealed += quality == HOP_VOICE_CONCEALED;
}

/* Decodes one frame, and either plays it or skips it. */
static void step(hop_playout *playout)
{
    int16_t samples[HOP_VOICE_FRAME_SAMPLES];
    hop_voice_quality quality = hop_voice_decode(playout->decoder, take_next(playout), samples);
    bool spare = is_quiet(playout, samples) && quality != HOP_VOICE_CONCEALED;
    if (spare && playout->surplus > 0 && backlog(playout) > CUSHION_FRAMES) {
        playout->surplus--;
        playout->waited -= playout->waited > 0;
        playout->counts.skipped++;
        return;
    }
    record(playout, samples);
    count_frame(&playout->counts, quality);
    watch_backlog(playout);
    playout->due += HOP_VOICE_FRAME;
}

static void play_until(hop_playout *playout, hop_time time)
{
    while (playout->due < time)
        step(playout);
}

/* Gives up the oldest frames until the buffer reaches this packet. */
static void make_room(hop_playout *playout, uint64_t number)
{
    for (; number - playout->next >= BUFFER_FRAMES; playout->next++) {
        buffer_place *place = place_of(playout, playout->next);
        playout->counts.late += place->full;
        playout->waited -= playout->waited > 0;
        place->full = false;
    }
}

static void store(hop_playout *playout, uint64_t number, hop_layers layers)
{
    pass_over_lost(playout, number);
    make_room(playout, number);
    playout->end = HOP_MAX(playout->end, number + 1);

    buffer_place *place = place_of(playout, number);
    if (!place->full) {
        *place = (buffer_place){.full = true};
        memcpy(place->frame.base, layers.base.data, HOP_VOICE_BASE_BYTES);
    }
    if (layers.extra.size == HOP_VOICE_EXTRA_BYTES) {
        place->has_extra = true;
        memcpy(place->frame.extra, layers.extra.data, HOP_VOICE_EXTRA_BYTES);
    }
}

/* Undoes the sequence's wrapping: the nearest number to the one that the clock would expect. */
static int64_t packet_number(const hop_playout *playout, uint16_t sequence)
{
    uint64_t expected = playout->next + playout->waited;
    return (int64_t)expected + hop_serial_after(sequence, (uint16_t)expected);
}

void hop_playout_on_packet(hop_playout *playout, hop_time arrival, uint16_t sequence,
                           hop_layers layers)
{
    if (layers.base.size != HOP_VOICE_BASE_BYTES)
        return;
    if (!playout->started) {
        playout->started = true;
        playout->due = arrival + (CUSHION_FRAMES - sequence) * HOP_VOICE_FRAME;
    }
    play_until(playout, arrival);
    int64_t number = packet_number(playout, sequence);
    if (number < (int64_t)playout->next)
        playout->counts.late++;
    else
        store(playout, (uint64_t)number, layers);
}

bool hop_playout_finish(hop_playout *playout, hop_time stop, hop_error *error)
{
    if (playout->started)
        play_until(playout, stop);
    while (backlog(playout) > 0)
        step(playout);
    return !playout->out_of_memory || hop_fail_memory(error);
}

hop_audio hop_playout_audio(const hop_playout *playout)
{
    return playout->audio;
}

double hop_playout_distortion(const hop_playout *playout, hop_audio said)
{
    return hop_voice_distortion(said, playout->audio, playout->turns);
}

hop_playout_counts hop_playout_count(const hop_playout *playout)
{
    return playout->counts;
}
