/* Encodes a transfer's messages, and finds the bytes that it sends. */
#include "lab/traffic/file.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/numeric.h"
#include "core/random.h"

#define FORMAT_VERSION 1

void hop_file_segment_encode(hop_writer *writer, const hop_file_segment *segment)
{
    hop_write_u8(writer, FORMAT_VERSION);
    hop_write_u32(writer, segment->number);
    hop_write_u32(writer, segment->stamp_us);
    hop_write_bytes(writer, segment->data);
}

bool hop_file_segment_decode(hop_bytes bytes, hop_file_segment *segment)
{
    hop_reader reader = hop_reader_on(bytes);
    bool known = hop_read_u8(&reader) == FORMAT_VERSION;
    segment->number = hop_read_u32(&reader);
    segment->stamp_us = hop_read_u32(&reader);
    segment->data = hop_read_rest(&reader);
    return known && hop_reader_done(&reader);
}

void hop_file_receipt_encode(hop_writer *writer, const hop_file_receipt *receipt)
{
    hop_write_u8(writer, FORMAT_VERSION);
    hop_write_u32(writer, receipt->first_missing);
    hop_write_u64(writer, receipt->held);
    hop_write_u32(writer, receipt->stamp_us);
}

bool hop_file_receipt_decode(hop_bytes bytes, hop_file_receipt *receipt)
{
    hop_reader reader = hop_reader_on(bytes);
    bool known = hop_read_u8(&reader) == FORMAT_VERSION;
    receipt->first_missing = hop_read_u32(&reader);
    receipt->held = hop_read_u64(&reader);
    receipt->stamp_us = hop_read_u32(&reader);
    return known && hop_reader_done(&reader);
}

uint32_t hop_file_segment_count(const hop_flow_spec *flow)
{
    return flow->size ? (flow->size - 1) / flow->demand.base_bytes + 1 : 1;
}

hop_bytes hop_file_part(const hop_flow_spec *flow, const uint8_t *contents, uint32_t number)
{
    size_t offset = (size_t)number * flow->demand.base_bytes;
    return (hop_bytes){contents + offset, HOP_MIN(flow->size - offset, flow->demand.base_bytes)};
}

static bool read_contents(const hop_flow_spec *flow, uint8_t *contents, hop_error *error)
{
    FILE *file = fopen(flow->file, "rb");
    if (!file)
        return hop_fail(error, HOP_BAD_INPUT, "cannot read %s: %s", flow->file, strerror(errno));
    bool whole = fread(contents, 1, flow->size, file) == flow->size && fgetc(file) == EOF;
    fclose(file);
    return whole || hop_fail(error, HOP_BAD_INPUT,
                             "%s does not hold the %u bytes that it should; send a copy of it",
                             flow->file, flow->size);
}

uint8_t *hop_file_load(const hop_flowgraph *flowgraph, size_t flow, hop_error *error)
{
    const hop_flow_spec *spec = &flowgraph->flows[flow];
    uint8_t *contents = malloc((size_t)spec->size + 1);
    if (!contents) {
        hop_fail_memory(error);
    } else if (!spec->file) {
        hop_random random = hop_random_stream(flowgraph->seed, "file", flow);
        for (size_t i = 0; i < spec->size; i++)
            contents[i] = (uint8_t)hop_random_bits(&random);
    } else if (!read_contents(spec, contents, error)) {
        free(contents);
        return NULL;
    }
    return contents;
}
