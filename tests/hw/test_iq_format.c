/* Sample formats, against bytes worked out by hand. */
#include <string.h>

#include "hw/iq_format.h"
#include "tests/support/test.h"

static void assert_stored(const char *name, float complex sample, const char *expected)
{
    hop_iq_format format;
    REQUIRE(hop_iq_format_from_name(name, &format));
    uint8_t bytes[HOP_IQ_SAMPLE_BYTES_MAX];
    hop_iq_encode(format, &sample, 1, bytes, 1);
    ASSERT_EQUAL(memcmp(bytes, expected, hop_iq_sample_bytes(format)), 0);
}

TEST(parts_are_stored_real_first_in_the_named_byte_order)
{
    assert_stored("ci16", 0.5f - 0.25f * I, "\x00\x40\x00\xe0");
    assert_stored("ci16_be", 0.5f - 0.25f * I, "\x40\x00\xe0\x00");
    assert_stored("cf32_be", 1 - 2 * I, "\x3f\x80\x00\x00\xc0\x00\x00\x00");
}

TEST(integers_clip_rather_than_wrap)
{
    assert_stored("ci8", 3 - 3 * I, "\x7f\x80");
    assert_stored("cu8", 3 - 3 * I, "\xff\x00");
    assert_stored("ci32_be", 3 - 3 * I, "\x7f\xff\xff\xff\x80\x00\x00\x00");
}
