/* Bursts from one MAC, handed to another as they were, altered, late or twice. */
#include <string.h>

#include "mac/mac.h"
#include "mac/seal.h"
#include "tests/support/air.h"
#include "tests/support/test.h"

#define FRAME (20 * HOP_MILLISECOND)
#define DAY (86400 * HOP_SECOND)
#define TAPE_MAX 64

static const hop_key ours = {{1, 2, 3}, true}, theirs = {{1, 2, 4}, true};
static const hop_key signing = {{1, 2, 3}, false};
static const uint8_t base_text[] = "\x10\x00\x07 the base", extra_text[] = "the extra layer";
static const hop_layers plain = {{base_text, sizeof base_text}, {extra_text, sizeof extra_text}};

static hop_seal sender, receiver;
static hop_seal_buffer sent, opened;

static hop_layers begin(const hop_key *key)
{
    hop_seal_start(&sender, key, FRAME, 0, DAY);
    hop_seal_start(&receiver, key, FRAME, 0, DAY);
    return hop_seal_close(&sender, FRAME, plain, &sent);
}

static hop_seal_verdict open_at(hop_time time, hop_layers layers)
{
    return hop_seal_open(&receiver, time, &layers, &opened);
}

static bool shows(hop_bytes layer, const char *text)
{
    return memmem(layer.data, layer.size, text, strlen(text)) != NULL;
}

TEST(layers_come_back_whole_and_only_encryption_hides_them)
{
    for (int hides = 0; hides < 2; hides++) {
        hop_layers layers = begin(hides ? &ours : &signing);
        ASSERT_EQUAL(layers.base.size, sizeof base_text + 14);
        ASSERT_EQUAL(layers.extra.size, sizeof extra_text + 8);
        ASSERT_EQUAL(shows(layers.base, "base") + shows(layers.extra, "extra"), hides ? 0 : 2);
        ASSERT_EQUAL(hop_seal_open(&receiver, FRAME, &layers, &opened), HOP_SEAL_SOUND);
        CU_ASSERT(hop_bytes_equal(layers.base, plain.base));
        CU_ASSERT(hop_bytes_equal(layers.extra, plain.extra));
    }
}

TEST(any_altered_bit_spoils_its_own_layer_and_the_base_stands_alone)
{
    for (size_t bit = 0; bit < 8 * (sizeof base_text + 14); bit++) {
        hop_layers layers = begin(bit % 2 ? &ours : &signing);
        sent.base[bit / 8] ^= 1 << bit % 8;
        ASSERT_EQUAL(open_at(FRAME, layers), HOP_SEAL_FORGED);
        layers.base.size = bit / 8;
        ASSERT_EQUAL(open_at(FRAME, layers), HOP_SEAL_FORGED);
    }
    for (size_t bit = 0; bit < 8 * (sizeof extra_text + 8); bit++) {
        hop_layers layers = begin(&ours);
        sent.extra[bit / 8] ^= 1 << bit % 8;
        ASSERT_EQUAL(hop_seal_open(&receiver, FRAME, &layers, &opened), HOP_SEAL_EXTRA_FORGED);
        CU_ASSERT(hop_bytes_equal(layers.base, plain.base) && !layers.extra.size);
    }
    ASSERT_EQUAL(open_at(FRAME, (hop_layers){.base = begin(&ours).base}), HOP_SEAL_SOUND);
}

TEST(an_extra_layer_does_not_fit_another_burst)
{
    static hop_seal_buffer later;
    hop_layers first = begin(&ours), second = hop_seal_close(&sender, 2 * FRAME, plain, &later);
    ASSERT_EQUAL(open_at(2 * FRAME, (hop_layers){second.base, first.extra}), HOP_SEAL_EXTRA_FORGED);
}

TEST(a_burst_counts_once_and_only_while_it_is_fresh)
{
    hop_layers layers = begin(&ours);
    ASSERT_EQUAL(open_at(27 * FRAME, layers), HOP_SEAL_REPLAYED);
    layers = begin(&ours);
    ASSERT_EQUAL(open_at(FRAME, layers), HOP_SEAL_SOUND);
    for (int frames = 1; frames < 40; frames++)
        ASSERT_EQUAL(open_at(frames * FRAME, layers), HOP_SEAL_REPLAYED);
    hop_seal_start(&receiver, &ours, FRAME, 0, DAY + 2 * FRAME);
    ASSERT_EQUAL(open_at(0, layers), HOP_SEAL_REPLAYED);
}

TEST(a_restart_onto_the_same_stamp_gets_another_keystream)
{
    static hop_seal_buffer again;
    uint8_t other[sizeof base_text];
    memcpy(other, base_text, sizeof other);
    other[sizeof other - 1] ^= 1;
    hop_layers first = begin(&ours);
    hop_seal_start(&sender, &ours, FRAME, 0, DAY);
    hop_layers second =
        hop_seal_close(&sender, FRAME, (hop_layers){{other, sizeof other}, plain.extra}, &again);
    CU_ASSERT(memcmp(first.base.data, second.base.data, 6) == 0);
    CU_ASSERT(memcmp(first.base.data + 6, second.base.data + 6, 8) != 0);
    CU_ASSERT(memcmp(first.extra.data, second.extra.data, 8) != 0);
}

