/* The far end of a file transfer: it tells the sender which segments have come. */
#include "lab/traffic/application.h"
#include "lab/traffic/file.h"

/* A receipt waits this long for a second segment, so that fewer of them compete for slots. */
#define RECEIPT_DELAY (10 * HOP_MILLISECOND)

typedef struct {
    hop_application application;
    hop_file_receipt receipt;
} file_receiver;

static void on_delivered(hop_application *application, hop_time now, hop_bytes payload)
{
    hop_file_receipt *receipt = &((file_receiver *)application)->receipt;
    hop_file_segment segment;
    if (!hop_file_segment_decode(payload, &segment))
        return;
    uint32_t place = segment.number - receipt->first_missing;
    if (place < HOP_FILE_SPAN)
        receipt->held |= UINT64_C(1) << place;
    for (; receipt->held & 1; receipt->held >>= 1)
        receipt->first_missing++;
    receipt->stamp_us = segment.stamp_us;
    application->due = application->due == HOP_NEVER ? now + RECEIPT_DELAY : now;
}

static void step(hop_application *application)
{
    uint8_t buffer[HOP_PAYLOAD_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_file_receipt_encode(&writer, &((file_receiver *)application)->receipt);
    application->due = HOP_NEVER;
    hop_application_request(application, HOP_APP_DATAGRAM,
                            (hop_layers){.base = hop_written(&writer)});
}

hop_application *hop_file_receiver_create(const hop_flowgraph *flowgraph, size_t flow,
                                          hop_error *error)
{
    static const hop_application_kind kind = {.step = step, .on_delivered = on_delivered};
    hop_application *application =
        hop_application_create(sizeof(file_receiver), &kind, flowgraph, flow, error);
    if (application) {
        application->peer = application->spec->from;
        application->due = HOP_NEVER;
    }
    return application;
}
