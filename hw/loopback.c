/* Samples cross in the host's own format, since both ends are on one host. */
#include "hw/loopback.h"

#include <stdlib.h>
#include <string.h>

typedef enum { BLOCK, BURST, DONE, KINDS } kind;

enum { HEAD_BYTES = 1 + 3 * sizeof(int64_t) };

/* A message's bytes may lie at any address, so samples are copied out to one of these. */
typedef struct {
    float complex *samples;
    size_t capacity;
} sample_buffer;

typedef struct {
    hop_device device;
    hop_pipe *pipe;
    bool holds_block;
    hop_time held_from; /* every answer names its block */
    hop_time seen_until;
    sample_buffer buffer;
} loopback;

static bool send_message(hop_pipe *pipe, kind what, const hop_device_block *block, hop_error *error)
{
    uint8_t buffer[HEAD_BYTES];
    hop_writer head = hop_writer_on(buffer, sizeof buffer);
    hop_write_u8(&head, (uint8_t)what);
    hop_write_i64(&head, block->from);
    hop_write_i64(&head, block->until);
    hop_write_i64(&head, block->received.first);
    hop_bytes body = {(const uint8_t *)block->received.samples,
                      block->received.count * sizeof(float complex)};
    return hop_pipe_send(pipe, hop_written(&head), body, error);
}

static bool copy_samples(sample_buffer *buffer, hop_bytes bytes, hop_error *error)
{
    if (bytes.size == 0)
        return true;
    if (bytes.size > buffer->capacity) {
        float complex *larger = realloc(buffer->samples, bytes.size);
        if (!larger)
            return hop_fail_memory(error);
        *buffer = (sample_buffer){larger, bytes.size};
    }
    memcpy(buffer->samples, bytes.data, bytes.size);
    return true;
}

static bool unpack(hop_reader message, sample_buffer *buffer, kind *what, hop_device_block *block,
                   hop_error *error)
{
    *what = hop_read_below(&message, KINDS);
    block->from = hop_read_i64(&message);
    block->until = hop_read_i64(&message);
    int64_t first = hop_read_i64(&message);
    hop_bytes body = hop_read_rest(&message);
    if (message.failed || body.size % sizeof(float complex) != 0)
        return hop_pipe_fail_garbled(error);
    bool copied = copy_samples(buffer, body, error);
    block->received =
        (hop_device_samples){first, body.size / sizeof(float complex), buffer->samples};
    return copied;
}

static bool take_block(loopback *radio, hop_device_block *block, hop_error *error)
{
    hop_device_block done = {.from = radio->held_from};
    if (radio->holds_block && !send_message(radio->pipe, DONE, &done, error))
        return false;
    kind what = KINDS;
    hop_reader message;
    radio->holds_block = hop_pipe_receive(radio->pipe, &message, error) &&
                         unpack(message, &radio->buffer, &what, block, error);
    if (!radio->holds_block)
        return false;
    radio->held_from = block->from;
    return what == BLOCK || hop_pipe_fail_garbled(error);
}

/* A restarted channel repeats the blocks that were under way. The radio gets each only once. */
static bool receive(hop_device *device, hop_device_block *block, hop_error *error)
{
    loopback *radio = (loopback *)device;
    do {
        if (!take_block(radio, block, error))
            return false;
    } while (block->from < radio->seen_until);
    radio->seen_until = block->until;
    return true;
}

static bool transmit(hop_device *device, hop_device_samples burst, hop_error *error)
{
    hop_device_block carrier = {.from = ((loopback *)device)->held_from, .received = burst};
    return send_message(((loopback *)device)->pipe, BURST, &carrier, error);
}

static void close_device(hop_device *device)
{
    free(((loopback *)device)->buffer.samples);
    free(device);
}

hop_device *hop_loopback_open(hop_pipe *channel, hop_error *error)
{
    loopback *radio = malloc(sizeof *radio);
    if (!radio) {
        hop_fail_memory(error);
        return NULL;
    }
    *radio = (loopback){.device = {receive, transmit, close_device}, .pipe = channel};
    return &radio->device;
}

bool hop_loopback_send_block(hop_pipe *radio, const hop_device_block *block, hop_error *error)
{
    return send_message(radio, BLOCK, block, error);
}

hop_pipe_state hop_loopback_await(hop_pipe *radio, hop_time from,
                                  hop_loopback_burst_handler *handler, void *context,
                                  hop_error *error)
{
    sample_buffer buffer = {0};
    hop_reader message;
    hop_pipe_state state;
    while ((state = hop_pipe_await(radio, &message, error)) == HOP_PIPE_MESSAGE) {
        hop_device_block carrier = {0};
        kind what = KINDS;
        bool sound = unpack(message, &buffer, &what, &carrier, error) &&
                     (what != BLOCK || hop_pipe_fail_garbled(error));
        if (sound && carrier.from < from)
            continue;
        if (sound && what == DONE)
            break;
        if (!sound || !handler(context, carrier.received, error)) {
            state = HOP_PIPE_FAULT;
            break;
        }
    }
    free(buffer.samples);
    return state;
}
