/* Names, errors, and conversions of time and level. */
#include "core/counter.h"
#include "core/error.h"
#include "core/numeric.h"
#include "core/slot_plan.h"
#include "tests/support/test.h"

TEST(every_mode_is_found_by_its_name_in_any_case)
{
    hop_mode found;
    for (hop_mode mode = 0; mode < HOP_MODE_COUNT; mode++)
        CU_ASSERT(hop_mode_from_name(hop_mode_name(mode), &found) && found == mode);
    CU_ASSERT(hop_mode_from_name("QPSK-3/4", &found) && found == HOP_MODE_QPSK_3_4);
    CU_ASSERT(!hop_mode_from_name(hop_mode_name(HOP_MODE_COUNT), &found));
}

TEST(no_two_drops_or_counters_share_a_key)
{
    for (hop_drop a = 0; a < HOP_DROP_KINDS; a++)
        for (hop_drop b = 0; b < a; b++)
            CU_ASSERT_STRING_NOT_EQUAL(hop_drop_name(a).key, hop_drop_name(b).key);
    for (hop_counter a = 0; a < HOP_COUNTER_KINDS; a++)
        for (hop_counter b = 0; b < a; b++)
            CU_ASSERT_STRING_NOT_EQUAL(hop_counter_name_of(a).key, hop_counter_name_of(b).key);
}

TEST(an_error_gathers_context_on_its_way_up_and_keeps_its_kind)
{
    hop_error error;
    CU_ASSERT(!hop_fail(&error, HOP_BAD_INPUT, "no node %d", 9));
    CU_ASSERT(!hop_fail_in(&error, "flow %d", 2));
    CU_ASSERT_STRING_EQUAL(error.message, "flow 2: no node 9");
    CU_ASSERT(error.kind == HOP_BAD_INPUT);
    CU_ASSERT(!hop_fail_memory(&error) && error.kind == HOP_FAILED);
    CU_ASSERT(!hop_fail_memory(NULL) && !hop_fail_in(NULL, "nobody listens"));
}

TEST(times_round_to_the_nearest_nanosecond_and_levels_are_of_power)
{
    ASSERT_EQUAL(hop_from_seconds(20.115), 20115 * HOP_MILLISECOND);
    ASSERT_EQUAL(hop_from_seconds(-1.6e-9), -2);
    hop_slot_plan plan = {.slot = HOP_MILLISECOND, .slots_per_frame = 20};
    ASSERT_EQUAL(hop_to_milliseconds(hop_frame_length(&plan)), 20);
    ASSERT_NEAR(hop_from_db(20), 100, 1e-12);
    ASSERT_NEAR(hop_to_db(2), 3.0103, 1e-4);
}
