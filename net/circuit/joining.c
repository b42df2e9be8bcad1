#include "net/circuit/joining.h"

static void erase(hop_joining *joining, size_t place)
{
    for (joining->count--; place < joining->count; place++)
        joining->bypasses[place] = joining->bypasses[place + 1];
}

void hop_joining_add(hop_joining *joining, hop_node *node, const hop_bypass *bypass)
{
    hop_joining_forget(joining, bypass->from);
    if (joining->count == HOP_JOINING_MAX) {
        node->counters[HOP_COUNTER_TABLE_FULL]++;
        erase(joining, 0);
    }
    joining->bypasses[joining->count++] = *bypass;
}

bool hop_joining_take(hop_joining *joining, hop_node_id from, hop_bypass *bypass)
{
    for (size_t i = 0; i < joining->count; i++) {
        if (joining->bypasses[i].from == from) {
            *bypass = joining->bypasses[i];
            erase(joining, i);
            return true;
        }
    }
    return false;
}

void hop_joining_forget(hop_joining *joining, hop_node_id from)
{
    hop_bypass unwanted;
    hop_joining_take(joining, from, &unwanted);
}

void hop_joining_forget_before(hop_joining *joining, hop_time time)
{
    while (joining->count && joining->bypasses[0].since < time)
        erase(joining, 0);
}
