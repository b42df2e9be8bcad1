/* A packet is its sequence number, port and class, then bytes that follow from the first. */
#include "tests/mac/rig.h"

#include <string.h>

#include "mac/state.h"

enum { LABEL_BYTES = 4 };

static uint8_t pattern(uint16_t sequence, size_t index)
{
    return (uint8_t)hop_hash(sequence, index);
}

static bool follows_pattern(hop_bytes bytes, size_t from, uint16_t sequence)
{
    for (size_t i = from; i < bytes.size; i++)
        if (bytes.data[i] != pattern(sequence, i))
            return false;
    return true;
}

static void submit(test_rig *rig, hop_node_id from, hop_node_id to, hop_layers layers,
                   hop_time lifetime)
{
    hop_reader label = hop_reader_on(layers.base);
    hop_send send = {.to = to, .deadline = air_clock(rig->air, from) + lifetime, .layers = layers};
    send.id.sequence = hop_read_u16(&label);
    send.id.stream.port = hop_read_u8(&label);
    send.class = hop_read_u8(&label);
    air_request(rig->air, from, &(hop_request){.kind = HOP_REQUEST_SEND, .send = send});
}

static void on_packet(test_rig *rig, hop_node_id id, const hop_arrival *packet)
{
    rig_node *node = &rig->nodes[id];
    hop_reader label = hop_reader_on(packet->layers.base);
    uint16_t sequence = hop_read_u16(&label);
    node->packets_on_port[hop_read_u8(&label) % HOP_COUNT(node->packets_on_port)]++;
    node->packets_from[packet->from]++;
    node->packets++;
    node->full_packets += packet->layers.extra.size > 0;
    node->bytes += packet->layers.base.size;
    node->corrupt += !follows_pattern(packet->layers.base, LABEL_BYTES, sequence) ||
                     !follows_pattern(packet->layers.extra, 0, sequence);
    node->duplicates += node->seen[sequence / 8] >> sequence % 8 & 1;
    node->seen[sequence / 8] |= 1 << sequence % 8;
    if (node->delay_count < RIG_SAMPLES_MAX)
        node->delays_ms[node->delay_count++] =
            hop_to_milliseconds(air_now(rig->air) - rig->sent_at[sequence]);
    if (node->next_hop && !packet->to_everyone)
        submit(rig, id, node->next_hop, packet->layers, HOP_SECOND);
}

static void on_link(rig_node *node, hop_time now, hop_link link)
{
    hop_link *known = &node->links[link.neighbour];
    if (known->state == HOP_LINK_UP && link.state != HOP_LINK_UP) {
        node->downs++;
        node->down_at = now;
    }
    if (link.out.weak && !known->out.weak)
        node->warned_at = now;
    *known = link;
}

static void on_notice(void *context, hop_node_id id, const hop_notice *notice)
{
    test_rig *rig = context;
    rig_node *node = &rig->nodes[id];
    switch (notice->kind) {
    case HOP_NOTICE_PACKET:
        on_packet(rig, id, &notice->packet);
        break;
    case HOP_NOTICE_FAILURE:
        node->failures[notice->failure.cause]++;
        node->failure_count++;
        break;
    case HOP_NOTICE_LINK:
        on_link(node, air_now(rig->air), notice->link);
        break;
    case HOP_NOTICE_BEACON:
        node->beacon = notice->beacon;
        if (notice->beacon.fields.size > 0)
            memcpy(node->fields, notice->beacon.fields.data, notice->beacon.fields.size);
        break;
    case HOP_NOTICE_CAPACITY:
        node->free_slots = notice->free_slots;
        break;
    default:
        node->outcomes[notice->reservation.outcome]++;
    }
}

static void on_event(void *context, const hop_event *event)
{
    test_rig *rig = context;
    rig_node *node = &rig->nodes[event->node];
    hop_time start = air_true_time(rig->air, event->node, event->burst.start);
    if (event->kind == HOP_EVENT_PACKET_SENT && node->tries++ == 0)
        node->first_try_at = start;
    if (event->kind == HOP_EVENT_LINK_WEAK) {
        node->warnings++;
        node->warning_at = start;
    } else if (event->kind == HOP_EVENT_BURST_SENT) {
        node->bursts++;

        node->modes[event->burst.mode]++;
        node->control_slots += event->burst.control_only ? event->burst.duration / MS : 0;
    }
}

static bool jam(void *context, hop_node_id from, hop_node_id to, const hop_burst *burst)
{
    test_rig *rig = context;
    rig->nodes[from].loudest_db = HOP_MAX(rig->nodes[from].loudest_db, burst->boost_db);
    return rig->jammed_phase && to == 2 &&
           (burst->start + 40 * MS - rig->jammed_phase + MS / 2) % (20 * MS) < MS;
}

test_rig *rig_create(unsigned count, uint64_t seed)
{
    test_rig *rig = calloc(1, sizeof *rig);
    REQUIRE(rig && count <= RIG_NODES_MAX);
    rig->count = count;
    rig->air = air_create(count, seed, (air_hooks){rig, on_notice, on_event, jam});
    return rig;
}

void rig_settle(test_rig *rig)
{
    air_switch_all_on(rig->air);
    air_run(rig->air, 2 * HOP_SECOND);
}

test_rig *rig_chain(unsigned count, uint64_t seed)
{
    test_rig *rig = rig_create(count, seed);
    for (unsigned id = 1; id < count; id++)
        air_link(rig->air, id, id + 1, 20);
    rig_settle(rig);
    return rig;
}

