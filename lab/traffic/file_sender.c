/* The near end of a file transfer: it sends each segment until a receipt says that it has come. */
#include <stdlib.h>

#include "core/numeric.h"
#include "lab/traffic/application.h"
#include "lab/traffic/congestion.h"
#include "lab/traffic/file.h"

typedef enum { TO_SEND, UNDER_WAY, CONFIRMED } segment_state;

typedef struct {
    segment_state state;
    hop_time sent;
} segment_record;

typedef struct {
    hop_application application;
    uint8_t *contents;
    uint32_t first, count; /* the first segment not confirmed, and how many the file has */
    segment_record records[HOP_FILE_SPAN]; /* a ring, for the segments from `first` */
    unsigned under_way;
    hop_congestion path;
    hop_time last_sent;
    hop_time waiting_since; /* for a receipt that confirms something */
} file_sender;

static segment_record *record_of(file_sender *sender, uint32_t number)
{
    return &sender->records[number % HOP_FILE_SPAN];
}

static uint32_t span_end(const file_sender *sender)
{
    return HOP_MIN(sender->first + HOP_FILE_SPAN, sender->count);
}

static void set_state(file_sender *sender, segment_record *record, segment_state state)
{
    sender->under_way += state == UNDER_WAY;
    sender->under_way -= record->state == UNDER_WAY;
    record->state = state;
}

/* The earliest segment that wants sending, or the end of the span. */
static uint32_t next_to_send(file_sender *sender)
{
    uint32_t number = sender->first;
    while (number < span_end(sender) && record_of(sender, number)->state != TO_SEND)
        number++;
    return number;
}

static hop_time timeout(const file_sender *sender)
{
    return sender->under_way ? sender->waiting_since + hop_congestion_patience(&sender->path)
                             : HOP_NEVER;
}

static void schedule(file_sender *sender, hop_time now)
{
    hop_time due = timeout(sender);
    if (sender->under_way + 1 <= sender->path.window && next_to_send(sender) < span_end(sender))
        due = hop_earlier(due, sender->last_sent + hop_congestion_spacing(&sender->path));
    due = hop_later(due, now);
    sender->application.due = due < sender->application.spec->stop ? due : HOP_NEVER;
}

static uint32_t stamp_at(hop_time time)
{
    return (uint32_t)(time / HOP_MICROSECOND);
}

static void send_segment(file_sender *sender, hop_time now, uint32_t number)
{
    if (!sender->under_way)
        sender->waiting_since = now;
    segment_record *record = record_of(sender, number);
    set_state(sender, record, UNDER_WAY);
    record->sent = sender->last_sent = now;

    hop_bytes data = hop_file_part(sender->application.spec, sender->contents, number);
    uint8_t buffer[HOP_PAYLOAD_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_file_segment_encode(&writer, &(hop_file_segment){number, stamp_at(now), data});
    hop_application_request(&sender->application, HOP_APP_DATAGRAM,
                            (hop_layers){.base = hop_written(&writer)});
}

/* Takes for lost whatever left before that time and is still not confirmed. */
static void give_up_before(file_sender *sender, hop_time now, hop_time time)
{
    for (size_t i = 0; i < HOP_FILE_SPAN; i++) {
        segment_record *record = &sender->records[i];
        if (record->state == UNDER_WAY && record->sent < time) {
            set_state(sender, record, TO_SEND);
            hop_congestion_on_loss(&sender->path, now, record->sent);
        }
    }
}

static void step(hop_application *application)
{
    file_sender *sender = (file_sender *)application;
    hop_time now = application->due;
    if (now >= timeout(sender)) {
        hop_congestion_on_timeout(&sender->path, now);
        give_up_before(sender, now, HOP_NEVER);
    }
    send_segment(sender, now, next_to_send(sender));
    schedule(sender, now);
}

static bool confirms(const hop_file_receipt *receipt, uint32_t number)
{
    uint32_t place = number - receipt->first_missing;
    return number < receipt->first_missing || (place < HOP_FILE_SPAN && receipt->held >> place & 1);
}

/* Returns how many segments the receipt is the first to confirm. */
static unsigned take_receipt(file_sender *sender, const hop_file_receipt *receipt)
{
    unsigned confirmed = 0;
    for (uint32_t number = sender->first; number < span_end(sender); number++) {
        segment_record *record = record_of(sender, number);
        if (record->state != CONFIRMED && confirms(receipt, number)) {
            set_state(sender, record, CONFIRMED);
            confirmed++;
        }
    }
    while (record_of(sender, sender->first)->state == CONFIRMED)
        record_of(sender, sender->first++)->state = TO_SEND;
    return confirmed;
}

static void on_delivered(hop_application *application, hop_time now, hop_bytes payload)
{
    file_sender *sender = (file_sender *)application;
    hop_file_receipt receipt;
    if (!hop_file_receipt_decode(payload, &receipt))
        return;
    hop_time round_trip = (uint32_t)(stamp_at(now) - receipt.stamp_us) * HOP_MICROSECOND;
    unsigned confirmed = take_receipt(sender, &receipt);
    if (confirmed)
        sender->waiting_since = now;
    hop_congestion_on_receipt(&sender->path, now, round_trip, confirmed);
    /* The MAC's retries let a later segment overtake an earlier one, but not by much. */
    give_up_before(sender, now, now - round_trip - sender->path.round_trip / 2);
    schedule(sender, now);
}

static void release(hop_application *application)
{
    free(((file_sender *)application)->contents);
}

hop_application *hop_file_sender_create(const hop_flowgraph *flowgraph, size_t flow,
                                        hop_error *error)
{
    static const hop_application_kind kind = {
        .step = step, .on_delivered = on_delivered, .release = release};
    file_sender *sender = hop_application_create(sizeof *sender, &kind, flowgraph, flow, error);
    if (!sender)
        return NULL;
    sender->count = hop_file_segment_count(&flowgraph->flows[flow]);
    sender->path = hop_congestion_start();
    sender->contents = hop_file_load(flowgraph, flow, error);
    if (sender->contents)
        return &sender->application;
    hop_application_destroy(&sender->application);
    return NULL;
}
