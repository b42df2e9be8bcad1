#include "lab/node/ledger.h"

#include "lab/node/node_state.h"

static bool deliver_counters(const hop_message *message, hop_node_id id, hop_collector *collector,
                             hop_error *error)
{
    hop_reader body = hop_reader_on(message->body);
    uint64_t counters[HOP_COUNTER_KINDS];
    for (int i = 0; i < HOP_COUNTER_KINDS; i++)
        counters[i] = hop_read_u64(&body);
    if (!hop_reader_done(&body))
        return hop_message_fail(message, error);
    hop_collector_on_counters(collector, id, counters);
    return true;
}

static bool deliver_slots(const hop_message *message, hop_node_id id, hop_collector *collector,
                          hop_error *error)
{
    hop_reader body = hop_reader_on(message->body);
    hop_slot_table table;
    if (!hop_slot_table_decode(&body, &table))
        return hop_message_fail(message, error);
    hop_collector_on_slots(collector, id, &table);
    return true;
}

static bool deliver_event(void *collector, const hop_message *message, hop_error *error)
{
    hop_reader body = hop_reader_on(message->body);
    hop_event event;
    if (!hop_event_decode(&body, &event))
        return hop_message_fail(message, error);
    hop_collector_on_event(collector, &event);
    return true;
}

static bool deliver_glimpse(hop_collector *collector, const hop_message *message)
{
    hop_reader body = hop_reader_on(message->body);
    if (message->kind == HOP_MESSAGE_NET_GLIMPSE)
        return hop_collector_on_net_glimpse(collector, message->time, message->node, &body);
    if (message->kind == HOP_MESSAGE_MAC_GLIMPSE)
        return hop_collector_on_mac_glimpse(collector, message->time, message->node, &body);
    return hop_collector_on_control_glimpse(collector, message->time, message->node, &body);
}

static bool deliver_in_turn(void *collector, const hop_message *message, hop_error *error)
{
    if (message->kind < HOP_MESSAGE_CONTROL_GLIMPSE)
        return deliver_event(collector, message, error);
    return deliver_glimpse(collector, message) || hop_message_fail(message, error);
}

static bool post(void *context, const hop_message *message, hop_error *error)
{
    hop_ledger *ledger = context;
    if (!hop_message_is_for_ledger(message) || message->node >= ledger->flowgraph->node_count)
        return hop_message_fail(message, error);
    hop_node_id id = ledger->flowgraph->nodes[message->node].id;
    if (message->kind == HOP_MESSAGE_COUNTERS)
        return deliver_counters(message, id, ledger->collector, error);
    if (message->kind == HOP_MESSAGE_SLOTS)
        return deliver_slots(message, id, ledger->collector, error);
    if (message->kind == HOP_MESSAGE_STATE)
        return hop_node_state_deliver(message, id, ledger->collector, error);
    return hop_mailbox_post(&ledger->events, message, error);
}

hop_message_sink hop_ledger_inbox(hop_ledger *ledger)
{
    return (hop_message_sink){post, ledger};
}

bool hop_ledger_settle(hop_ledger *ledger, hop_time time, hop_error *error)
{
    hop_message_sink collector = {deliver_in_turn, ledger->collector};
    while (hop_mailbox_due(&ledger->events) < time)
        if (!hop_mailbox_deliver(&ledger->events, collector, error))
            return false;
    return true;
}

void hop_ledger_close(hop_ledger *ledger)
{
    hop_mailbox_clear(&ledger->events);
}
