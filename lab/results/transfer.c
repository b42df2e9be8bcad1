/* Puts each delivered segment in its place, and compares the outcome with the original. */
#include "lab/results/transfer.h"

#include <stdio.h>
#include <stdlib.h>

#include "core/numeric.h"
#include "lab/traffic/file.h"

#define EXTENSION_MAX 8
#define PLAIN_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"

struct hop_transfer {
    const hop_flow_spec *spec;
    size_t flow;
    hop_flow_spec way_back;
    hop_flow_account *receipts;
    uint8_t *sent, *received;
    uint32_t first_missing, first_unsent;
    uint64_t retransmissions;
    hop_time completed;
    bool arrived[]; /* by segment */
};

hop_transfer *hop_transfer_create(const hop_scene *scene, size_t flow, hop_error *error)
{
    const hop_flow_spec *spec = &scene->flowgraph->flows[flow];
    hop_transfer *transfer =
        calloc(1, sizeof *transfer + hop_file_segment_count(spec) * sizeof(bool));
    if (!transfer) {
        hop_fail_memory(error);
        return NULL;
    }
    transfer->spec = spec;
    transfer->flow = flow;
    transfer->way_back = (hop_flow_spec){
        .from = spec->to, .to = spec->from, .service = HOP_SERVICE_DATAGRAM, .stop = HOP_NEVER};
    transfer->completed = HOP_NEVER;
    transfer->receipts = hop_flow_account_create(scene, &transfer->way_back, false);
    transfer->received = malloc((size_t)spec->size + 1);
    if (transfer->receipts && transfer->received)
        transfer->sent = hop_file_load(scene->flowgraph, flow, error);
    else
        hop_fail_memory(error);
    if (transfer->sent)
        return transfer;
    hop_transfer_destroy(transfer);
    return NULL;
}

void hop_transfer_destroy(hop_transfer *transfer)
{
    if (!transfer)
        return;
    hop_flow_account_destroy(transfer->receipts);
    free(transfer->sent);
    free(transfer->received);
    free(transfer);
}

hop_flow_account *hop_transfer_receipts(const hop_transfer *transfer)
{
    return transfer->receipts;
}

static void place(hop_transfer *transfer, const hop_file_segment *segment, hop_time now)
{
    const hop_flow_spec *spec = transfer->spec;
    uint32_t count = hop_file_segment_count(spec);
    if (segment->number >= count || transfer->arrived[segment->number])
        return;
    hop_bytes room = hop_file_part(spec, transfer->received, segment->number);
    if (segment->data.size != room.size)
        return;
    if (room.size)
        memcpy(transfer->received + (room.data - transfer->received), segment->data.data,
               room.size);
    transfer->arrived[segment->number] = true;
    while (transfer->first_missing < count && transfer->arrived[transfer->first_missing])
        transfer->first_missing++;
    if (transfer->first_missing == count)
        transfer->completed = now;
}

void hop_transfer_on_event(hop_transfer *transfer, const hop_event *event)
{
    bool offered = event->kind == HOP_EVENT_OFFERED;
    bool delivered = event->kind == HOP_EVENT_DELIVERED && event->node == transfer->spec->to;
    hop_file_segment segment;
    if (!(offered || delivered) || !hop_file_segment_decode(event->layers.base, &segment))
        return;
    if (delivered)
        place(transfer, &segment, event->time);
    else if (segment.number < transfer->first_unsent)
        transfer->retransmissions++;
    else
        transfer->first_unsent = segment.number + 1;
}

hop_time hop_transfer_completed(const hop_transfer *transfer)
{
    return transfer->completed;
}

hop_bytes hop_transfer_received(const hop_transfer *transfer)
{
    size_t size = (size_t)transfer->first_missing * transfer->spec->demand.base_bytes;
    return (hop_bytes){transfer->received, HOP_MIN(size, transfer->spec->size)};
}

static const char *extension_of(const char *path)
{
    const char *dot = path ? strrchr(path, '.') : NULL;
    size_t length = dot ? strspn(dot + 1, PLAIN_CHARACTERS) : 0;
    return length && length <= EXTENSION_MAX && !dot[1 + length] ? dot + 1 : "bin";
}

hop_transfer_name hop_transfer_file_name(const hop_transfer *transfer)
{
    hop_transfer_name name;
    snprintf(name.text, sizeof name.text, "flow-%zu-received.%s%s", transfer->flow,
             extension_of(transfer->spec->file), transfer->completed == HOP_NEVER ? ".part" : "");
    return name;
}

json_t *hop_transfer_json(const hop_transfer *transfer, hop_time end)
{
    const hop_flow_spec *spec = transfer->spec;
    hop_bytes received = hop_transfer_received(transfer);
    bool complete = transfer->completed != HOP_NEVER;
    hop_time time = (complete ? transfer->completed : hop_earlier(spec->stop, end)) - spec->start;
    double goodput_bps = time > 0 ? 8 * (double)received.size / hop_to_seconds(time) : NAN;
    return json_pack(
        "{so so sb sb so so so ss so}", "bytes", hop_json_count(spec->size), "received_bytes",
        hop_json_count(received.size), "complete", complete, "matches",
        complete && hop_bytes_equal(received, (hop_bytes){transfer->sent, spec->size}), "time_s",
        hop_json_seconds(complete ? time : HOP_NEVER), "goodput_bps",
        hop_json_rounded(goodput_bps, 0), "retransmissions",
        hop_json_count(transfer->retransmissions), "name", hop_transfer_file_name(transfer).text,
        "acknowledgements", hop_flow_account_fates_json(transfer->receipts));
}