TEST(endless_senders_fill_the_table_for_one_window_and_displace_nobody)
{
    hop_layers known = begin(&ours);
    ASSERT_EQUAL(open_at(FRAME, known), HOP_SEAL_SOUND);
    static hop_seal_buffer babble;
    int refused = 0;
    for (int id = 1000; id < 1400; id++) {
        uint8_t frame[] = {0x10, id >> 8, id & 0xff, 0};
        hop_time time = id == 1399 ? 40 * FRAME : FRAME;
        hop_layers layers =
            hop_seal_close(&sender, time, (hop_layers){.base = {frame, 4}}, &babble);
        refused += open_at(time, layers) == HOP_SEAL_NO_ROOM;
        ASSERT_EQUAL(open_at(time, known), HOP_SEAL_REPLAYED);
    }
    ASSERT_EQUAL(refused, 399 - (HOP_SEAL_SENDERS - 1));
}

/* A MAC, with a tape of what it sent and a count of what it told the network layer. */
typedef struct {
    hop_mac *mac;
    hop_time now;
    hop_reception tape[TAPE_MAX];
    uint8_t bytes[TAPE_MAX][128];
    size_t taped;
    int links_heard, links_up;
} station;

static void on_burst(void *context, const hop_burst *burst)
{
    station *self = context;
    if (self->taped == TAPE_MAX)
        return;
    REQUIRE(burst->layers.base.size <= 88);
    hop_layers layers = hop_layers_copy(self->bytes[self->taped], burst->layers);
    self->tape[self->taped++] =
        (hop_reception){.start = burst->start, .mode = burst->mode, .snr_db = 20, .layers = layers};
}

static void on_notice(void *context, const hop_notice *notice)
{
    station *self = context;
    self->links_heard += notice->kind == HOP_NOTICE_LINK;
    self->links_up += notice->kind == HOP_NOTICE_LINK && notice->link.state == HOP_LINK_UP;
}

static void switch_on(station *self, hop_node_id id, const hop_key *key, hop_time date)
{
    hop_mac_destroy(self->mac);
    hop_mac_config config = {.id = id, .plan = air_plan(), .key = key, .date = date};
    for (hop_mode mode = 0; mode < HOP_MODE_COUNT; mode++)
        config.plan.room[mode][0].base_bytes -= HOP_SEAL_BASE_BYTES;
    *self = (station){0};
    self->mac = hop_mac_create(&config, (hop_mac_outputs){self, on_burst, on_notice, {0}}, 0);
}

/* Runs for a millisecond, and hears what the tape holds for it. */
static void step(station *self, const station *heard)
{
    hop_time until = self->now + HOP_MILLISECOND;
    while (hop_mac_deadline(self->mac) < until)
        hop_mac_tick(self->mac, hop_mac_deadline(self->mac));
    for (size_t i = 0; i < heard->taped; i++)
        if (heard->tape[i].start >= self->now && heard->tape[i].start < until)
            hop_mac_on_reception(self->mac, until, &heard->tape[i]);
    self->now = until;
}

static station one, two;

static void meet(const hop_key *key, hop_time date)
{
    switch_on(&one, 1, &ours, DAY);
    switch_on(&two, 2, key, date);
    while (one.now < 2 * HOP_SECOND) {
        step(&one, &two);
        step(&two, &one);
    }
}

static uint64_t count(const station *self, hop_counter counter)
{
    return hop_mac_counters(self->mac)[counter];
}

TEST(nodes_link_up_whatever_their_dates)
{
    for (int days = -1; days <= 3; days++) {
        meet(&ours, days * DAY);
        CU_ASSERT(one.links_up && two.links_up);
        ASSERT_EQUAL(count(&one, HOP_COUNTER_LAYERS_FORGED), 0);
    }
}

TEST(a_node_with_another_key_or_none_is_refused_and_counted)
{
    const hop_key *keys[] = {&theirs, &signing, NULL};
    for (size_t i = 0; i < 3; i++) {
        meet(keys[i], DAY);
        CU_ASSERT(two.taped > 5);
        ASSERT_RANGE(count(&one, HOP_COUNTER_LAYERS_FORGED), two.taped - 1, two.taped);
        ASSERT_EQUAL(one.links_heard + two.links_heard, 0);
        ASSERT_EQUAL(count(&one, HOP_COUNTER_TIME_ADOPTIONS), 0);
    }
}

TEST(yesterdays_recording_is_refused_and_counted_by_a_node_that_has_restarted)
{
    meet(&ours, DAY);
    switch_on(&one, 1, &ours, 2 * DAY);
    while (one.now < 3 * HOP_SECOND)
        step(&one, &two);
    CU_ASSERT(two.taped > 5);
    ASSERT_EQUAL(count(&one, HOP_COUNTER_BURSTS_REPLAYED), two.taped);
    ASSERT_EQUAL(one.links_heard + count(&one, HOP_COUNTER_TIME_ADOPTIONS), 0);
}
