/* The generator is SplitMix64, and each distribution has its moments, within five sigma. */
#include "core/random.h"
#include "tests/support/test.h"

#define DRAWS 100000
#define FIVE_SIGMA(variance) (5 * sqrt((variance) / (double)DRAWS))

TEST(the_first_outputs_from_zero_are_those_of_splitmix64)
{
    hop_random random = {0};
    CU_ASSERT(hop_random_bits(&random) == UINT64_C(0xe220a8397b1dcdaf));
    CU_ASSERT(hop_random_bits(&random) == UINT64_C(0x6e789e6aa1b965f4));
}

TEST(a_stream_depends_on_its_seed_its_purpose_and_its_index)
{
    uint64_t state = hop_random_stream(1, "noise", 2).state;
    CU_ASSERT(state == hop_random_stream(1, "noise", 2).state);
    CU_ASSERT(state != hop_random_stream(2, "noise", 2).state);
    CU_ASSERT(state != hop_random_stream(1, "noisy", 2).state);
    CU_ASSERT(state != hop_random_stream(1, "noise", 3).state);
}

TEST(the_unit_interval_leaves_out_both_ends)
{
    CU_ASSERT(hop_unit_interval(0) > 0 && hop_unit_interval(UINT64_MAX) < 1);
}

TEST(a_die_and_a_coin_are_fair)
{
    hop_random random = hop_random_stream(1, "die", 0);
    double faces[6] = {0}, heads = 0;
    for (int i = 0; i < DRAWS; i++) {
        uint32_t face = hop_random_below(&random, 6);
        REQUIRE(face < 6);
        faces[face]++;
        heads += hop_random_chance(&random, 0.3);
    }
    for (int face = 0; face < 6; face++)
        ASSERT_NEAR(faces[face] / DRAWS, 1 / 6.0, FIVE_SIGMA(5 / 36.0));
    ASSERT_NEAR(heads / DRAWS, 0.3, FIVE_SIGMA(0.21));
}

TEST(normal_and_exponential_draws_have_their_moments)
{
    hop_random random = hop_random_stream(1, "moments", 0);
    double mean = 0, square = 0, fourth = 0, wait = 0;
    for (int i = 0; i < DRAWS; i++) {
        double x = hop_random_normal(&random);
        mean += x / DRAWS;
        square += x * x / DRAWS;
        fourth += x * x * x * x / DRAWS;
        wait += hop_random_exponential(&random, 3) / DRAWS;
    }
    ASSERT_NEAR(mean, 0, FIVE_SIGMA(1));
    ASSERT_NEAR(square, 1, FIVE_SIGMA(2));
    ASSERT_NEAR(fourth, 3, FIVE_SIGMA(96));
    ASSERT_NEAR(wait, 3, FIVE_SIGMA(9));
}

TEST(jitter_spans_a_quarter_either_way)
{
    hop_random random = hop_random_stream(1, "jitter", 0);
    hop_time least = HOP_NEVER, most = 0;
    for (int i = 0; i < DRAWS; i++) {
        hop_time time = hop_random_jitter(&random, 1000);
        least = hop_earlier(least, time);
        most = hop_later(most, time);
    }
    CU_ASSERT(least == 750 && most == 1250);
}
