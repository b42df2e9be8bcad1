/* A hash table of packets, which also keeps them in the order offered. */
#include "lab/results/ledger.h"

static void destroy_entry(hop_entry *entry)
{
    hop_journey_clear(&entry->journey);
    free(entry);
}

void hop_ledger_clear(hop_ledger *ledger)
{
    hop_entry *entry = ledger->oldest;
    HASH_CLEAR(hh, ledger->oldest);
    for (hop_entry *next; entry; entry = next) {
        next = entry->hh.next;
        destroy_entry(entry);
    }
}

static hop_bytes keep(uint8_t *place, hop_bytes bytes)
{
    if (bytes.size)
        memcpy(place, bytes.data, bytes.size);
    return (hop_bytes){place, bytes.size};
}

bool hop_ledger_add(hop_ledger *ledger, const hop_event *offered)
{
    hop_layers layers = offered->layers;
    hop_entry *entry = calloc(1, sizeof *entry + layers.base.size + layers.extra.size);
    if (!entry)
        return false;
    entry->sequence = offered->packet.sequence;
    entry->port = offered->packet.stream.port;
    entry->number = ledger->offered++;
    entry->offered = offered->time;
    entry->delivered = HOP_NEVER;
    entry->layers.base = keep(entry->bytes, layers.base);
    entry->layers.extra = keep(entry->bytes + layers.base.size, layers.extra);
    if (hop_journey_begin(&entry->journey, offered))
        HASH_ADD(hh, ledger->oldest, sequence, sizeof entry->sequence, entry);
    if (HOP_HASH_ADDED(entry))
        return true;
    destroy_entry(entry);
    return false;
}

void hop_ledger_remove_oldest(hop_ledger *ledger)
{
    hop_entry *entry = ledger->oldest;
    HASH_DEL(ledger->oldest, entry);
    destroy_entry(entry);
}

hop_entry *hop_ledger_find(const hop_ledger *ledger, uint16_t sequence)
{
    hop_entry *entry;
    HASH_FIND(hh, ledger->oldest, &sequence, sizeof sequence, entry);
    return entry;
}

uint64_t hop_ledger_awaited_at(const hop_ledger *ledger, hop_time time)
{
    uint64_t awaited = ledger->oldest ? ledger->oldest->number : ledger->offered;
    for (const hop_entry *entry = ledger->oldest; entry; entry = entry->hh.next)
        if (entry->delivered <= time)
            awaited = entry->number + 1;
    return awaited;
}
