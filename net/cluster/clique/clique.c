/*
 * The paper's four events (a node on or off, a link up or down) all end in one review: the node
 * founds its essential clusters as if it had just switched on among its seniors, vetoes the
 * redundant ones, and reports what has changed. The result depends on the graph and the ranks
 * alone, so events may overlap and come in any order.
 */
#include "net/cluster/clique/clique.h"

#include <stdlib.h>

#include "net/cluster/clique/redundant.h"

typedef struct {
    hop_clusterer base;
    hop_peer *peers;
    hop_neighbourhood graph;
    hop_candidates candidates;
    uint64_t digest;
    hop_clique_report decided, said;
    hop_time next_review, last_review, next_report, last_report;
} cliques;

/* Brings a timer forward, but to no sooner than a pause after it last ran out. */
static void hasten(hop_node *node, hop_time *timer, hop_time last, int pause)
{
    hop_time soonest = hop_later(node->now, last + hop_node_for_crowd(node, pause) * node->frame);
    *timer = hop_node_wake(node, hop_earlier(*timer, soonest));
}

static void plan_review(cliques *self)
{
    hasten(self->base.node, &self->next_review, self->last_review, HOP_FRAMES_CLIQUE_REVIEW);
}

static void plan_report(cliques *self)
{
    hasten(self->base.node, &self->next_report, self->last_report, HOP_FRAMES_CLIQUE_REPORT);
}

static bool has_news(const cliques *self)
{
    uint8_t buffers[2][HOP_PAYLOAD_MAX];
    hop_writer decided = hop_writer_on(buffers[0], sizeof buffers[0]);
    hop_writer said = hop_writer_on(buffers[1], sizeof buffers[1]);
    hop_clique_report_encode(&decided, &self->decided);
    hop_clique_report_encode(&said, &self->said);
    return !hop_bytes_equal(hop_written(&decided), hop_written(&said));
}

static void show_heading(cliques *self)
{
    uint8_t buffer[HOP_FIELD_BYTES_MAX];
    hop_writer field = hop_writer_on(buffer, sizeof buffer);
    hop_clique_heading_encode(&field, self->said.heading);
    hop_node_set_field(self->base.node, HOP_FIELD_CLIQUE, hop_written(&field));
}

static void report(cliques *self)
{
    hop_node *node = self->base.node;
    self->next_report = HOP_NEVER;
    if (!self->decided.heading.rank)
        return;
    if (has_news(self)) {
        self->decided.heading.version++;
        self->said = self->decided;
        show_heading(self);
    }
    uint8_t buffer[HOP_PAYLOAD_MAX];
    hop_writer message = hop_writer_on(buffer, sizeof buffer);
    hop_clique_report_encode(&message, &self->said);
    hop_node_send_control(node, HOP_EVERYONE, &message);
    self->last_report = node->now;
    hop_time refresh = hop_random_jitter(&node->random, HOP_FRAMES_CLIQUE_REFRESH * node->frame);
    self->next_report = hop_node_wake(node, node->now + refresh);
}

/* The members of the cluster, or none when it does not stand. */
static hop_members standing(const cliques *self, size_t index, hop_node_id *room)
{
    const hop_candidate *cluster = &self->candidates.entries[index];
    size_t count = 0;
    HOP_SET_FOREACH(cluster->members, place)
        room[count++] = self->graph.ids[place];
    return (hop_members){room, cluster->stands && count > 1 ? count : 0};
}

static void review(cliques *self)
{
    hop_node *node = self->base.node;
    hop_clique_report *own = &self->decided;
    if (!own->heading.rank)
        own->heading.rank = hop_peers_rank_above(self->peers, node);
    hop_time ripening = hop_peers_survey(self->peers, node, own->heading.rank, &self->graph);

    hop_essentials essentials;
    hop_find_essential(&self->graph, &essentials);
    node->counters[HOP_COUNTER_CLIQUE_SEARCHES_CUT] += essentials.cut_short;
    own->count = 0;
    for (int i = 0; i < essentials.count; i++)
        hop_clique_report_add(own, essentials.clusters[i], self->graph.ids);
    hop_time verdict = hop_find_redundant(&self->candidates, node, self->peers, &self->graph, own);

    self->digest = 0;
    for (size_t i = 0; i < self->candidates.count; i++) {
        hop_node_id room[HOP_PLACES_MAX];
        self->digest += hop_members_name(standing(self, i, room));
    }
    if (has_news(self))
        plan_report(self);
    self->last_review = node->now;
    hop_time pause = hop_node_after(node, hop_node_for_crowd(node, HOP_FRAMES_CLIQUE_REVIEW));
    self->next_review = hop_node_wake(node, hop_later(pause, hop_earlier(ripening, verdict)));
}

static void request_report(hop_node *node, hop_peer *peer)
{
    uint8_t buffer[1];
    hop_writer message = hop_writer_on(buffer, sizeof buffer);
    hop_write_u8(&message, HOP_MESSAGE_CLIQUE_REQUEST);
    hop_node_send_control(node, peer->id, &message);
    peer->next_request = HOP_NEVER;
}

