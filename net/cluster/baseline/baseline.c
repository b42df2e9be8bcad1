#include "net/cluster/baseline/baseline.h"

#include <stdlib.h>

#include "core/numeric.h"
#include "net/cluster/baseline/roster.h"

#define LEVEL_DB 1.5        /* of link quality */
#define ASSUMED_EXPONENT 3  /* of path loss, which a node cannot measure */
#define FAINTEST_LENGTH 1e3 /* what a link of quality 0 counts for */

/* A switch's score, lower for a better head. */
typedef uint16_t criterion(const hop_election *election);

typedef struct {
    hop_clusterer base;
    criterion *score;
    hop_election election;
    hop_roster roster;
    hop_time next_review;
} baseline;

static uint16_t by_id_alone(const hop_election *election)
{
    (void)election;
    return 0;
}

static uint16_t by_degree(const hop_election *election)
{
    return (uint16_t)(HOP_NEIGHBOURS_MAX - election->peer_count);
}

/* Distance goes as SNR^(-1/exponent). */
static uint16_t by_mean_distance(const hop_election *election)
{
    if (election->peer_count == 0)
        return UINT16_MAX;
    double sum = 0;
    for (size_t i = 0; i < election->peer_count; i++) {
        double snr_db = LEVEL_DB * election->strengths[i] / 2;
        sum += FAINTEST_LENGTH * hop_from_db(-snr_db / ASSUMED_EXPONENT);
    }
    return (uint16_t)lround(sum / (double)election->peer_count);
}

static hop_clusterer *create(hop_node *node, criterion *score)
{
    baseline *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->score = score;
    hop_election_start(&self->election, node);
    hop_roster_start(&self->roster, &self->election);
    self->next_review = node->endpoint ? HOP_NEVER : hop_node_wake(node, node->now);
    return &self->base;
}

static hop_clusterer *create_lowest_id(hop_node *node)
{
    return create(node, by_id_alone);
}

static hop_clusterer *create_max_degree(hop_node *node)
{
    return create(node, by_degree);
}

static hop_clusterer *create_ldv(hop_node *node)
{
    return create(node, by_mean_distance);
}

static void destroy(hop_clusterer *base)
{
    free(base);
}

static bool on_message(hop_clusterer *base, const hop_arrival *arrival)
{
    hop_head_message message;
    if (!hop_head_message_decode(arrival->layers.base, &message))
        return false;
    hop_roster_on_message(&((baseline *)base)->roster, arrival->from, &message);
    return true;
}

static bool on_beacon(hop_clusterer *base, hop_node_id from, hop_bytes bytes)
{
    hop_election *election = &((baseline *)base)->election;
    hop_head_field field;
    if (bytes.size == 0)
        hop_election_forget(election, from);
    else if (hop_head_field_decode(bytes, from, &field))
        hop_election_hear(election, &field);
    else
        return false;
    return true;
}

static void on_link(hop_clusterer *base, hop_node_id neighbour, bool usable)
{
    if (!usable)
        hop_election_forget(&((baseline *)base)->election, neighbour);
}

static void tick(hop_clusterer *base)
{
    baseline *self = (baseline *)base;
    hop_node *node = base->node;
    if (!hop_node_due(node, self->next_review))
        return;
    self->next_review = hop_node_wake(node, hop_node_after(node, HOP_FRAMES_HEAD_REVIEW));
    hop_election_review(&self->election, self->score(&self->election));
    self->election.own.roster = hop_roster_review(&self->roster);

    uint8_t buffer[HOP_FIELD_BYTES_MAX];
    hop_writer field = hop_writer_on(buffer, sizeof buffer);
    hop_head_field_encode(&field, &self->election.own);
    hop_node_set_field(node, HOP_FIELD_HEAD, hop_written(&field));
}

static void describe(const hop_clusterer *base, hop_cluster_view *view)
{
    const baseline *self = (const baseline *)base;
    const hop_roster *roster = &self->roster;
    view->head = roster->head;
    view->entries =
        (uint32_t)(self->election.peer_count + roster->members.count + roster->outer_count);
    hop_cluster_view_add(view, roster->members.ids, roster->members.count);
}

#define BASELINE(its_name, its_create)                                                             \
    {                                                                                              \
        .name = (its_name), .part = HOP_PART_HEAD, .field = HOP_FIELD_HEAD,                        \
        .create = (its_create), .destroy = destroy, .on_message = on_message,                      \
        .on_beacon = on_beacon, .on_link = on_link, .tick = tick, .describe = describe             \
    }

const hop_clusterer_type hop_lowest_id_clusterer = BASELINE("lowest-id", create_lowest_id);
const hop_clusterer_type hop_max_degree_clusterer = BASELINE("max-degree", create_max_degree);
const hop_clusterer_type hop_ldv_clusterer = BASELINE("ldv", create_ldv);
