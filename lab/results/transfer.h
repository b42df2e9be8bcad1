/* One file transfer: the file as it was sent, and as its deliveries put it together again. */
#ifndef LAB_RESULTS_TRANSFER_H
#define LAB_RESULTS_TRANSFER_H

#include "lab/results/flow.h"

typedef struct hop_transfer hop_transfer;

typedef struct {
    char text[64];
} hop_transfer_name;

hop_transfer *hop_transfer_create(const hop_scene *scene, size_t flow, hop_error *error);
void hop_transfer_destroy(hop_transfer *transfer);

/* The account of the acknowledgements, which are a stream from the destination. */
hop_flow_account *hop_transfer_receipts(const hop_transfer *transfer);

/* Takes any event of the stream that carries the file. */
void hop_transfer_on_event(hop_transfer *transfer, const hop_event *event);

/* When the last missing segment arrived, or HOP_NEVER. */
hop_time hop_transfer_completed(const hop_transfer *transfer);

/* The file up to its first missing segment. */
hop_bytes hop_transfer_received(const hop_transfer *transfer);

/* What to save that as. It takes nothing from the user's name but a plain extension. */
hop_transfer_name hop_transfer_file_name(const hop_transfer *transfer);

/* A flow's `file`, for a run that ended then. */
json_t *hop_transfer_json(const hop_transfer *transfer, hop_time end);

#endif
