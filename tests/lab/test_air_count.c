/* The over-the-air test accounts for every burst, however badly it arrives. */
#include "lab/ber/air_count.h"
#include "tests/support/test.h"

#define INTERVAL (4 * HOP_MILLISECOND)

enum { BYTES = 64, BITS = 8 * BYTES, TOTAL = 100 };

static hop_air_count listening_since(hop_time time)
{
    return (hop_air_count){.listening_since = time, .limit = HOP_AIR_BURSTS_MAX};
}

/* Burst 0 starts at 1 s. Every bit of the first `ruined` bytes arrives wrong. */
static void hear(hop_air_count *count, uint32_t number, size_t ruined)
{
    uint8_t bytes[BYTES];
    hop_air_fill((hop_air_label){number, TOTAL, INTERVAL}, bytes, BYTES);
    for (size_t i = 0; i < ruined; i++)
        bytes[i] ^= 0xff;
    hop_modem_report report = {.mode = HOP_MODE_QPSK,
                               .base = {.data = bytes, .size = BYTES, .passed = !ruined}};
    hop_air_count_burst(count, HOP_SECOND + number * INTERVAL, &report);
}

TEST(bursts_missed_before_between_and_after_those_heard_all_count)
{
    hop_air_count count = listening_since(0);
    hear(&count, 10, 0);
    hear(&count, 50, 0);
    CU_ASSERT_FALSE(hop_air_count_is_complete(&count));
    hop_air_count_time(&count, 10 * HOP_SECOND);
    CU_ASSERT(hop_air_count_is_complete(&count));
    ASSERT_EQUAL(count.all.layers.base.all.packets, TOTAL);
    ASSERT_EQUAL(count.all.layers.base.lost, 98);
    ASSERT_EQUAL(count.all.layers.base.all.errors, 49 * BITS);
    ASSERT_EQUAL(count.all.layers.base.heard.errors, 0);
}

TEST(bursts_sent_before_the_receiver_listened_do_not_count)
{
    hop_air_count count = listening_since(HOP_SECOND + 37 * INTERVAL + 1);
    hear(&count, 40, 0);
    ASSERT_EQUAL(count.all.layers.base.all.packets, 3);
}

TEST(a_label_is_read_with_one_of_its_copies_ruined)
{
    hop_air_count count = listening_since(0);
    hear(&count, 0, 8);
    ASSERT_EQUAL(count.all.layers.base.heard.errors, 64);
    ASSERT_EQUAL(count.all.layers.base.lost, 1);
}

TEST(a_burst_whose_label_is_ruined_is_known_by_its_time)
{
    hop_air_count count = listening_since(0);
    hear(&count, 0, 0);
    hear(&count, 7, 20);
    ASSERT_EQUAL(count.all.layers.base.all.packets, 8);
    ASSERT_EQUAL(count.all.layers.base.heard.errors, 160);
}

TEST(neither_a_stranger_nor_a_repeat_counts_as_a_packet)
{
    hop_air_count count = listening_since(0);
    hear(&count, 0, BYTES);
    CU_ASSERT_FALSE(count.found);
    hear(&count, 0, 0);
    hear(&count, 0, 0);
    ASSERT_EQUAL(count.all.layers.base.all.packets, 1);
    ASSERT_EQUAL(count.all.others, 2);
}

TEST(a_limit_ends_the_count_early)
{
    hop_air_count count = listening_since(0);
    count.limit = 5;
    hear(&count, 1, 0);
    hear(&count, 9, 0);
    CU_ASSERT(hop_air_count_is_complete(&count));
    ASSERT_EQUAL(count.all.layers.base.all.packets, 5);
}
