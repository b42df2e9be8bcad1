#include "net/node.h"

#include "core/numeric.h"

#define CROWD 16          /* neighbours */
#define BURST_OVERHEAD 11 /* the MAC's bytes */
#define PACKET_OVERHEAD 8
#define HELLO_OVERHEAD 38

hop_time hop_node_after(const hop_node *node, int frames)
{
    return node->now + frames * node->frame;
}

bool hop_node_within(const hop_node *node, hop_time then, int frames)
{
    return then > hop_node_after(node, -frames);
}

bool hop_node_is_crowded(const hop_node *node)
{
    return node->neighbours.count > CROWD;
}

int hop_node_for_crowd(const hop_node *node, int frames)
{
    return frames * (int)HOP_MAX(node->neighbours.count, CROWD) / CROWD;
}

hop_time hop_node_wake(hop_node *node, hop_time time)
{
    node->deadline = hop_earlier(node->deadline, hop_later(time, node->now));
    return time;
}

bool hop_node_due(hop_node *node, hop_time timer)
{
    if (timer <= node->now)
        return true;
    hop_node_wake(node, timer);
    return false;
}

bool hop_node_expired(hop_node *node, hop_time then, int frames)
{
    return hop_node_due(node, then + frames * node->frame);
}

void hop_node_request(hop_node *node, const hop_request *request)
{
    bool sends = request->kind == HOP_REQUEST_SEND || request->kind == HOP_REQUEST_RESERVE;
    if (sends && request->send.layers.base.size)
        node->counters[request->send.id.stream.port ? HOP_COUNTER_DATA_PACKETS
                                                    : HOP_COUNTER_CONTROL_PACKETS]++;
    node->outputs.request(node->outputs.context, request);
}

/* A hello that does not fit one slot is never sent, and a key makes the slot smaller. */
static size_t beacon_room(const hop_node *node)
{
    int room = node->slot_room.base_bytes - HELLO_OVERHEAD, least = 1 + (int)node->beacon.wire.size;
    return (size_t)HOP_CLAMP(room, least, HOP_BEACON_FIELDS_MAX);
}

size_t hop_node_field_room(const hop_node *node, hop_beacon_field kind)
{
    size_t taken = 2 + node->beacon.wire.size; /* the free slots, and this field's heading */
    for (hop_beacon_field other = 0; other < HOP_FIELD_KINDS; other++)
        if (other != kind && node->beacon.fields[other].size)
            taken += 1 + node->beacon.fields[other].size;
    size_t room = beacon_room(node);
    return taken < room ? HOP_MIN(room - taken, HOP_FIELD_BYTES_MAX) : 0;
}

static void send_beacon(hop_node *node)
{
    uint8_t buffer[HOP_BEACON_FIELDS_MAX];
    hop_writer fields = hop_writer_on(buffer, beacon_room(node));
    node->beacon.free_slots = (uint8_t)HOP_MAX(node->free_slots - node->held_slots, 0);
    if (!hop_beacon_encode(&fields, &node->beacon))
        node->counters[HOP_COUNTER_TABLE_FULL]++;
    hop_node_request(node,
                     &(hop_request){.kind = HOP_REQUEST_FIELDS, .fields = hop_written(&fields)});
}

hop_writer hop_node_begin_beacon(hop_node *node)
{
    return hop_writer_on(node->wire, sizeof node->wire);
}

void hop_node_set_beacon(hop_node *node, const hop_writer *fields)
{
    node->beacon.wire = hop_written(fields);
    send_beacon(node);
}

void hop_node_set_field(hop_node *node, hop_beacon_field kind, hop_bytes field)
{
    if (hop_bytes_equal(field, node->beacon.fields[kind]))
        return;
    hop_writer copy = hop_writer_on(node->fields[kind], HOP_FIELD_BYTES_MAX);
    hop_write_bytes(&copy, field);
    node->beacon.fields[kind] = hop_written(&copy);
    send_beacon(node);
}

void hop_node_set_free_slots(hop_node *node, uint8_t free_slots)
{
    node->free_slots = free_slots;
    send_beacon(node);
}

