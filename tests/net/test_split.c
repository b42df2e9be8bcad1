#include "core/numeric.h"
#include "core/random.h"
#include "net/cluster/hierarchy/split.h"
#include "tests/support/test.h"

static void connect_pair(hop_children *adjacent, size_t a, size_t b)
{
    adjacent[a] |= hop_child(b);
    adjacent[b] |= hop_child(a);
}

static bool is_connected(const hop_children *adjacent, hop_children set)
{
    hop_children reached = set & -set;
    for (size_t round = 0; round < (size_t)hop_children_count(set); round++)
        for (size_t i = 0; i < HOP_CHILDREN_MAX; i++)
            reached |= reached & hop_child(i) ? adjacent[i] & set : 0;
    return set && reached == set;
}

/* Uniform in a unit square, with a range of 0.45. */
static hop_children random_cluster(hop_random *random, size_t count, hop_children *adjacent)
{
    hop_children whole = hop_child(count) - 1;
    do {
        double x[HOP_CHILDREN_MAX], y[HOP_CHILDREN_MAX];
        for (size_t a = 0; a < count; a++) {
            x[a] = hop_random_between(random, 0, 1);
            y[a] = hop_random_between(random, 0, 1);
            adjacent[a] = 0;
            for (size_t b = 0; b < a; b++)
                if (hypot(x[a] - x[b], y[a] - y[b]) <= 0.45)
                    connect_pair(adjacent, a, b);
        }
    } while (!is_connected(adjacent, whole));
    return whole;
}

static bool is_even(hop_children part, hop_children whole)
{
    return abs(2 * hop_children_count(part) - hop_children_count(whole)) <= 1;
}

TEST(a_chain_is_cut_in_the_middle_from_any_start)
{
    hop_children adjacent[HOP_CHILDREN_MAX] = {0};
    for (size_t i = 1; i < HOP_CHILDREN_MAX; i++)
        connect_pair(adjacent, i - 1, i);
    for (size_t start = 0; start < HOP_CHILDREN_MAX; start++) {
        hop_children part = hop_split_from(adjacent, UINT64_MAX, start);
        CU_ASSERT(part == UINT32_MAX || ~part == UINT32_MAX);
    }
}

TEST(a_star_can_lose_only_one_point)
{
    hop_children adjacent[HOP_CHILDREN_MAX] = {0};
    for (size_t i = 1; i < 7; i++)
        connect_pair(adjacent, 0, i);
    hop_children part = hop_split(adjacent, 0x7f);
    ASSERT_EQUAL(hop_children_count(part), part & 1 ? 6 : 1);
}

TEST(both_parts_are_connected_and_nine_times_in_ten_even_as_the_paper_found)
{
    enum { TRIALS = 1000 };
    hop_random random = hop_random_stream(1, "split", 0);
    int even_from_one = 0, even_from_best = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        hop_children adjacent[HOP_CHILDREN_MAX] = {0};
        uint32_t count = 7 + hop_random_below(&random, 14);
        hop_children whole = random_cluster(&random, count, adjacent);
        hop_children parts[] = {hop_split_from(adjacent, whole, hop_random_below(&random, count)),
                                hop_split(adjacent, whole)};
        for (size_t i = 0; i < HOP_COUNT(parts); i++)
            CU_ASSERT(is_connected(adjacent, parts[i]) && is_connected(adjacent, whole ^ parts[i]));
        even_from_one += is_even(parts[0], whole);
        even_from_best += is_even(parts[1], whole);
    }
    ASSERT_RANGE(even_from_one, 0.9 * TRIALS, TRIALS);
    ASSERT_RANGE(even_from_best, even_from_one, TRIALS);
}
