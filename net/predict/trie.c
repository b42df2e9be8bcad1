#include "net/predict/trie.h"

#include <string.h>

#include "core/numeric.h"

#define STAYS_AVERAGED 16 /* older ones fade */
#define ESCAPE 1.0        /* a shorter context weighs as much as this many sightings */
#define PHRASE_FLAG 0x80

hop_context hop_context_after(hop_context context, hop_zone zone)
{
    if (context.length == HOP_TRIE_DEPTH)
        memmove(context.zones, context.zones + 1, --context.length * sizeof zone);
    context.zones[context.length++] = zone;
    return context;
}

static uint16_t child_of(const hop_trie *trie, uint16_t parent, hop_zone zone)
{
    uint16_t place = trie->nodes[parent].child;
    while (place && !hop_zone_equal(trie->nodes[place].zone, zone))
        place = trie->nodes[place].sibling;
    return place;
}

/* The node of the context's last `length` zones, or 0. */
static uint16_t find(const hop_trie *trie, const hop_context *context, size_t length)
{
    uint16_t place = 0;
    for (size_t i = context->length - length; i < context->length; i++)
        if (!(place = child_of(trie, place, context->zones[i])))
            break;
    return place;
}

static uint16_t append(hop_trie *trie, hop_trie_node node)
{
    hop_trie_node *parent = &trie->nodes[node.parent];
    node.child = 0;
    node.sibling = parent->child;
    trie->nodes[++trie->last] = node;
    return parent->child = trie->last;
}

/* Halves every count, so that old habits fade, and drops the strings that come to nothing. */
static void age(hop_trie *trie)
{
    uint16_t moved_to[HOP_TRIE_NODES] = {0};
    size_t last = trie->last;
    trie->last = trie->nodes[0].child = 0;
    for (size_t place = 1; place <= last; place++) {
        hop_trie_node node = trie->nodes[place];
        node.count /= 2;
        if (node.count && (!node.parent || moved_to[node.parent])) {
            node.parent = moved_to[node.parent];
            moved_to[place] = append(trie, node);
        }
    }
}

/* Counts the context's last `length` zones, and makes any node that they lack. */
static hop_trie_node *count_suffix(hop_trie *trie, size_t length)
{
    const hop_context *context = &trie->context;
    uint16_t place = 0;
    for (size_t i = context->length - length; i < context->length; i++) {
        uint16_t child = child_of(trie, place, context->zones[i]);
        place = child ? child
                      : append(trie, (hop_trie_node){.zone = context->zones[i], .parent = place});
    }
    trie->nodes[place].count++;
    return &trie->nodes[place];
}

size_t hop_trie_add(hop_trie *trie, hop_zone zone)
{
    while (trie->last + HOP_TRIE_DEPTH * HOP_TRIE_DEPTH >= HOP_TRIE_NODES)
        age(trie);
    trie->context = hop_context_after(trie->context, zone);
    size_t phrase = ++trie->open_phrase;
    size_t window = HOP_MIN(trie->context.length, trie->longest_phrase + 1U);
    bool ends = false, saturated = false;
    for (size_t length = 1; length <= window; length++) {
        hop_trie_node *node = count_suffix(trie, length);
        saturated |= node->count == UINT16_MAX;
        if (length == phrase) {
            ends = !node->is_phrase || length == HOP_TRIE_DEPTH;
            node->is_phrase = true;
        }
    }
    if (saturated)
        age(trie);
    if (!ends)
        return 0;
    trie->longest_phrase = HOP_MAX(trie->longest_phrase, trie->open_phrase);
    trie->open_phrase = 0;
    return phrase;
}

static void note_stay(hop_trie_node *node, float seconds)
{
    hop_residence *usual = &node->residence;
    if (node->stays < STAYS_AVERAGED)
        node->stays++;
    float surprise = node->stays == 1 ? seconds / 2 : fabsf(seconds - usual->mean);
    usual->spread += (surprise - usual->spread) / (float)node->stays;
    usual->mean += (seconds - usual->mean) / (float)node->stays;
}

void hop_trie_note_stay(hop_trie *trie, double seconds)
{
    for (size_t length = 1; length <= trie->context.length; length++) {
        uint16_t place = find(trie, &trie->context, length);
        if (place)
            note_stay(&trie->nodes[place], (float)seconds);
    }
}

