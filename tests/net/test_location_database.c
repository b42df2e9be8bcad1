/* The parts of location management that need no network: its messages, and one database. */
#include "net/location/database.h"
#include "net/route/hierarchy/post.h"
#include "tests/support/test.h"

#define NODE 7
#define NEWS true
#define REFRESH false

typedef struct {
    hop_node node;
    hop_database database;
    hop_cluster_id former;
} manager;

static hop_record_effect tell(manager *m, hop_cluster_id child, bool is_news)
{
    return hop_database_enter(&m->database, &m->node, (hop_location_record){NODE, child, 0},
                              is_news, &m->former);
}

static void wait_frames(manager *m, int frames)
{
    m->node.now = hop_node_after(&m->node, frames);
    hop_database_expire(&m->database, &m->node);
}

TEST(news_moves_a_pointer_and_names_the_child_to_cancel)
{
    manager m = {.node.frame = 1};
    ASSERT_EQUAL(tell(&m, 10, NEWS), HOP_RECORD_ADDED);
    ASSERT_EQUAL(tell(&m, 10, NEWS), HOP_RECORD_CONFIRMED);
    ASSERT_EQUAL(tell(&m, 20, NEWS), HOP_RECORD_MOVED);
    ASSERT_EQUAL(m.former, 10);
    hop_database_clear(&m.database);
}

TEST(a_refresh_takes_a_pointer_only_from_a_child_that_has_fallen_silent)
{
    manager m = {.node.frame = 1};
    tell(&m, 10, NEWS);
    wait_frames(&m, HOP_FRAMES_LOCATION_OVERDUE - 1);
    ASSERT_EQUAL(tell(&m, 20, REFRESH), HOP_RECORD_IGNORED);
    wait_frames(&m, 1);
    ASSERT_EQUAL(tell(&m, 20, REFRESH), HOP_RECORD_ADDED);
    hop_database_clear(&m.database);
}

TEST(an_entry_lasts_while_it_is_refreshed_and_then_expires)
{
    manager m = {.node.frame = 1};
    for (int i = 0; i < 3; i++) {
        tell(&m, 10, REFRESH);
        wait_frames(&m, HOP_FRAMES_LOCATION_LIFE - 1);
        CU_ASSERT_PTR_NOT_NULL(hop_database_find(&m.database, NODE));
    }
    wait_frames(&m, 1);
    ASSERT_EQUAL(m.database.count, 0);
    hop_database_clear(&m.database);
}

TEST(only_news_brings_back_a_cancelled_entry)
{
    manager m = {.node.frame = 1};
    tell(&m, 10, NEWS);
    REQUIRE(m.database.count == 1);
    m.database.entries[0].cancelled = true;
    ASSERT_EQUAL(tell(&m, 10, REFRESH), HOP_RECORD_IGNORED);
    CU_ASSERT_PTR_NULL(hop_database_find(&m.database, NODE));
    ASSERT_EQUAL(tell(&m, 10, NEWS), HOP_RECORD_ADDED);
    hop_database_clear(&m.database);
}

TEST(a_full_database_counts_what_it_refuses_and_keeps_the_rest)
{
    manager m = {.node.frame = 1};
    for (hop_node_id id = 0; id <= HOP_DATABASE_MAX; id++)
        hop_database_enter(&m.database, &m.node, (hop_location_record){.node = id}, NEWS,
                           &m.former);
    ASSERT_EQUAL(m.node.counters[HOP_COUNTER_TABLE_FULL], 1);
    for (hop_node_id id = 0; id <= HOP_DATABASE_MAX; id++)
        ASSERT_EQUAL(hop_database_find(&m.database, id) != NULL, id < HOP_DATABASE_MAX);
    hop_database_clear(&m.database);
}

TEST(any_roster_fits_a_letter_and_reads_back)
{
    hop_random random = hop_random_stream(1, "rosters", 0);
    for (uint32_t children = 1; children < 200; children++) {
        hop_roster sent = {HOP_LOCATION_COPY, 3, 900, .count = HOP_ROSTER_MAX}, read;
        for (size_t i = 0; i < sent.count; i++)
            sent.records[i] =
                (hop_location_record){(hop_node_id)hop_random_below(&random, 65001),
                                      (uint16_t)hop_random_below(&random, children), 2};
        uint8_t buffer[HOP_LETTER_MAX];
        hop_writer writer = hop_writer_on(buffer, sizeof buffer);
        hop_roster_encode(&writer, &sent);
        REQUIRE(!writer.failed && hop_roster_decode(hop_written(&writer), &read));
        REQUIRE(read.count == sent.count);
        for (size_t i = 0; i < sent.count; i++) {
            ASSERT_EQUAL(read.records[i].node, sent.records[i].node);
            ASSERT_EQUAL(read.records[i].child, sent.records[i].child);
        }
        if (children == 1)
            ASSERT_EQUAL(writer.size, 4 + 4 + 2 * HOP_ROSTER_MAX);
        CU_ASSERT_FALSE(hop_roster_decode((hop_bytes){buffer, writer.size - 1}, &read));
    }
}

TEST(a_roster_that_claims_too_many_records_is_refused)
{
    uint8_t bytes[8 + 2 * (HOP_ROSTER_MAX + 1)] = {HOP_LOCATION_UPDATE,
                                                   1, [7] = HOP_ROSTER_MAX + 1};
    hop_roster roster;
    CU_ASSERT_FALSE(hop_roster_decode((hop_bytes){bytes, sizeof bytes}, &roster));
}

TEST(a_query_reads_back_whole_or_not_at_all)
{
    hop_location_query sent = {HOP_LOCATION_DESCEND, 500, 1, 3, 2, {3, {4, 5, 6, 7}}}, read;
    uint8_t buffer[HOP_CONTROL_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_location_query_encode(&writer, &sent);
    REQUIRE(hop_location_query_decode(hop_written(&writer), &read));
    CU_ASSERT(read.target == 500 && read.level == 1 && read.summit == 3 && read.roaming_level == 2);
    CU_ASSERT(hop_address_equal(&read.asker, &sent.asker));
    for (size_t size = 0; size < writer.size; size++)
        CU_ASSERT_FALSE(hop_location_query_decode((hop_bytes){buffer, size}, &read));
}
