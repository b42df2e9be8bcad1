/*
 * The bounds-checked reader and writer behind every wire format. Numbers are big-endian.
 * Running past the end sets `failed`, which sticks, so a caller checks once, after the last field.
 */
#ifndef CORE_BYTES_H
#define CORE_BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Bytes that belong to someone else. In a message they last only for the call that carries it. */
typedef struct {
    const uint8_t *data;
    size_t size;
} hop_bytes;

typedef struct {
    uint8_t *data;
    size_t capacity;
    size_t size;
    bool failed;
} hop_writer;

typedef struct {
    hop_bytes rest;
    bool failed;
} hop_reader;

bool hop_bytes_equal(hop_bytes a, hop_bytes b);

hop_writer hop_writer_on(uint8_t *buffer, size_t capacity);
hop_bytes hop_written(const hop_writer *writer);
size_t hop_writer_room(const hop_writer *writer);
void hop_write_u8(hop_writer *writer, uint8_t value);
void hop_write_u16(hop_writer *writer, uint16_t value);
void hop_write_u32(hop_writer *writer, uint32_t value);
void hop_write_u64(hop_writer *writer, uint64_t value);
void hop_write_i64(hop_writer *writer, int64_t value);
void hop_write_float(hop_writer *writer, float value);
void hop_write_double(hop_writer *writer, double value);
void hop_write_bytes(hop_writer *writer, hop_bytes bytes);
/* A 16-bit length, then the bytes. */
void hop_write_sized(hop_writer *writer, hop_bytes bytes);

/* After a failure every read gives zero, or no bytes. */
hop_reader hop_reader_on(hop_bytes bytes);
uint8_t hop_read_u8(hop_reader *reader);
uint16_t hop_read_u16(hop_reader *reader);
uint32_t hop_read_u32(hop_reader *reader);
uint64_t hop_read_u64(hop_reader *reader);
int64_t hop_read_i64(hop_reader *reader);
float hop_read_float(hop_reader *reader);
double hop_read_double(hop_reader *reader);
hop_bytes hop_read_bytes(hop_reader *reader, size_t size);
hop_bytes hop_read_sized(hop_reader *reader);
hop_bytes hop_read_rest(hop_reader *reader);
/* One byte that must be below the bound: a count, or a member of an enumeration. */
uint8_t hop_read_below(hop_reader *reader, unsigned bound);
/* Whether everything was read, and nothing more. */
bool hop_reader_done(const hop_reader *reader);

#endif
