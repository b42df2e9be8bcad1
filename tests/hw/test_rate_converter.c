/* Tones through the rate converter, against the same tones computed at the other rate. */
#include <string.h>

#include "core/numeric.h"
#include "hw/rate_converter.h"
#include "tests/support/test.h"

enum { NARROW = 3000, MOST = 32 * NARROW, EDGE = 100 };

static const double ratios[] = {1, 1.024, 1.2, 4, 10, 30.72};
static float complex in[MOST], out[MOST];
static size_t made;

static void collect(void *context, const float complex *samples, size_t count)
{
    (void)context;
    REQUIRE(made + count <= MOST);
    memcpy(out + made, samples, count * sizeof *samples);
    made += count;
}

static size_t fill_tone(double count, double cycles, double dc)
{
    for (size_t i = 0; i < (size_t)count; i++)
        in[i] = cexp(2 * M_PI * I * cycles * i) + dc;
    return (size_t)count;
}

static void convert(hop_rate_direction direction, hop_tuning tuning, size_t count, size_t piece)
{
    made = 0;
    hop_rate_converter *converter = hop_rate_converter_create(direction, tuning, collect, NULL);
    REQUIRE(converter);
    for (size_t done = 0; done < count; done += piece)
        hop_rate_converter_execute(converter, in + done, HOP_MIN(piece, count - done));
    hop_rate_converter_pad(converter, hop_rate_converter_lookahead(converter));
    hop_rate_converter_destroy(converter);
}

/* Over the second half of the output, short of its edge. */
static double error_db(double amplitude, double cycles)
{
    double energy = 0;
    size_t first = made / 2, end = made - made * EDGE / NARROW;
    for (size_t i = first; i < end; i++)
        energy += pow(cabs(out[i] - amplitude * cexp(2 * M_PI * I * cycles * i)), 2);
    return hop_to_db(energy / (double)(end - first) + 1e-20);
}

TEST(a_tone_goes_up_to_its_offset_with_no_delay_or_image)
{
    for (size_t i = 0; i < HOP_COUNT(ratios); i++) {
        convert(HOP_CONVERT_UP, (hop_tuning){ratios[i], -0.1}, fill_tone(NARROW, 0.35, 0), 777);
        ASSERT_NEAR(made, NARROW * ratios[i], 1);
        ASSERT_RANGE(error_db(1, 0.35 / ratios[i] - 0.1), -200, -58);
    }
}

TEST(a_tone_comes_down_with_no_delay_in_pieces_of_any_size)
{
    for (size_t i = 0; i < HOP_COUNT(ratios); i++) {
        size_t count = fill_tone(NARROW * ratios[i], -0.35 / ratios[i], 0);
        for (size_t piece = 1; piece < MOST; piece *= 41) {
            convert(HOP_CONVERT_DOWN, (hop_tuning){ratios[i], 0}, count, piece);
            ASSERT_NEAR(made, NARROW, 1);
            ASSERT_RANGE(error_db(1, -0.35), -200, -58);
        }
    }
}

TEST(nothing_beyond_the_modems_band_aliases_in)
{
    for (int hundredths = 51; hundredths < 215; hundredths += 3) {
        size_t count = fill_tone(NARROW * 4.3, hundredths / 100.0 / 4.3, 0);
        convert(HOP_CONVERT_DOWN, (hop_tuning){4.3, 0}, count, MOST);
        ASSERT_RANGE(error_db(0, 0), -200, -68);
    }
}

TEST(a_dc_spike_inside_the_channel_is_removed_even_after_damage)
{
    size_t count = fill_tone(NARROW * 4, 0.05 + 0.2 / 4, 10);
    in[500] = NAN;
    in[900] = INFINITY;
    in[1300] = 1e14f;
    convert(HOP_CONVERT_DOWN, (hop_tuning){4, 0.05}, count, 1000);
    ASSERT_RANGE(error_db(1, 0.2), -200, -40);
}
