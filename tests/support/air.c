/* An event-driven air. It fails the test when a MAC breaks the lead time or never rests. */
#include "tests/support/air.h"

#include <string.h>

#include "core/numeric.h"
#include "core/random.h"
#include "tests/support/test.h"

enum { OVERHEAD_SYMBOLS = 200, CHECK_BYTES = 8, EXTRA_CHECK_BYTES = 8 };

#define SYMBOL HOP_MICROSECOND
#define PROPAGATION 500 /* nanoseconds: 150 m */

static const float detection_snr_db = -3;
static const float capture_db = 10; /* a burst this much above another survives it */

static const struct {
    double bits_per_symbol;
    float needed_snr_db;
} modes[HOP_MODE_COUNT] = {
    [HOP_MODE_BPSK_1_2] = {0.5, -1}, [HOP_MODE_QPSK_1_2] = {1, 2},
    [HOP_MODE_QPSK_3_4] = {1.5, 5},  [HOP_MODE_8PSK_1_2] = {1.5, 5.5f},
    [HOP_MODE_8PSK_2_3] = {2, 8},    [HOP_MODE_8PSK_5_6] = {2.5, 11},
    [HOP_MODE_LAYERED] = {1, 2.7f},  [HOP_MODE_BPSK] = {1, 9},
    [HOP_MODE_QPSK] = {2, 12},       [HOP_MODE_8PSK] = {3, 17.5f},
};

typedef struct {
    test_air *air;
    hop_node_id id;
    hop_mac *mac;
    hop_time offset, on_since, due;
    double drift;
} station;

/* A burst on the air, or a request in its pipe. */
typedef struct parcel {
    struct parcel *next;
    hop_node_id node;
    hop_time due, start, end;
    hop_burst burst;
    size_t size;
    uint8_t bytes[];
} parcel;

struct test_air {
    unsigned count;
    air_hooks hooks;
    hop_mac_config config;
    hop_random random;
    hop_time now, delay, least_error, most_error;
    double loss;
    uint64_t collisions;
    hop_node_id babbler;
    unsigned babbled_copies;
    station *stations; /* by id */
    float *snr_db;     /* by sender, then receiver */
    parcel *bursts;    /* kept for a while after they are heard, as interference */
    parcel *requests;
};

hop_slot_plan air_plan(void)
{
    hop_slot_plan plan = {.slot = HOP_MILLISECOND,
                          .guard = 30 * HOP_MICROSECOND,
                          .lead = 4 * HOP_MILLISECOND,
                          .slots_per_frame = 20,
                          .extra_snr_db = 11};
    for (hop_mode mode = 0; mode < HOP_MODE_COUNT; mode++) {
        plan.needed_snr_db[mode] = modes[mode].needed_snr_db;
        for (int span = 1; span <= HOP_SPAN_MAX; span++) {
            hop_time symbols = (span * plan.slot - plan.guard) / SYMBOL - OVERHEAD_SYMBOLS;
            double bytes = (double)symbols * modes[mode].bits_per_symbol / 8 - CHECK_BYTES;
            hop_burst_room *room = &plan.room[mode][span - 1];
            room->base_bytes = (uint16_t)HOP_MIN(bytes, HOP_LAYER_MAX);
            if (mode == HOP_MODE_LAYERED)
                room->extra_bytes = (uint16_t)(symbols / 16 - EXTRA_CHECK_BYTES);
        }
    }
    return plan;
}

static float *snr_between(const test_air *air, hop_node_id from, hop_node_id to)
{
    REQUIRE(from <= air->count && to <= air->count);
    return &air->snr_db[from * (air->count + 1) + to];
}

