#include "net/route/hierarchy/post.h"

#include <stdlib.h>

#include "net/hold.h"
#include "net/route/hierarchy/guide.h"

#define HOPS_MAX 96
#define ENVELOPE_MAX (HOP_LETTER_MAX + HOP_DIRECTIONS_MAX + sizeof(hop_address) + 4)

struct hop_post {
    hop_router *router;
    hop_addressee *addressee;
    hop_hold own; /* letters from this switch to itself */
};

hop_post *hop_post_create(hop_router *router, hop_addressee *addressee)
{
    hop_post *post = calloc(1, sizeof *post);
    if (post)
        *post = (hop_post){.router = router, .addressee = addressee};
    return post;
}

void hop_post_destroy(hop_post *post)
{
    if (post)
        hop_hold_clear(&post->own);
    free(post);
}

static hop_address own_address(const hop_post *post)
{
    return hop_hierarchy_map(post->router->clusterer).address;
}

/* Once inside the cluster, a generic address stands for the child that holds its leader. */
static hop_journey journey_of(const hop_post *post, hop_envelope *envelope)
{
    hop_address *to = &envelope->itinerary.to;
    hop_cluster_map map = hop_hierarchy_map(post->router->clusterer);
    uint8_t level = envelope->level;
    if (level == 0)
        return (hop_journey){.to = to->at[0]};
    if (!hop_address_is_in(&map.address, (hop_waypoint){level, to->at[level]}))
        return (hop_journey){.to = HOP_NOBODY, .level = level};

    hop_journey journey = {hop_hierarchy_leader(post->router->clusterer, level, 0), .level = level};
    for (size_t i = 0; i < map.count && map.states[i]->level < journey.level; i++) {
        const hop_cluster_state *state = map.states[i];
        if (state->level && state->leader == journey.to) {
            journey.level = state->level;
            to->at[state->level] = state->cluster;
        }
    }
    return journey;
}

/* False when the letter goes no further, having arrived or come as near as it can. */
static bool pass_on(hop_post *post, hop_envelope envelope, hop_node_id avoid)
{
    hop_node *node = post->router->node;
    hop_journey journey = journey_of(post, &envelope);
    if (journey.to == node->id)
        return false;
    hop_path tried = {avoid != HOP_NOBODY, {avoid}};
    journey.tried = &tried;
    hop_way way = hop_guide(post->router, &journey, &envelope.itinerary);
    if (way.outcome != HOP_WAY_FOUND || envelope.hops_left-- == 0) {
        node->counters[HOP_COUNTER_LETTERS_ASTRAY]++;
        return false;
    }
    uint8_t buffer[ENVELOPE_MAX];
    hop_writer message = hop_writer_on(buffer, sizeof buffer);
    hop_envelope_encode(&message, HOP_MESSAGE_LETTER, &envelope);
    /* No one repeats a letter, and it has many hops to survive. */
    hop_send send = hop_node_control(node, way.via, &message);
    send.deadline = hop_node_after(node, HOP_FRAMES_DATAGRAM_HOP);
    hop_node_request(node, &(hop_request){.kind = HOP_REQUEST_SEND, .send = send});
    node->counters[HOP_COUNTER_LETTERS]++;
    return true;
}

void hop_post_to_leader(hop_post *post, const hop_address *of, int level, hop_bytes letter)
{
    hop_node *node = post->router->node;
    hop_envelope envelope = {own_address(post), (uint8_t)level, HOPS_MAX, {.to = *of}, letter};
    if (level > of->top || pass_on(post, envelope, HOP_NOBODY))
        return;
    hop_held *held =
        hop_hold_add(&post->own, node, (hop_packet_id){0}, (hop_layers){.base = letter});
    if (held)
        held->sent = true; /* no application's packet, so its loss is no drop */
    hop_node_wake(node, node->now);
}

void hop_post_to_switch(hop_post *post, const hop_address *to, hop_bytes letter)
{
    hop_post_to_leader(post, to, 0, letter);
}

void hop_post_to_cluster(hop_post *post, int level, hop_bytes letter)
{
    uint8_t buffer[ENVELOPE_MAX];
    hop_writer message = hop_writer_on(buffer, sizeof buffer);
    hop_envelope envelope = {.from = own_address(post), .level = (uint8_t)level, .letter = letter};
    hop_envelope_encode(&message, HOP_MESSAGE_CIRCULAR, &envelope);
    /* The backbone need not be connected within a cluster, so every member relays. */
    hop_flood_start(post->router->flood, (hop_flood_reach){HOP_FLOOD_HOPS_MAX, .plain = true},
                    (hop_packet_id){0}, (hop_layers){.base = hop_written(&message)});
}

static bool on_circular(hop_post *post, const hop_flooded *copy)
{
    hop_envelope envelope;
    if (!hop_envelope_decode(copy->arrival.layers.base, HOP_MESSAGE_CIRCULAR, &envelope))
        return false;
    hop_address own = own_address(post);
    hop_waypoint cluster = {envelope.level, envelope.from.at[envelope.level]};
    if (!copy->first || !hop_address_is_in(&own, cluster))
        return true;
    hop_flood_pass_on(post->router->flood, copy, (hop_packet_id){0}, copy->arrival.layers);
    return post->addressee(post->router, &envelope.from, envelope.letter);
}

static bool on_letter(hop_post *post, hop_bytes message, hop_node_id avoid)
{
    hop_envelope envelope;
    if (!hop_envelope_decode(message, HOP_MESSAGE_LETTER, &envelope))
        return false;
    return post->router->node->endpoint || pass_on(post, envelope, avoid) ||
           post->addressee(post->router, &envelope.from, envelope.letter);
}

bool hop_post_on_message(hop_post *post, const hop_arrival *arrival, const hop_flooded *copy)
{
    return copy ? on_circular(post, copy) : on_letter(post, arrival->layers.base, HOP_NOBODY);
}

void hop_post_on_failure(hop_post *post, const hop_failure *failure)
{
    if (hop_failure_is_of_link(failure))
        on_letter(post, failure->send.layers.base, failure->send.to);
}

void hop_post_tick(hop_post *post)
{
    hop_address own = own_address(post);
    hop_hold due = post->own;
    post->own = (hop_hold){0};
    while (due.first) {
        post->addressee(post->router, &own, due.first->layers.base);
        hop_hold_remove(&due, due.first);
    }
}
