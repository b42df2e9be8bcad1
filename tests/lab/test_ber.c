/* Theory against published figures, and intervals against their promised coverage. */
#include "core/numeric.h"
#include "core/random.h"
#include "lab/ber/interval.h"
#include "lab/ber/limit.h"
#include "lab/ber/theory.h"
#include "tests/support/test.h"

static double limit_db(unsigned symbol_bits, double theta_degrees, unsigned carrier, double bits)
{
    return hop_capacity_limit_db(&(hop_coded_layer){symbol_bits, theta_degrees, carrier, bits, 1});
}

TEST(capacity_limits_follow_the_binary_channel)
{
    const double half_rate_eb_n0_db = 0.187, bpsk_db = half_rate_eb_n0_db - hop_to_db(2);
    ASSERT_NEAR(limit_db(1, 0, HOP_ALL_BITS, 0.5), bpsk_db, 0.002);
    ASSERT_NEAR(limit_db(2, 0, HOP_ALL_BITS, 1), half_rate_eb_n0_db, 0.002);
    ASSERT_NEAR(limit_db(3, 0, HOP_QUADRANT_BITS, 1), half_rate_eb_n0_db, 0.002);
    ASSERT_NEAR(limit_db(3, 15, HOP_THIRD_BIT, 0.5), bpsk_db - 2 * hop_to_db(sin(M_PI / 12)),
                0.002);
}

/* From h(Y) - h(Y | quadrant), integrated over the received plane with NumPy. */
TEST(merged_limits_match_an_independent_calculation)
{
    ASSERT_NEAR(limit_db(3, 22.5, HOP_QUADRANT_BITS, 1), 1.669, 0.002);
    ASSERT_NEAR(limit_db(3, 15, HOP_QUADRANT_BITS, 1), 0.816, 0.002);
    ASSERT_NEAR(limit_db(3, 12, HOP_QUADRANT_BITS, 1), 0.584, 0.002);
}

TEST(the_finite_length_bound_crosses_one_percent_where_an_independent_calculation_does)
{
    hop_coded_layer qpsk = {2, 0, HOP_ALL_BITS, 2048, 2048};
    hop_coded_layer base = {3, 15, HOP_QUADRANT_BITS, 2048, 2048};
    ASSERT_RANGE(0.01, hop_finite_length_per(&qpsk, 0.58), hop_finite_length_per(&qpsk, 0.54));
    ASSERT_RANGE(0.01, hop_finite_length_per(&base, 1.22), hop_finite_length_per(&base, 1.18));
    ASSERT_EQUAL(hop_finite_length_per(&base, 100), 0);
    ASSERT_EQUAL(hop_finite_length_per(&base, -100), 1);
}

TEST(one_symbol_is_lost_as_the_circuit_paper_says)
{
    ASSERT_NEAR(hop_uncoded_per(HOP_MODE_8PSK, 3, 13.55), 1e-2, 1e-4);
    ASSERT_NEAR(hop_uncoded_per(HOP_MODE_QPSK, 2, 13.55), 2e-6, 1e-7);
    ASSERT_NEAR(hop_uncoded_per(HOP_MODE_BPSK, 1, 0), erfc(1) / 2, 1e-6);
}

TEST(a_share_gets_wilsons_interval)
{
    hop_estimate some = hop_estimate_share(10, 100), none = hop_estimate_share(0, 100);
    ASSERT_NEAR(some.low, 0.0552, 1e-4);
    ASSERT_NEAR(some.high, 0.1744, 1e-4);
    ASSERT_EQUAL(none.low, 0);
    ASSERT_NEAR(none.high, 0.0370, 1e-4);
}

/* How often the interval holds the truth, when a spoilt packet loses each bit by chance. */
static double coverage(double spoilt_share, double bit_chance)
{
    enum { RUNS = 400, PACKETS = 200, BITS = 64 };
    hop_random random = hop_random_stream(1, "coverage", 0);
    double truth = spoilt_share * bit_chance, covered = 0;
    for (int run = 0; run < RUNS; run++) {
        hop_tally tally = {0};
        for (int packet = 0; packet < PACKETS; packet++) {
            bool spoilt = hop_random_chance(&random, spoilt_share);
            uint64_t errors = 0;
            for (int bit = 0; spoilt && bit < BITS; bit++)
                errors += hop_random_chance(&random, bit_chance);
            hop_tally_count(&tally, BITS, errors);
        }
        hop_estimate rate = hop_estimate_bits(&tally);
        covered += rate.low <= truth && truth <= rate.high;
    }
    return covered / RUNS;
}

TEST(bit_intervals_hold_the_truth_whether_errors_cluster_or_not)
{
    ASSERT_RANGE(coverage(1, 0.01), 0.92, 0.98);
    ASSERT_RANGE(coverage(0.05, 0.3), 0.92, 0.98);
    ASSERT_RANGE(coverage(0.005, 0.3), 0.92, 1);
}