test_air *air_create(unsigned count, uint64_t seed, air_hooks hooks)
{
    test_air *air = calloc(1, sizeof *air);
    REQUIRE(air);
    size_t side = count + 1;
    *air = (test_air){
        .count = count,
        .hooks = hooks,
        .delay = PROPAGATION,
        .least_error = -SYMBOL / 4,
        .most_error = SYMBOL / 4,
        .config = {.seed = seed,
                   .plan = air_plan(),
                   .merging = true,
                   .adapt = true,
                   .warning_snr_db = 13},
        .random = hop_random_stream(seed, "air", 0),
        .stations = calloc(side, sizeof(station)),
        .snr_db = calloc(side * side, sizeof(float)),
    };
    REQUIRE(air->stations && air->snr_db);
    for (size_t i = 0; i < side * side; i++)
        air->snr_db[i] = AIR_SILENT;
    for (unsigned id = 1; id <= count; id++) {
        air->stations[id] = (station){.air = air, .id = (hop_node_id)id, .due = HOP_NEVER};
        hop_time offset = hop_from_seconds(hop_random_between(&air->random, 0, 1000));
        air_set_clock(air, (hop_node_id)id, offset, hop_random_between(&air->random, -20, 20));
    }
    return air;
}

static void free_first(parcel **list)
{
    parcel *first = *list;
    *list = first->next;
    free(first);
}

void air_destroy(test_air *air)
{
    for (unsigned id = 1; id <= air->count; id++)
        hop_mac_destroy(air->stations[id].mac);
    while (air->bursts)
        free_first(&air->bursts);
    while (air->requests)
        free_first(&air->requests);
    free(air->stations);
    free(air->snr_db);
    free(air);
}

hop_mac_config *air_config(test_air *air)
{
    return &air->config;
}

void air_set_clock(test_air *air, hop_node_id node, hop_time offset, double ppm)
{
    air->stations[node].offset = offset;
    air->stations[node].drift = ppm * 1e-6;
}

static hop_time reading_at(const station *node, hop_time time)
{
    return node->offset + time + llround((double)time * node->drift);
}

hop_time air_now(const test_air *air)
{
    return air->now;
}

hop_time air_clock(const test_air *air, hop_node_id node)
{
    return reading_at(&air->stations[node], air->now);
}

hop_time air_true_time(const test_air *air, hop_node_id node, hop_time reading)
{
    const station *owner = &air->stations[node];
    hop_time time = llround((double)(reading - owner->offset) / (1 + owner->drift));
    return reading_at(owner, time) < reading ? time + 1 : time;
}

static void note_deadline(station *node)
{
    node->due = air_true_time(node->air, node->id, hop_mac_deadline(node->mac));
}

/* Adds a copy of the bytes to a list that is in order of `due`. */
static parcel *post(parcel **list, hop_node_id node, hop_time due, hop_bytes bytes)
{
    parcel *item = calloc(1, sizeof *item + bytes.size);
    REQUIRE(item);
    while (*list && (*list)->due <= due)
        list = &(*list)->next;
    *item = (parcel){.next = *list, .node = node, .due = due, .size = bytes.size};
    memcpy(item->bytes, bytes.data, bytes.size);
    *list = item;
    return item;
}

static hop_time airtime(const hop_burst *burst)
{
    double base = (double)(burst->layers.base.size + CHECK_BYTES) * 8;
    double symbols = base / modes[burst->mode].bits_per_symbol;
    if (burst->layers.extra.size > 0)
        symbols = fmax(symbols, (double)(burst->layers.extra.size + EXTRA_CHECK_BYTES) * 16);
    return (OVERHEAD_SYMBOLS + (hop_time)symbols) * SYMBOL;
}

static void transmit(void *context, const hop_burst *burst)
{
    station *sender = context;
    test_air *air = sender->air;
    REQUIRE(burst->start - air_clock(air, sender->id) >= air->config.plan.lead);
    REQUIRE(burst->mode == HOP_MODE_LAYERED || burst->layers.extra.size == 0);
    uint8_t buffer[2 * HOP_LAYER_MAX + 64];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_burst_encode(&writer, burst);
    hop_time start = air_true_time(air, sender->id, burst->start);
    hop_time end = start + airtime(burst);
    parcel *item = post(&air->bursts, sender->id, end + AIR_PIPE_DELAY, hop_written(&writer));
    hop_reader reader = hop_reader_on((hop_bytes){item->bytes, item->size});
    REQUIRE(hop_burst_decode(&reader, &item->burst));
    item->burst.start = item->start = start;
    item->end = end;
}