static void tick(hop_clusterer *base)
{
    cliques *self = (cliques *)base;
    if (hop_node_due(base->node, self->next_review))
        review(self);
    if (hop_node_due(base->node, self->next_report))
        report(self);
    for (hop_peer *peer = self->peers; peer; peer = peer->next)
        if (hop_node_due(base->node, peer->next_request))
            request_report(base->node, peer);
}

static bool on_message(hop_clusterer *base, const hop_arrival *arrival)
{
    cliques *self = (cliques *)base;
    hop_reader reader = hop_reader_on(arrival->layers.base);
    if (hop_read_u8(&reader) == HOP_MESSAGE_CLIQUE_REQUEST) {
        plan_report(self);
        return hop_reader_done(&reader);
    }
    hop_clique_report heard = {0};
    if (!hop_clique_report_decode(arrival->layers.base, &heard))
        return false;
    hop_peer *peer = hop_peers_find(self->peers, arrival->from);
    if (peer) {
        /* It may be one that was overtaken. If so, the next hello will not match it. */
        hop_peer_take_rank(peer, heard.heading.rank);
        peer->report = heard;
        peer->next_request = HOP_NEVER;
        plan_review(self);
    }
    return true;
}

static bool take_heading(cliques *self, hop_peer *peer, hop_bytes field)
{
    hop_node *node = self->base.node;
    hop_reader reader = hop_reader_on(field);
    hop_clique_heading heading = hop_clique_heading_decode(&reader);
    if (!hop_reader_done(&reader))
        return false;
    if (hop_peer_take_rank(peer, heading.rank))
        plan_review(self);
    if (!heading.rank && peer->report.heading.rank) {
        peer->report = (hop_clique_report){0}; /* it has restarted */
        plan_review(self);
    }
    if (!heading.rank || (peer->report.heading.rank == heading.rank &&
                          peer->report.heading.version == heading.version)) {
        peer->next_request = HOP_NEVER;
    } else if (peer->next_request == HOP_NEVER) {
        hop_time wait = hop_node_for_crowd(node, HOP_FRAMES_CLIQUE_REQUEST) * node->frame;
        peer->next_request =
            hop_node_wake(node, node->now + hop_random_jitter(&node->random, wait));
    }
    return true;
}

static bool on_beacon(hop_clusterer *base, hop_node_id from, hop_bytes field)
{
    cliques *self = (cliques *)base;
    hop_peer *peer = hop_peers_find(self->peers, from);
    if (!peer)
        return true;
    if (hop_peer_take_links(peer, base->node))
        plan_review(self);
    return field.size == 0 || take_heading(self, peer, field);
}

/* An endpoint keeps no peers, so it never takes a rank, and no cluster is founded with it. */
static void on_link(hop_clusterer *base, hop_node_id neighbour, bool usable)
{
    cliques *self = (cliques *)base;
    hop_node *node = base->node;
    if (node->endpoint || neighbour == node->id)
        return;
    hop_peers_remove(&self->peers, neighbour);
    if (usable) {
        hop_peers_add(&self->peers, node, neighbour);
        hop_time greeting = hop_node_after(node, HOP_FRAMES_CLIQUE_REPORT);
        self->next_report = hop_node_wake(node, hop_earlier(self->next_report, greeting));
        show_heading(self);
    }
    plan_review(self);
}

static void describe(const hop_clusterer *base, hop_cluster_view *view)
{
    const cliques *self = (const cliques *)base;
    uint8_t before = view->count;
    for (size_t i = 0; i < self->candidates.count; i++) {
        hop_node_id room[HOP_PLACES_MAX];
        hop_cluster_view_add(view, room, standing(self, i, room).count);
    }
    if (view->count == before && !base->node->endpoint)
        hop_cluster_view_add(view, &base->node->id, 1);
    view->entries += (uint32_t)self->candidates.count;
}

uint64_t hop_cliques_digest(const hop_clusterer *clusterer)
{
    return ((const cliques *)clusterer)->digest;
}

static hop_clusterer *create(hop_node *node)
{
    cliques *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->next_review = self->next_report = HOP_NEVER;
    self->decided.heading.version = (uint16_t)hop_random_bits(&node->random);
    self->said = self->decided;
    return &self->base;
}

static void destroy(hop_clusterer *base)
{
    cliques *self = (cliques *)base;
    while (self->peers)
        hop_peers_remove(&self->peers, self->peers->id);
    free(self);
}

const hop_clusterer_type hop_clique_clusterer = {
    .name = "clique",
    .part = HOP_PART_CLIQUE,
    .field = HOP_FIELD_CLIQUE,
    .create = create,
    .destroy = destroy,
    .on_message = on_message,
    .on_beacon = on_beacon,
    .on_link = on_link,
    .tick = tick,
    .describe = describe,
};
