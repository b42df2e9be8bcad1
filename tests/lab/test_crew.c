/* Sharing a block's jobs among the cores. */
#include "lab/run/crew.h"
#include "tests/support/test.h"

enum { JOBS = 7, ROUNDS = 500 };

static void count(void *counts, size_t index)
{
    ((int *)counts)[index]++;
}

TEST(every_job_is_done_once_by_the_time_a_round_returns)
{
    int counts[JOBS] = {0};
    hop_crew *crew = hop_crew_create(count, counts, JOBS);
    REQUIRE(crew);
    int wrong = 0;
    for (int round = 1; round <= ROUNDS; round++) {
        hop_crew_run(crew);
        for (int job = 0; job < JOBS; job++)
            wrong += counts[job] != round;
    }
    ASSERT_EQUAL(wrong, 0);
    hop_crew_destroy(crew);
}