static void notify(void *context, const hop_notice *notice)
{
    const station *node = context;
    if (node->air->hooks.notice)
        node->air->hooks.notice(node->air->hooks.context, node->id, notice);
}

void air_switch_on(test_air *air, hop_node_id node)
{
    air_switch_off(air, node);
    station *owner = &air->stations[node];
    hop_mac_config config = air->config;
    config.id = node;
    hop_mac_outputs outputs = {owner, transmit, notify, {air->hooks.event, air->hooks.context}};
    owner->mac = hop_mac_create(&config, outputs, air_clock(air, node));
    REQUIRE(owner->mac);
    owner->on_since = air->now;
    note_deadline(owner);
}

void air_switch_all_on(test_air *air)
{
    for (unsigned id = 1; id <= air->count; id++)
        air_switch_on(air, (hop_node_id)id);
}

void air_switch_off(test_air *air, hop_node_id node)
{
    hop_mac_destroy(air->stations[node].mac);
    air->stations[node].mac = NULL;
    air->stations[node].due = HOP_NEVER;
    for (parcel *item = air->bursts; item; item = item->next)
        if (item->node == node && item->end > air->now)
            item->node = 0; /* whom nobody hears */
}

void air_set_snr(test_air *air, hop_node_id from, hop_node_id to, float snr_db)
{
    *snr_between(air, from, to) = snr_db;
}

void air_link(test_air *air, hop_node_id a, hop_node_id b, float snr_db)
{
    air_set_snr(air, a, b, snr_db);
    air_set_snr(air, b, a, snr_db);
}

void air_set_delay(test_air *air, hop_time delay)
{
    air->delay = delay;
}

void air_set_timing_error(test_air *air, hop_time least, hop_time most)
{
    air->least_error = least;
    air->most_error = most;
}

void air_set_loss(test_air *air, double probability)
{
    air->loss = probability;
}

