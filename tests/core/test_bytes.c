/* The reader and writer keep to their bounds and to network byte order. */
#include "core/bytes.h"
#include "tests/support/test.h"

TEST(numbers_are_big_endian_and_floats_are_ieee_754)
{
    static const uint8_t expected[] = {1,    2,    3,    4,    5,    6,    7,    0xff, 0xff,
                                       0xff, 0xff, 0xff, 0xff, 0xff, 0xfe, 0x3f, 0xc0, 0,
                                       0,    0xc0, 4,    0,    0,    0,    0,    0,    0};
    uint8_t buffer[sizeof expected];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_write_u8(&writer, 1);
    hop_write_u16(&writer, 0x0203);
    hop_write_u32(&writer, 0x04050607);
    hop_write_i64(&writer, -2);
    hop_write_float(&writer, 1.5F);
    hop_write_double(&writer, -2.5);
    CU_ASSERT(!writer.failed && hop_writer_room(&writer) == 0);
    CU_ASSERT(hop_bytes_equal(hop_written(&writer), (hop_bytes){expected, sizeof expected}));

    hop_reader reader = hop_reader_on(hop_written(&writer));
    ASSERT_EQUAL(hop_read_u8(&reader), 1);
    ASSERT_EQUAL(hop_read_u16(&reader), 0x0203);
    ASSERT_EQUAL(hop_read_u32(&reader), 0x04050607);
    ASSERT_EQUAL(hop_read_i64(&reader), -2);
    ASSERT_EQUAL(hop_read_float(&reader), 1.5);
    CU_ASSERT(!hop_reader_done(&reader));
    ASSERT_EQUAL(hop_read_double(&reader), -2.5);
    CU_ASSERT(hop_reader_done(&reader));
}

TEST(a_writer_that_overflows_writes_nothing_more)
{
    uint8_t buffer[4] = {0};
    hop_writer writer = hop_writer_on(buffer, 3);
    hop_write_u32(&writer, UINT32_MAX);
    hop_write_u8(&writer, 9);
    CU_ASSERT(writer.failed && writer.size == 0 && buffer[0] == 0 && buffer[3] == 0);
}

TEST(a_reader_that_runs_out_gives_zeroes_from_then_on)
{
    hop_reader reader = hop_reader_on((hop_bytes){(const uint8_t[]){1, 2, 3}, 3});
    ASSERT_EQUAL(hop_read_u32(&reader), 0);
    ASSERT_EQUAL(hop_read_u8(&reader), 0);
    ASSERT_EQUAL(hop_read_rest(&reader).size, 0);
    CU_ASSERT(reader.failed && !hop_reader_done(&reader));
}

TEST(a_length_is_never_trusted_or_truncated)
{
    hop_reader reader = hop_reader_on((hop_bytes){(const uint8_t[]){0, 2, 7}, 3});
    CU_ASSERT(hop_read_sized(&reader).size == 0 && reader.failed);

    static uint8_t large[UINT16_MAX + 1], buffer[sizeof large + 2];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_write_sized(&writer, (hop_bytes){large, sizeof large});
    CU_ASSERT(writer.failed);
}

TEST(a_bounded_byte_must_be_below_its_bound)
{
    hop_reader reader = hop_reader_on((hop_bytes){(const uint8_t[]){4, 5}, 2});
    CU_ASSERT(hop_read_below(&reader, 5) == 4 && !reader.failed);
    CU_ASSERT(hop_read_below(&reader, 5) == 0 && reader.failed);
}
