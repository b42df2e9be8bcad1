#include "lab/live/batch.h"

#include <stdlib.h>

enum { HEADING_BYTES = 17, MESSAGE_HEAD_BYTES = 15 };

static bool append(void *context, const hop_message *message, hop_error *error)
{
    hop_writer *messages = &((hop_batch *)context)->messages;
    size_t needed = messages->size + MESSAGE_HEAD_BYTES + message->body.size;
    if (needed > messages->capacity) {
        uint8_t *larger = realloc(messages->data, 2 * needed);
        if (!larger)
            return hop_fail_memory(error);
        messages->data = larger;
        messages->capacity = 2 * needed;
    }
    hop_write_u8(messages, (uint8_t)message->kind);
    hop_write_i64(messages, message->time);
    hop_write_u16(messages, (uint16_t)message->node);
    hop_write_u32(messages, (uint32_t)message->body.size);
    hop_write_bytes(messages, message->body);
    return true;
}

static bool read_message(hop_reader *reader, hop_message *message)
{
    message->kind = hop_read_below(reader, HOP_MESSAGE_KINDS);
    message->time = hop_read_i64(reader);
    message->node = hop_read_u16(reader);
    message->body = hop_read_bytes(reader, hop_read_u32(reader));
    return !reader->failed;
}

hop_message_sink hop_batch_inbox(hop_batch *batch)
{
    return (hop_message_sink){append, batch};
}

bool hop_batch_is_empty(const hop_batch *batch)
{
    return batch->messages.size == 0;
}

void hop_batch_clear(hop_batch *batch)
{
    batch->messages.size = 0;
}

void hop_batch_release(hop_batch *batch)
{
    free(batch->messages.data);
    *batch = (hop_batch){0};
}

bool hop_batch_send(hop_batch *batch, hop_pipe *pipe, hop_batch_heading heading, hop_error *error)
{
    uint8_t buffer[HEADING_BYTES];
    hop_writer head = hop_writer_on(buffer, sizeof buffer);
    hop_write_u8(&head, (uint8_t)heading.kind);
    hop_write_i64(&head, heading.span.from);
    hop_write_i64(&head, heading.span.until);
    if (!hop_pipe_send(pipe, hop_written(&head), hop_written(&batch->messages), error))
        return false;
    hop_batch_clear(batch);
    return true;
}

hop_batch_heading hop_batch_read_heading(hop_reader *received)
{
    hop_batch_heading heading = {.kind = hop_read_below(received, HOP_BATCH_KINDS)};
    heading.span.from = hop_read_i64(received);
    heading.span.until = hop_read_i64(received);
    return heading;
}

bool hop_batch_unpack(hop_reader *received, hop_batch_heading *heading, hop_message_sink sink,
                      hop_error *error)
{
    *heading = hop_batch_read_heading(received);
    hop_message message;
    while (received->rest.size > 0 && read_message(received, &message))
        if (!sink.post(sink.context, &message, error))
            return false;
    return hop_reader_done(received) || hop_pipe_fail_garbled(error);
}
