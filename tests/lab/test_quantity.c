/* Quantities are read as people mean them, or refused. */
#include "core/random.h"
#include "lab/text/quantity.h"
#include "tests/support/test.h"

static double value_of(const char *text, hop_unit unit)
{
    double value;
    return hop_quantity_parse(text, unit, &value, NULL) ? value : NAN;
}

static void refused(const char *text, hop_unit unit, const char *cause)
{
    double value;
    hop_error error = {0};
    CU_ASSERT(!hop_quantity_parse(text, unit, &value, &error));
    ASSERT_CONTAINS(error.message, cause);
}

TEST(a_unit_scales_its_number_and_a_bare_number_is_in_the_base_unit)
{
    ASSERT_EQUAL(value_of("20ms", HOP_UNIT_SECONDS), 0.02);
    ASSERT_EQUAL(value_of("1.5min", HOP_UNIT_SECONDS), 90);
    ASSERT_EQUAL(value_of("+.5e1", HOP_UNIT_SECONDS), 5);
    ASSERT_EQUAL(value_of("0.915GHz", HOP_UNIT_HERTZ), 915e6);
    ASSERT_EQUAL(value_of("1.5km", HOP_UNIT_METRES), 1500);
    ASSERT_EQUAL(value_of("010", HOP_UNIT_NONE), 10);
    ASSERT_NEAR(value_of("1rad", HOP_UNIT_DEGREES), 57.29578, 1e-5);
}

TEST(case_spacing_and_typeset_signs_make_no_difference)
{
    ASSERT_EQUAL(value_of(" 20 MS ", HOP_UNIT_SECONDS), 0.02);
    ASSERT_EQUAL(value_of("915 mhz", HOP_UNIT_HERTZ), 915e6);
    ASSERT_EQUAL(value_of("250M", HOP_UNIT_METRES), 250);
    ASSERT_EQUAL(value_of("\u22125\u202fDB", HOP_UNIT_DECIBELS), -5);
    ASSERT_EQUAL(value_of("30\u00b5s", HOP_UNIT_SECONDS), 30e-6);
    ASSERT_EQUAL(value_of("15\u00b0", HOP_UNIT_DEGREES), 15);
}

TEST(what_could_mean_two_things_is_refused)
{
    refused("915mHz", HOP_UNIT_HERTZ, "millihertz");
    refused("5m", HOP_UNIT_SECONDS, "use ns, us, ms, s, min, h");
    refused("20dBm", HOP_UNIT_DECIBELS, "use dB");
    refused("1,500", HOP_UNIT_METRES, "decimal comma");
    refused("1 500", HOP_UNIT_METRES, "no separator");
    refused("1:30", HOP_UNIT_SECONDS, "no separator");
    refused("3s", HOP_UNIT_NONE, "no unit");
}

TEST(only_finite_decimal_numbers_are_numbers)
{
    static const char *const texts[] = {"", "-", ".", "nan", "inf", "-.inf", "0x10", "+-1", "ms"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        refused(texts[i], HOP_UNIT_SECONDS, "not a decimal number");
    refused("1e308GHz", HOP_UNIT_HERTZ, "too large");
}

TEST(what_is_printed_reads_back)
{
    CU_ASSERT_STRING_EQUAL(hop_quantity_format(30e-6, HOP_UNIT_SECONDS).text, "30 us");
    hop_random random = hop_random_stream(1, "quantities", 0);
    for (int trial = 0; trial < 2000; trial++) {
        hop_unit unit = hop_random_below(&random, HOP_UNIT_BYTES + 1);
        double value = hop_random_normal(&random) * pow(10, hop_random_between(&random, -12, 12));
        ASSERT_NEAR(value_of(hop_quantity_format(value, unit).text, unit) / value, 1, 1e-11);
    }
}