void hop_node_hold_slots(hop_node *node, uint8_t held_slots)
{
    if (held_slots == node->held_slots)
        return;
    node->held_slots = held_slots;
    send_beacon(node);
}

uint8_t hop_node_slots_for(const hop_node *node, hop_demand demand)
{
    double bytes = demand.base_bytes + HOP_CIRCUIT_HEADER_BYTES + PACKET_OVERHEAD;
    double share = bytes / HOP_MAX(node->slot_room.base_bytes - BURST_OVERHEAD, 1);
    if (demand.extra_bytes)
        share = fmax(share, (double)demand.extra_bytes / HOP_MAX(node->slot_room.extra_bytes, 1));
    else if (share > 1)
        share = fmax(share / 1.5, 1); /* in qpsk-3/4 */
    if (share < 1)
        share = 1 / floor(1 / share);
    double slots = ceil(demand.rate * hop_to_seconds(node->frame) * share - 1e-6);
    return (uint8_t)HOP_CLAMP(slots, 1, UINT8_MAX);
}

hop_send hop_node_control(const hop_node *node, hop_node_id to, const hop_writer *message)
{
    return (hop_send){.to = to,
                      .class = HOP_CLASS_CONTROL,
                      .deadline = hop_node_after(node, HOP_FRAMES_CONTROL_HOP),
                      .layers.base = hop_written(message)};
}

void hop_node_send_control(hop_node *node, hop_node_id to, const hop_writer *message)
{
    hop_request request = {.kind = HOP_REQUEST_SEND, .send = hop_node_control(node, to, message)};
    hop_node_request(node, &request);
}

hop_send hop_broadcast_of(hop_packet_id id, hop_layers layers)
{
    return (hop_send){.to = HOP_EVERYONE,
                      .class = id.stream.port ? HOP_CLASS_DATAGRAM : HOP_CLASS_CONTROL,
                      .id = id,
                      .layers = layers};
}

void hop_node_broadcast(hop_node *node, hop_send send)
{
    bool is_control = send.class == HOP_CLASS_CONTROL;
    send.deadline =
        hop_node_after(node, is_control ? HOP_FRAMES_CONTROL_HOP : HOP_FRAMES_DATAGRAM_HOP);
    hop_node_request(node, &(hop_request){.kind = HOP_REQUEST_SEND, .send = send});
}

void hop_node_send_data(hop_node *node, hop_send send, hop_writer *base, hop_layers payload)
{
    hop_write_bytes(base, payload.base);
    if (base->failed) {
        hop_node_drop(node, send.id, send.to, HOP_DROP_TOO_BIG);
        return;
    }
    send.layers = (hop_layers){hop_written(base), payload.extra};
    hop_node_request(node, &(hop_request){.kind = HOP_REQUEST_SEND, .send = send});
}

void hop_node_emit(hop_node *node, hop_event event)
{
    event.time = node->now;
    event.node = node->id;
    node->outputs.events.emit(node->outputs.events.context, &event);
}

hop_packet_id hop_packet_name(hop_packet_id id, hop_layers payload)
{
    hop_reader base = hop_reader_on(payload.base);
    return hop_stream_is_carrier(id.stream) ? hop_read_packet_id(&base) : id;
}

void hop_node_drop(hop_node *node, hop_packet_id id, hop_node_id next_hop, hop_drop cause)
{
    if (id.stream.port)
        hop_node_emit(
            node,
            (hop_event){.kind = HOP_EVENT_DROPPED, .packet = id, .peer = next_hop, .drop = cause});
}

void hop_node_heard(hop_node *node, hop_packet_id id, hop_node_id from)
{
    if (id.stream.port)
        hop_node_emit(node,
                      (hop_event){.kind = HOP_EVENT_PACKET_HEARD, .packet = id, .peer = from});
}

void hop_node_deliver(hop_node *node, hop_packet_id id, hop_layers layers)
{
    hop_node_tell_app(node,
                      (hop_app_notice){.kind = HOP_APP_DELIVERED, .id = id, .layers = layers});
}

void hop_node_tell_app(hop_node *node, hop_app_notice notice)
{
    node->outputs.notify(node->outputs.context, &notice);
}
