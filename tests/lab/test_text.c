/* Text comes out the same however it was saved, and slips find their word. */
#include <string.h>

#include "core/random.h"
#include "lab/text/nearest.h"
#include "lab/text/text_file.h"
#include "tests/support/test.h"

#define BYTES(literal) ((hop_bytes){(const uint8_t *)(literal), sizeof(literal) - 1})

static void decodes_to(hop_bytes bytes, const char *expected)
{
    char *text = hop_text_decode("t", bytes, NULL);
    REQUIRE(text);
    CU_ASSERT_STRING_EQUAL(text, expected);
    free(text);
}

TEST(every_unicode_encoding_gives_the_same_text_with_or_without_its_mark)
{
    decodes_to(BYTES("\xef\xbb\xbfx\xc3\xa9"), "x\u00e9\n");
    decodes_to(BYTES("\xff\xfex\0\xe9\0"), "x\u00e9\n");
    decodes_to(BYTES("\xfe\xff\0x\0\xe9"), "x\u00e9\n");
    decodes_to(BYTES("x\0\xe9\0"), "x\u00e9\n");
    decodes_to(BYTES("\0x\0\xe9"), "x\u00e9\n");
    decodes_to(BYTES("\xff\xfe\0\0x\0\0\0"), "x\n");
    decodes_to(BYTES("\0\0\0x"), "x\n");
    decodes_to(BYTES("\xff\xfe\x3d\xd8\xe1\xdc"), "\U0001F4E1\n");
    decodes_to((hop_bytes){0}, "");
}

TEST(every_kind_of_line_end_becomes_a_newline)
{
    decodes_to(BYTES("p\r\nq\rr\n\r\ns\x1a"), "p\nq\nr\n\ns\n");
}

TEST(bytes_that_are_not_utf8_are_marked_and_take_no_neighbour_with_them)
{
    decodes_to(BYTES("#\xe9\nx"), "#\ufffd\nx\n");
    decodes_to(BYTES("\xc0\xaf\xe2\x82"), "\ufffd\ufffd\ufffd\ufffd\n");
    CU_ASSERT(hop_text_is_sound("\u00e9") && !hop_text_is_sound("x\ufffd"));
}

TEST(what_is_not_text_is_refused_with_the_cause)
{
    hop_error error;
    CU_ASSERT(!hop_text_decode("t", BYTES("RIFF\0\0"), &error));
    ASSERT_CONTAINS(error.message, "not a text file");
    CU_ASSERT(!hop_text_decode("t", BYTES("\xff\xfex\0\n\0y"), &error));
    ASSERT_CONTAINS(error.message, "t:2: the file starts as UTF-16LE");
    CU_ASSERT(!hop_text_read(SOURCE_DIR, 100, &error));
    ASSERT_CONTAINS(error.message, "directory");
    CU_ASSERT(!hop_text_read("/dev/zero", 1 << 20, &error));
    ASSERT_CONTAINS(error.message, "limit of 1 MiB");
}

TEST(decoding_twice_changes_nothing_more)
{
    hop_random random = hop_random_stream(1, "text", 0);
    for (int trial = 0; trial < 2000; trial++) {
        uint8_t noise[24];
        for (size_t i = 0; i < sizeof noise; i++)
            noise[i] = (uint8_t)(1 + hop_random_below(&random, 255));
        char *once = hop_text_decode("t", (hop_bytes){noise, sizeof noise}, NULL);
        REQUIRE(once);
        decodes_to((hop_bytes){(const uint8_t *)once, strlen(once)}, once);
        free(once);
    }
}

static const char *nearest_to(const char *typed)
{
    static const char *const words[] = {"start", "stop", "warning_snr", "to"};
    hop_nearest nearest = {.typed = typed};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        hop_nearest_offer(&nearest, words[i]);
    return nearest.best ? nearest.best : "none";
}

TEST(a_slip_finds_its_word_and_a_stranger_finds_none)
{
    CU_ASSERT_STRING_EQUAL(nearest_to("sotp"), "stop");
    CU_ASSERT_STRING_EQUAL(nearest_to("STRT"), "start");
    CU_ASSERT_STRING_EQUAL(nearest_to("snr"), "warning_snr");
    CU_ASSERT_STRING_EQUAL(nearest_to("bandwidth"), "none");
}
