/* The one order in which both runners handle messages. */
#include <string.h>

#include "core/random.h"
#include "lab/node/mailbox.h"
#include "tests/support/test.h"

enum { MESSAGES = 2000 };

static bool expect_rising(void *context, const hop_message *message, hop_error *error)
{
    (void)error;
    int64_t *last = context;
    int sequence;
    memcpy(&sequence, message->body.data, sizeof sequence);
    int64_t place =
        (message->time * 4 + (int64_t)message->node) * HOP_MESSAGE_KINDS + message->kind;
    CU_ASSERT(place * MESSAGES + sequence > *last);
    *last = place * MESSAGES + sequence;
    return true;
}

TEST(messages_come_out_by_time_then_node_then_source_then_sequence)
{
    hop_random random = hop_random_stream(1, "mailbox", 0);
    hop_mailbox mailbox = {0};
    for (int sequence = 0; sequence < MESSAGES; sequence++) {
        hop_message message = {.body = {(const uint8_t *)&sequence, sizeof sequence}};
        message.kind = hop_random_below(&random, HOP_MESSAGE_KINDS);
        message.time = hop_random_below(&random, 10);
        message.node = hop_random_below(&random, 4);
        REQUIRE(hop_mailbox_post(&mailbox, &message, NULL));
    }
    int64_t last = -1;
    int delivered = 0;
    for (; hop_mailbox_due(&mailbox) != HOP_NEVER; delivered++)
        hop_mailbox_deliver(&mailbox, (hop_message_sink){expect_rising, &last}, NULL);
    ASSERT_EQUAL(delivered, MESSAGES);
    hop_mailbox_clear(&mailbox);
}
