/* What both ends of a file transfer agree on: the two messages, and how a file is cut up. */
#ifndef LAB_TRAFFIC_FILE_H
#define LAB_TRAFFIC_FILE_H

#include "lab/flowgraph/flowgraph.h"

/* Segments that may be outstanding, from the first that is missing: one bit each in a receipt. */
#define HOP_FILE_SPAN 64

typedef struct {
    uint32_t number;
    uint32_t stamp_us; /* when this copy left, on the sender's clock; it wraps */
    hop_bytes data;
} hop_file_segment;

/* A selective acknowledgement. Each tells all, so a later one makes up for one that was lost. */
typedef struct {
    uint32_t first_missing;
    uint64_t held;     /* bit i stands for segment first_missing + i */
    uint32_t stamp_us; /* that of the last segment to arrive */
} hop_file_receipt;

void hop_file_segment_encode(hop_writer *writer, const hop_file_segment *segment);
bool hop_file_segment_decode(hop_bytes bytes, hop_file_segment *segment);
void hop_file_receipt_encode(hop_writer *writer, const hop_file_receipt *receipt);
bool hop_file_receipt_decode(hop_bytes bytes, hop_file_receipt *receipt);

/* An empty file is one empty segment. */
uint32_t hop_file_segment_count(const hop_flow_spec *flow);

/* The part of the file's bytes that a segment holds. */
hop_bytes hop_file_part(const hop_flow_spec *flow, const uint8_t *contents, uint32_t number);

/* The `size` bytes that a flow sends, from its file or else from the seed, to be freed. */
uint8_t *hop_file_load(const hop_flowgraph *flowgraph, size_t flow, hop_error *error);

#endif