void hop_trie_break(hop_trie *trie)
{
    trie->context.length = trie->open_phrase = 0;
}

double hop_trie_probability(const hop_trie *trie, const hop_context *context, hop_zone next,
                            double prior)
{
    double blend = prior;
    for (size_t length = 1; length <= context->length; length++) {
        uint16_t parent = find(trie, context, length);
        if (!parent)
            break;
        double all = 0, wanted = 0;
        for (uint16_t place = trie->nodes[parent].child; place;
             place = trie->nodes[place].sibling) {
            all += trie->nodes[place].count;
            if (hop_zone_equal(trie->nodes[place].zone, next))
                wanted = trie->nodes[place].count;
        }
        blend = (wanted + ESCAPE * blend) / (all + ESCAPE);
    }
    return blend;
}

hop_residence hop_trie_residence(const hop_trie *trie, const hop_context *context,
                                 hop_residence prior)
{
    hop_residence blend = prior;
    for (size_t length = 1; length <= context->length; length++) {
        uint16_t place = find(trie, context, length);
        if (!place)
            break;
        const hop_trie_node *node = &trie->nodes[place];
        float weight = (float)(node->stays / (node->stays + ESCAPE));
        blend.mean += weight * (node->residence.mean - blend.mean);
        blend.spread += weight * (node->residence.spread - blend.spread);
    }
    return blend;
}

size_t hop_trie_successors(const hop_trie *trie, const hop_context *context, hop_chance *chances,
                           size_t capacity)
{
    size_t count = 0;
    uint16_t parent = context->length ? find(trie, context, 1) : 0;
    for (uint16_t place = parent ? trie->nodes[parent].child : 0; place;
         place = trie->nodes[place].sibling) {
        hop_zone zone = trie->nodes[place].zone;
        hop_chance chance = {zone, hop_trie_probability(trie, context, zone, 0)};
        size_t rank = count;
        for (; rank && chances[rank - 1].probability < chance.probability; rank--)
            if (rank < capacity)
                chances[rank] = chances[rank - 1];
        if (rank < capacity)
            chances[rank] = chance;
        count += count < capacity;
    }
    return count;
}

void hop_trie_encode(hop_writer *writer, const hop_trie *trie)
{
    hop_write_u16(writer, trie->last);
    for (size_t place = 1; place <= trie->last; place++) {
        const hop_trie_node *node = &trie->nodes[place];
        hop_write_u16(writer, node->parent);
        hop_write_zone(writer, node->zone);
        hop_write_u16(writer, node->count);
        hop_write_u8(writer, (uint8_t)(node->stays | (node->is_phrase ? PHRASE_FLAG : 0)));
        hop_write_float(writer, node->residence.mean);
        hop_write_float(writer, node->residence.spread);
    }
}

static bool is_duration(float seconds)
{
    return seconds >= 0 && seconds <= 1e9F;
}

static bool decode_node(hop_reader *reader, hop_trie *trie)
{
    hop_trie_node node = {.parent = hop_read_u16(reader)};
    node.zone = hop_read_zone(reader);
    node.count = hop_read_u16(reader);
    uint8_t stays = hop_read_u8(reader);
    node.is_phrase = stays & PHRASE_FLAG;
    node.stays = stays & (PHRASE_FLAG - 1);
    node.residence.mean = hop_read_float(reader);
    node.residence.spread = hop_read_float(reader);
    if (reader->failed || node.parent > trie->last || child_of(trie, node.parent, node.zone) ||
        node.count == UINT16_MAX || node.stays > STAYS_AVERAGED ||
        !is_duration(node.residence.mean) || !is_duration(node.residence.spread))
        return false;
    uint8_t length = 1;
    for (uint16_t above = node.parent; above; above = trie->nodes[above].parent)
        length++;
    if (node.is_phrase)
        trie->longest_phrase = HOP_MAX(trie->longest_phrase, length);
    append(trie, node);
    return length <= HOP_TRIE_DEPTH;
}

bool hop_trie_decode(hop_reader *reader, hop_trie *trie)
{
    memset(trie, 0, sizeof *trie);
    size_t last = hop_read_u16(reader);
    bool sound = !reader->failed && last < HOP_TRIE_NODES;
    while (sound && trie->last < last)
        sound = decode_node(reader, trie);
    if (!sound)
        memset(trie, 0, sizeof *trie);
    return sound;
}
