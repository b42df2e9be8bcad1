#include "net/location/database.h"

#include <stdlib.h>
#include <string.h>

#include "core/numeric.h"

#define FIRST_CAPACITY 16

void hop_database_clear(hop_database *database)
{
    free(database->entries);
    *database = (hop_database){0};
}

/* Where the node's entry is, or would go. */
static size_t place_of(const hop_database *database, hop_node_id node)
{
    size_t low = 0, high = database->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (database->entries[middle].record.node < node)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

hop_association *hop_database_entry(const hop_database *database, hop_node_id node)
{
    size_t place = place_of(database, node);
    bool found = place < database->count && database->entries[place].record.node == node;
    return found ? &database->entries[place] : NULL;
}

static bool is_sound(const hop_association *entry)
{
    return !entry->cancelled && !entry->orphaned;
}

hop_association *hop_database_find(const hop_database *database, hop_node_id node)
{
    hop_association *entry = hop_database_entry(database, node);
    return entry && is_sound(entry) ? entry : NULL;
}

static hop_association *insert(hop_database *database, hop_node_id node)
{
    if (database->count == database->capacity) {
        size_t capacity = HOP_MAX(2 * database->capacity, FIRST_CAPACITY);
        hop_association *grown = capacity <= HOP_DATABASE_MAX
                                     ? realloc(database->entries, capacity * sizeof *grown)
                                     : NULL;
        if (!grown)
            return NULL;
        database->entries = grown;
        database->capacity = capacity;
    }
    size_t place = place_of(database, node);
    hop_association *entry = &database->entries[place];
    memmove(entry + 1, entry, (database->count++ - place) * sizeof *entry);
    return entry;
}

bool hop_association_is_current(const hop_association *entry, const hop_node *node)
{
    return is_sound(entry) && hop_node_within(node, entry->heard, HOP_FRAMES_LOCATION_OVERDUE);
}

hop_record_effect hop_database_enter(hop_database *database, hop_node *node,
                                     hop_location_record record, bool is_news,
                                     hop_cluster_id *former)
{
    hop_association *entry = hop_database_entry(database, record.node);
    bool is_current = entry && hop_association_is_current(entry, node);
    if (is_current && entry->record.child == record.child) {
        entry->record = record;
        entry->heard = node->now;
        return HOP_RECORD_CONFIRMED;
    }
    if (!is_news && (is_current || (entry && entry->cancelled)))
        return HOP_RECORD_IGNORED;
    if (!entry)
        entry = insert(database, record.node);
    if (!entry) {
        node->counters[HOP_COUNTER_TABLE_FULL]++;
        return HOP_RECORD_IGNORED;
    }
    bool to_report = is_current && entry->to_report;
    if (is_current)
        *former = entry->record.child;
    *entry = (hop_association){record, .to_report = to_report, .to_copy = true, .heard = node->now};
    return is_current ? HOP_RECORD_MOVED : HOP_RECORD_ADDED;
}

void hop_database_expire(hop_database *database, const hop_node *node)
{
    size_t kept = 0;
    for (size_t i = 0; i < database->count; i++) {
        const hop_association *entry = &database->entries[i];
        int life = is_sound(entry) ? HOP_FRAMES_LOCATION_LIFE : HOP_FRAMES_LOCATION_REMAINS;
        if (hop_node_within(node, entry->heard, life))
            database->entries[kept++] = *entry;
    }
    database->count = kept;
}