void air_request(test_air *air, hop_node_id node, const hop_request *request)
{
    uint8_t buffer[4 * HOP_PACKET_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_request_encode(&writer, request);
    REQUIRE(!writer.failed && node <= air->count);
    post(&air->requests, node, air->now + AIR_PIPE_DELAY, hop_written(&writer));
}

void air_pulse(test_air *air, hop_node_id node, uint32_t second)
{
    station *owner = &air->stations[node];
    hop_time now = air_clock(air, node);
    hop_mac_on_pulse(owner->mac, now, now - hop_random_below(&air->random, 100), second);
    note_deadline(owner);
}

static float snr_of(const test_air *air, const parcel *item, hop_node_id to)
{
    return *snr_between(air, item->node, to) + (float)item->burst.boost_db;
}

static bool collides(const test_air *air, const parcel *wanted, hop_node_id to)
{
    float bearable_db = fmaxf(snr_of(air, wanted, to) - capture_db, detection_snr_db);
    for (const parcel *other = air->bursts; other; other = other->next)
        if (other != wanted && other->start < wanted->end && wanted->start < other->end &&
            (other->node == to || snr_of(air, other, to) >= bearable_db))
            return true;
    return false;
}

static bool is_heard(test_air *air, const parcel *item, const station *to)
{
    if (!to->mac || to->on_since > item->start || snr_of(air, item, to->id) < detection_snr_db)
        return false;
    if (collides(air, item, to->id)) {
        air->collisions++;
        return false;
    }
    if (air->hooks.jam && air->hooks.jam(air->hooks.context, item->node, to->id, &item->burst))
        return false;
    return !hop_random_chance(&air->random, air->loss);
}

void air_set_babble(test_air *air, hop_node_id node, unsigned copies)
{
    air->babbler = node;
    air->babbled_copies = copies;
}

static void babble(test_air *air, hop_reception reception, station *to)
{
    uint8_t copy[HOP_LAYER_MAX];
    hop_bytes base = reception.layers.base;
    reception.layers.base.data = copy;
    for (unsigned left = base.size ? air->babbled_copies : 0; left--;) {
        unsigned alias = 1000 + hop_random_below(&air->random, 60000);
        memcpy(copy, base.data, base.size);
        for (size_t i = 1; i < base.size; i++)
            if (base.data[i - 1] == 0 && base.data[i] == air->babbler)
                copy[i - 1] = alias >> 8, copy[i] = alias & 0xff;
        hop_mac_on_reception(to->mac, reading_at(to, air->now), &reception);
    }
}

static void receive(test_air *air, const parcel *item, station *to)
{
    float snr_db = snr_of(air, item, to->id);
    hop_time jitter = (hop_time)hop_random_between(&air->random, (double)air->least_error,
                                                   (double)air->most_error);
    hop_reception reception = {.start = reading_at(to, item->start + air->delay + jitter),
                               .duration = item->end - item->start,
                               .mode = item->burst.mode,
                               .snr_db =
                                   snr_db + (float)hop_random_between(&air->random, -0.3, 0.3),
                               .had_extra = item->burst.layers.extra.size > 0};
    if (snr_db >= air->config.plan.needed_snr_db[reception.mode])
        reception.layers.base = item->burst.layers.base;
    if (snr_db >= air->config.plan.extra_snr_db)
        reception.layers.extra = item->burst.layers.extra;
    hop_mac_on_reception(to->mac, reading_at(to, air->now), &reception);
    if (item->node == air->babbler)
        babble(air, reception, to);
    note_deadline(to);
}

static void spread(test_air *air, parcel *item)
{
    item->size = 0; /* marks it as heard */
    for (unsigned id = 1; id <= air->count; id++)
        if (is_heard(air, item, &air->stations[id]))
            receive(air, item, &air->stations[id]);
    while (air->bursts && air->bursts->due < air->now - HOP_SPAN_MAX * air->config.plan.slot)
        free_first(&air->bursts);
}

static void pass_request(test_air *air)
{
    const parcel *item = air->requests;
    station *node = &air->stations[item->node];
    hop_reader reader = hop_reader_on((hop_bytes){item->bytes, item->size});
    hop_request request;
    REQUIRE(hop_request_decode(&reader, &request));
    if (node->mac) {
        hop_mac_on_request(node->mac, reading_at(node, air->now), &request);
        note_deadline(node);
    }
    free_first(&air->requests);
}

/* Does the next thing that is due by `end`. False when there is none. */
static bool step(test_air *air, hop_time end)
{
    parcel *burst = air->bursts;
    while (burst && burst->size == 0)
        burst = burst->next;
    station *node = &air->stations[1];
    for (unsigned id = 2; id <= air->count; id++)
        if (air->stations[id].due < node->due)
            node = &air->stations[id];
    hop_time due =
        hop_earlier(node->due, hop_earlier(burst ? burst->due : HOP_NEVER,
                                           air->requests ? air->requests->due : HOP_NEVER));
    if (due > end)
        return false;
    air->now = hop_later(air->now, due);
    if (burst && burst->due == due) {
        spread(air, burst);
    } else if (air->requests && air->requests->due == due) {
        pass_request(air);
    } else {
        hop_mac_tick(node->mac, reading_at(node, air->now));
        REQUIRE(hop_mac_deadline(node->mac) > reading_at(node, air->now));
        note_deadline(node);
    }
    return true;
}

void air_run(test_air *air, hop_time duration)
{
    hop_time end = air->now + duration;
    while (step(air, end))
        ;
    air->now = end;
}

const hop_mac *air_mac(const test_air *air, hop_node_id node)
{
    return air->stations[node].mac;
}

uint64_t air_collisions(const test_air *air)
{
    return air->collisions;
}
