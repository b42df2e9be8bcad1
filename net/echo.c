#include "net/echo.h"

#include <stdlib.h>
#include <utlist.h>

typedef struct hop_echo {
    struct hop_echo *prev, *next;
    hop_packet_id key;
    hop_awaited awaited;
    hop_time retry_at;
    hop_send retry;
    uint8_t bytes[];
} echo;

void hop_awaited_add(hop_awaited *awaited, hop_node_id node)
{
    if (awaited->count < HOP_AWAITED_MAX)
        awaited->nodes[awaited->count++] = node;
}

void hop_echoes_await(hop_echoes *echoes, hop_node *node, hop_packet_id key,
                      const hop_awaited *awaited, const hop_send *retry)
{
    if (awaited->count == 0)
        return;
    size_t size = retry->layers.base.size + retry->layers.extra.size;
    echo *entry = echoes->count < HOP_ECHOES_MAX ? malloc(sizeof *entry + size) : NULL;
    if (!entry) {
        node->counters[HOP_COUNTER_TABLE_FULL]++;
        return;
    }
    *entry = (echo){.key = key,
                    .awaited = *awaited,
                    .retry_at = hop_node_wake(
                        node, hop_node_after(node, hop_node_for_crowd(node, HOP_FRAMES_ECHO))),
                    .retry = *retry};
    entry->retry.layers = hop_layers_copy(entry->bytes, retry->layers);
    DL_APPEND(echoes->first, entry);
    echoes->count++;
}

static void forget(hop_echoes *echoes, echo *entry)
{
    DL_DELETE(echoes->first, entry);
    echoes->count--;
    free(entry);
}

void hop_echoes_hear(hop_echoes *echoes, hop_packet_id key, hop_node_id from)
{
    echo *entry = echoes->first;
    while (entry && !hop_packet_id_equal(entry->key, key))
        entry = entry->next;
    if (!entry)
        return;
    hop_awaited *awaited = &entry->awaited;
    for (size_t i = 0; i < awaited->count; i++)
        if (awaited->nodes[i] == from)
            awaited->nodes[i] = awaited->nodes[--awaited->count];
    if (awaited->count == 0)
        forget(echoes, entry);
}

unsigned hop_echoes_tick(hop_echoes *echoes, hop_node *node)
{
    unsigned sent = 0;
    echo *entry, *next;
    DL_FOREACH_SAFE(echoes->first, entry, next) {
        if (!hop_node_due(node, entry->retry_at))
            continue;
        hop_node_broadcast(node, entry->retry);
        forget(echoes, entry);
        sent++;
    }
    return sent;
}

void hop_echoes_clear(hop_echoes *echoes)
{
    echo *entry, *next;
    DL_FOREACH_SAFE(echoes->first, entry, next)
        free(entry);
    *echoes = (hop_echoes){0};
}
