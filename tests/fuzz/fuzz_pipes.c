/* A batch of messages from a pipe, with each body given to every decoder. */
#include "core/event.h"
#include "core/link.h"
#include "lab/live/batch.h"
#include "lab/node/device_news.h"
#include "tests/fuzz/fuzz.h"

static uint8_t first[1 << 16], second[1 << 16];

/* What decodes must encode, and then go through both again unchanged. */
#define TRY(type, body)                                                                            \
    do {                                                                                           \
        type value;                                                                                \
        hop_reader reader = hop_reader_on(body);                                                   \
        if (!type##_decode(&reader, &value))                                                       \
            break;                                                                                 \
        hop_writer once = hop_writer_on(first, sizeof first);                                      \
        hop_writer twice = hop_writer_on(second, sizeof second);                                   \
        type##_encode(&once, &value);                                                              \
        reader = hop_reader_on(hop_written(&once));                                                \
        INSIST(type##_decode(&reader, &value));                                                    \
        type##_encode(&twice, &value);                                                             \
        INSIST(hop_bytes_equal(hop_written(&once), hop_written(&twice)));                          \
    } while (0)

static bool post(void *context, const hop_message *message, hop_error *error)
{
    (void)context, (void)error;
    TRY(hop_request, message->body);
    TRY(hop_notice, message->body);
    TRY(hop_burst, message->body);
    TRY(hop_reception, message->body);
    TRY(hop_event, message->body);
    TRY(hop_slot_table, message->body);
    TRY(hop_device_news, message->body);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    hop_message whole = {.body = {data, size}};
    hop_error error;
    post(NULL, &whole, &error);
    hop_reader received = hop_reader_on(whole.body);
    hop_batch_heading heading;
    hop_batch_unpack(&received, &heading, (hop_message_sink){post, NULL}, &error);
    return 0;
}
