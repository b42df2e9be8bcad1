#include "net/backbone/sources.h"

#include <stdlib.h>
#include <string.h>

static const hop_wire_gateway no_gateway = {.via = HOP_NOBODY};

void hop_sources_clear(hop_sources *table)
{
    free(table->index);
    free(table->entries);
    *table = (hop_sources){0};
}

/* The id's key, or the free one that it would take. */
static hop_source_key *key_of(const hop_sources *table, hop_node_id id)
{
    size_t mask = 2 * table->capacity - 1;
    size_t at = (id * 40503U >> 5) & mask;
    while (table->index[at].place && table->index[at].id != id)
        at = (at + 1) & mask;
    return &table->index[at];
}

hop_source *hop_sources_find(const hop_sources *table, hop_node_id id)
{
    size_t place = table->entries ? key_of(table, id)->place : 0;
    return place ? &table->entries[place - 1] : NULL;
}

static void index_entry(hop_sources *table, size_t place)
{
    hop_node_id id = table->entries[place].message.source;
    *key_of(table, id) = (hop_source_key){id, (uint16_t)(place + 1)};
}

static void index_all(hop_sources *table)
{
    memset(table->index, 0, 2 * table->capacity * sizeof *table->index);
    for (size_t place = 0; place < table->count; place++)
        index_entry(table, place);
}

static bool grow(hop_sources *table)
{
    size_t capacity = table->capacity ? 2 * table->capacity : 16;
    if (capacity > HOP_SOURCES_MAX)
        return false;
    hop_source *entries = calloc(capacity, sizeof *entries);
    hop_source_key *index = calloc(2 * capacity, sizeof *index);
    if (!entries || !index) {
        free(entries);
        free(index);
        return false;
    }
    if (table->entries)
        memcpy(entries, table->entries, table->count * sizeof *entries);
    free(table->entries);
    free(table->index);
    table->entries = entries;
    table->index = index;
    table->capacity = capacity;
    index_all(table);
    return true;
}

static hop_source *insert(hop_sources *table, hop_node_id id)
{
    if ((!table->entries || table->count == table->capacity) && !grow(table))
        return NULL;
    table->entries[table->count] = (hop_source){.message.source = id,
                                                .heard = HOP_LONG_AGO,
                                                .primary = no_gateway,
                                                .secondary = no_gateway};
    index_entry(table, table->count);
    return &table->entries[table->count++];
}

static int sequence_after(uint8_t sequence, uint8_t other)
{
    return (int8_t)(uint8_t)(sequence - other);
}

bool hop_gateway_is_fresh(const hop_node *node, const hop_wire_gateway *gateway)
{
    return gateway->via != HOP_NOBODY && hop_node_within(node, gateway->heard, HOP_FRAMES_STALE);
}

/* A later message beats a shorter way, which may since have broken. */
static bool beats(const hop_node *node, const hop_wire_gateway *new, const hop_wire_gateway *old)
{
    int later = sequence_after(new->sequence, old->sequence);
    return !hop_gateway_is_fresh(node, old) || later > 0 || (later == 0 && new->hops < old->hops);
}

static void note_gateway(const hop_node *node, hop_source *source, hop_wire_gateway gateway)
{
    if (gateway.via == source->primary.via) {
        source->primary = gateway;
    } else if (beats(node, &gateway, &source->primary)) {
        source->secondary = source->primary;
        source->primary = gateway;
    } else if (gateway.via == source->secondary.via || beats(node, &gateway, &source->secondary)) {
        source->secondary = gateway;
    }
}

hop_wire_effect hop_sources_hear(hop_sources *table, hop_node *node,
                                 const hop_wire_message *message, hop_node_id via, uint8_t hops)
{
    hop_source *source = hop_sources_find(table, message->source);
    if (!source && !(source = insert(table, message->source))) {
        node->counters[HOP_COUNTER_TABLE_FULL]++;
        return HOP_WIRE_DUPLICATE;
    }
    /* A source that has restarted, or been away, may be at any number. */
    int later = sequence_after(message->sequence, source->message.sequence);
    if (source->heard == HOP_LONG_AGO ||
        (later < 0 && !hop_node_within(node, source->heard, HOP_FRAMES_STALE))) {
        source->primary = source->secondary = no_gateway;
        later = 1;
    }
    if (later < 0)
        return HOP_WIRE_DUPLICATE;
    if (later > 0 || hops <= source->hops + 1 || !hop_gateway_is_fresh(node, &source->primary))
        note_gateway(node, source, (hop_wire_gateway){via, hops, message->sequence, node->now});

    bool vouched_for = source->doubted && (later > 0 || hops == 1);
    if (later == 0 && hops >= source->hops && !vouched_for)
        return HOP_WIRE_DUPLICATE;
    bool is_news = vouched_for || !hop_wire_same_backbone(message, &source->message);
    source->message = *message;
    source->heard = node->now;
    source->hops = hops;
    source->doubted &= !vouched_for;
    return is_news ? HOP_WIRE_NEWS : HOP_WIRE_REFRESH;
}

void hop_source_lose_gateway(hop_source *source, hop_node_id via)
{
    if (source->primary.via == via)
        source->primary = source->secondary;
    else if (source->secondary.via != via)
        return;
    source->secondary = no_gateway;
}

void hop_sources_lose_gateway(hop_sources *table, hop_node_id via)
{
    for (size_t i = 0; i < table->count; i++)
        hop_source_lose_gateway(&table->entries[i], via);
}

bool hop_sources_age(hop_sources *table, const hop_node *node)
{
    bool lost_black = false;
    size_t kept = 0;
    for (size_t i = 0; i < table->count; i++) {
        const hop_source *source = &table->entries[i];
        bool black = source->message.colour == HOP_BLACK;
        if (hop_node_within(node, source->heard, black ? HOP_FRAMES_BLACK_KNOWN : HOP_FRAMES_STALE))
            table->entries[kept++] = *source;
        else
            lost_black |= black;
    }
    if (kept < table->count) {
        table->count = kept;
        index_all(table);
    }
    return lost_black;
}
