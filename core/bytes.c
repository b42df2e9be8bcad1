#include "core/bytes.h"

#include <string.h>

bool hop_bytes_equal(hop_bytes a, hop_bytes b)
{
    return a.size == b.size && (a.size == 0 || memcmp(a.data, b.data, a.size) == 0);
}

hop_writer hop_writer_on(uint8_t *buffer, size_t capacity)
{
    return (hop_writer){.data = buffer, .capacity = capacity};
}

hop_bytes hop_written(const hop_writer *writer)
{
    return (hop_bytes){writer->data, writer->size};
}

size_t hop_writer_room(const hop_writer *writer)
{
    return writer->failed ? 0 : writer->capacity - writer->size;
}

/* The place for the next `size` bytes, or NULL when they do not fit. */
static uint8_t *claim(hop_writer *writer, size_t size)
{
    if (size > hop_writer_room(writer)) {
        writer->failed = true;
        return NULL;
    }
    writer->size += size;
    return writer->data + writer->size - size;
}

static inline void write_number(hop_writer *writer, uint64_t value, size_t size)
{
    uint8_t *place = claim(writer, size);
    for (size_t i = 0; place && i < size; i++)
        place[i] = (uint8_t)(value >> 8 * (size - 1 - i));
}

void hop_write_u8(hop_writer *writer, uint8_t value)
{
    write_number(writer, value, 1);
}

void hop_write_u16(hop_writer *writer, uint16_t value)
{
    write_number(writer, value, 2);
}

void hop_write_u32(hop_writer *writer, uint32_t value)
{
    write_number(writer, value, 4);
}

void hop_write_u64(hop_writer *writer, uint64_t value)
{
    write_number(writer, value, 8);
}

void hop_write_i64(hop_writer *writer, int64_t value)
{
    hop_write_u64(writer, (uint64_t)value);
}

void hop_write_float(hop_writer *writer, float value)
{
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    hop_write_u32(writer, bits);
}

void hop_write_double(hop_writer *writer, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    hop_write_u64(writer, bits);
}

void hop_write_bytes(hop_writer *writer, hop_bytes bytes)
{
    uint8_t *place = bytes.size ? claim(writer, bytes.size) : NULL;
    if (place)
        memcpy(place, bytes.data, bytes.size);
}

void hop_write_sized(hop_writer *writer, hop_bytes bytes)
{
    if (bytes.size > UINT16_MAX)
        writer->failed = true;
    hop_write_u16(writer, (uint16_t)bytes.size);
    hop_write_bytes(writer, bytes);
}

hop_reader hop_reader_on(hop_bytes bytes)
{
    return (hop_reader){.rest = bytes};
}

hop_bytes hop_read_bytes(hop_reader *reader, size_t size)
{
    if (size > reader->rest.size)
        reader->failed = true;
    if (reader->failed || size == 0)
        return (hop_bytes){0};
    hop_bytes taken = {reader->rest.data, size};
    reader->rest.data += size;
    reader->rest.size -= size;
    return taken;
}

static inline uint64_t read_number(hop_reader *reader, size_t size)
{
    hop_bytes bytes = hop_read_bytes(reader, size);
    uint64_t value = 0;
    for (size_t i = 0; bytes.size && i < size; i++)
        value = value << 8 | bytes.data[i];
    return value;
}

uint8_t hop_read_u8(hop_reader *reader)
{
    return (uint8_t)read_number(reader, 1);
}

uint16_t hop_read_u16(hop_reader *reader)
{
    return (uint16_t)read_number(reader, 2);
}

uint32_t hop_read_u32(hop_reader *reader)
{
    return (uint32_t)read_number(reader, 4);
}

uint64_t hop_read_u64(hop_reader *reader)
{
    return read_number(reader, 8);
}

int64_t hop_read_i64(hop_reader *reader)
{
    return (int64_t)hop_read_u64(reader);
}

float hop_read_float(hop_reader *reader)
{
    uint32_t bits = hop_read_u32(reader);
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

double hop_read_double(hop_reader *reader)
{
    uint64_t bits = hop_read_u64(reader);
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

hop_bytes hop_read_sized(hop_reader *reader)
{
    return hop_read_bytes(reader, hop_read_u16(reader));
}

hop_bytes hop_read_rest(hop_reader *reader)
{
    return hop_read_bytes(reader, reader->rest.size);
}

uint8_t hop_read_below(hop_reader *reader, unsigned bound)
{
    uint8_t value = hop_read_u8(reader);
    if (value < bound)
        return value;
    reader->failed = true;
    return 0;
}

bool hop_reader_done(const hop_reader *reader)
{
    return !reader->failed && reader->rest.size == 0;
}
