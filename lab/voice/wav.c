/* Writes 16-bit PCM WAV. The length is known beforehand, so nothing needs to seek. */
#include <endian.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "lab/voice/audio.h"

/* Numbers are little-endian, and every field falls on its natural boundary. */
typedef struct {
    char riff[4];
    uint32_t riff_size;
    char wave[4], format[4];
    uint32_t format_size;
    uint16_t encoding, channels;
    uint32_t sample_rate, byte_rate;
    uint16_t frame_size, sample_bits;
    char data[4];
    uint32_t data_size;
} wav_header;

_Static_assert(sizeof(wav_header) == 44, "the header has no padding");

#define ENCODING_PCM 1

static wav_header header_for(uint32_t data_size)
{
    return (wav_header){
        .riff = "RIFF",
        .riff_size = htole32((uint32_t)sizeof(wav_header) - 8 + data_size),
        .wave = "WAVE",
        .format = "fmt ",
        .format_size = htole32(16),
        .encoding = htole16(ENCODING_PCM),
        .channels = htole16(1),
        .sample_rate = htole32(HOP_AUDIO_RATE),
        .byte_rate = htole32(2 * HOP_AUDIO_RATE),
        .frame_size = htole16(2),
        .sample_bits = htole16(16),
        .data = "data",
        .data_size = htole32(data_size),
    };
}

uint8_t *hop_audio_to_wav(hop_audio audio, size_t *size, hop_error *error)
{
    size_t data_size = audio.count * sizeof(uint16_t);
    wav_header *header = malloc(sizeof *header + data_size);
    if (!header) {
        hop_fail_memory(error);
        return NULL;
    }
    *header = header_for((uint32_t)data_size);
    uint16_t *data = (uint16_t *)(header + 1);
    for (size_t i = 0; i < audio.count; i++)
        data[i] = htole16((uint16_t)audio.samples[i]);
    *size = sizeof *header + data_size;
    return (uint8_t *)header;
}

bool hop_audio_write_wav(hop_audio audio, FILE *out, hop_error *error)
{
    size_t size;
    uint8_t *wav = hop_audio_to_wav(audio, &size, error);
    if (!wav)
        return false;
    bool written = fwrite(wav, 1, size, out) == size && fflush(out) == 0;
    if (!written)
        hop_fail(error, HOP_FAILED, "cannot write the audio: %s", strerror(errno));
    free(wav);
    return written;
}