test_rig *rig_scatter(unsigned count, double degree, uint64_t seed)
{
    test_rig *rig = rig_create(count, seed);
    hop_random random = hop_random_stream(seed, "places", 0);
    double range = sqrt(degree / count / M_PI);
    double x[RIG_NODES_MAX + 1], y[RIG_NODES_MAX + 1];
    for (unsigned a = 1; a <= count; a++) {
        x[a] = hop_random_between(&random, 0, 1);
        y[a] = hop_random_between(&random, 0, 1);
        for (unsigned b = 1; b < a; b++)
            if (hypot(x[a] - x[b], y[a] - y[b]) < range)
                air_link(rig->air, a, b, 20);
    }
    return rig;
}

void rig_destroy(test_rig *rig)
{
    for (unsigned id = 1; id <= rig->count; id++) {
        ASSERT_EQUAL(rig->nodes[id].duplicates, 0);
        ASSERT_EQUAL(rig->nodes[id].corrupt, 0);
        if (air_mac(rig->air, id))
            ASSERT_EQUAL(rig_counter(rig, id, HOP_COUNTER_BAD_FRAMES), 0);
    }
    air_destroy(rig->air);
    free(rig);
}

void rig_send(test_rig *rig, rig_packet packet)
{
    uint16_t sequence = rig->next_sequence++;
    uint8_t base[HOP_LAYER_MAX], extra[HOP_LAYER_MAX];
    for (size_t i = 0; i < HOP_MAX(packet.base_bytes, packet.extra_bytes); i++)
        base[i] = extra[i] = pattern(sequence, i);
    hop_writer label = hop_writer_on(base, LABEL_BYTES);
    hop_write_u16(&label, sequence);
    hop_write_u8(&label, packet.port ? packet.port : 1);
    hop_write_u8(&label, packet.class);
    rig->sent_at[sequence] = air_now(rig->air);
    submit(rig, packet.from, packet.to,
           (hop_layers){{base, packet.base_bytes}, {extra, packet.extra_bytes}},
           packet.lifetime ? packet.lifetime : HOP_SECOND);
}

void rig_stream(test_rig *rig, rig_packet packet, hop_time interval, hop_time duration)
{
    for (hop_time elapsed = 0; elapsed < duration; elapsed += interval) {
        rig_send(rig, packet);
        air_run(rig->air, interval);
    }
}

void rig_talk(test_rig *rig, hop_node_id from, hop_node_id to, hop_time duration)
{
    rig_packet packet = {from, to, HOP_CLASS_CIRCUIT, VOICE.base_bytes,
                         .extra_bytes = VOICE.extra_bytes};
    rig_stream(rig, packet, 20 * MS, duration);
}

void rig_reserve(test_rig *rig, hop_node_id before, hop_node_id node, hop_node_id to, uint8_t port)
{
    hop_reserve reserve = {{0, port}, to, before, VOICE, .rescue = false};
    air_request(rig->air, node, &(hop_request){.kind = HOP_REQUEST_RESERVE, .reserve = reserve});
}

void rig_release(test_rig *rig, hop_node_id node, hop_node_id to, uint8_t port)
{
    hop_reserve reserve = {{0, port}, to, HOP_NOBODY, VOICE, .rescue = false};
    air_request(rig->air, node, &(hop_request){.kind = HOP_REQUEST_RELEASE, .reserve = reserve});
}

bool rig_is_up(const test_rig *rig, hop_node_id node, hop_node_id neighbour)
{
    return rig->nodes[node].links[neighbour].state == HOP_LINK_UP;
}

uint64_t rig_counter(const test_rig *rig, hop_node_id node, hop_counter counter)
{
    return hop_mac_counters(air_mac(rig->air, node))[counter];
}

hop_slots rig_slots(const test_rig *rig, hop_node_id node)
{
    return hop_claimed(air_mac(rig->air, node)->reservations.claims);
}

static int by_value(const void *a, const void *b)
{
    double left = *(const double *)a, right = *(const double *)b;
    return (left > right) - (left < right);
}

double rig_delay_ms(test_rig *rig, hop_node_id node, double quantile)
{
    rig_node *log = &rig->nodes[node];
    REQUIRE(log->delay_count > 0);
    qsort(log->delays_ms, log->delay_count, sizeof(double), by_value);
    return log->delays_ms[(size_t)(quantile * (log->delay_count - 1))];
}

double rig_timing_error_us(const test_rig *rig, hop_node_id a, hop_node_id b)
{
    const hop_slot_clock *clock_a = &air_mac(rig->air, a)->clock;
    const hop_slot_clock *clock_b = &air_mac(rig->air, b)->clock;
    int64_t slot = hop_slot_from(clock_a, air_clock(rig->air, a));
    hop_time apart = air_true_time(rig->air, a, hop_slot_start(clock_a, slot)) -
                     air_true_time(rig->air, b, hop_slot_start(clock_b, slot));
    return fabs((double)apart) / HOP_MICROSECOND;
}

hop_time rig_slot_time(const test_rig *rig, hop_node_id node, hop_slots slot)
{
    const hop_slot_clock *clock = &air_mac(rig->air, node)->clock;
    int64_t next = hop_slot_from(clock, air_clock(rig->air, node));
    while (!(hop_slot_bit(clock->plan, next) & slot))
        next++;
    return air_true_time(rig->air, node, hop_slot_start(clock, next));
}
