/* The paper's selection (BSP), connection (BCP) and maintenance (BMP) processes. */
#include "net/backbone/backbone.h"

#include <stdlib.h>

#include "core/numeric.h"
#include "net/backbone/attachment.h"
#include "net/backbone/survey.h"

/* A black neighbour that misses so many packets, and its hellos too, is given up. */
#define SILENT_PACKETS 5
#define USUAL_BLACK_NEIGHBOURS 4
#define TERMS_COUNTED 3 /* each recent term as a black node doubles the wait before resigning */

/* The neighbours whose links are fit for the backbone. */
typedef struct {
    hop_wire_message own; /* this node's degree, in switches, and black neighbours */
    bool white_near;
    bool outranked;  /* by a neighbour that is not black */
    bool named;      /* as an attachment point */
    bool asked;      /* by a white node */
    uint64_t digest; /* of the colours and degrees */
} neighbourhood;

struct hop_backbone {
    hop_node *node;
    hop_wire wire;
    hop_colour colour;
    hop_node_id attachment;
    bool sound;
    hop_time next_review, last_review;

    uint64_t digest;
    hop_time steady_since; /* the selection timer runs from here */
    hop_time born;
    hop_time first_green; /* HOP_NEVER until then */
    hop_gap gap;
    hop_time connect_at;

    bool leaving;
    hop_time links_changed, leave_at, leaving_since;
    hop_time named_at; /* the attachment timer runs from here */
    int terms;
    hop_time turned_black;
};

hop_backbone *hop_backbone_create(hop_node *node, uint8_t hop_limit)
{
    hop_backbone *backbone = malloc(sizeof *backbone);
    if (!backbone)
        return NULL;
    *backbone = (hop_backbone){.node = node,
                               .attachment = HOP_NOBODY,
                               .next_review = hop_node_wake(node, node->now),
                               .last_review = node->now,
                               .steady_since = node->now,
                               .born = node->now,
                               .first_green = HOP_NEVER,
                               .leave_at = HOP_NEVER,
                               .turned_black = HOP_LONG_AGO};
    hop_wire_start(&backbone->wire, node, hop_limit);
    return backbone;
}

void hop_backbone_destroy(hop_backbone *backbone)
{
    if (backbone)
        hop_wire_stop(&backbone->wire);
    free(backbone);
}

static void review_at(hop_backbone *backbone, hop_time time)
{
    backbone->next_review = hop_node_wake(backbone->node, hop_earlier(backbone->next_review, time));
}

static void review_within(hop_backbone *backbone, int frames)
{
    review_at(backbone, backbone->last_review + frames * backbone->node->frame);
}

/* Whether the time has come. If it has not, there will be a review when it does. */
static bool reached(hop_backbone *backbone, hop_time time)
{
    if (time > backbone->node->now)
        review_at(backbone, time);
    return time <= backbone->node->now;
}

static bool lasted(hop_backbone *backbone, hop_time since, int frames)
{
    return reached(backbone, since + frames * backbone->node->frame);
}

/* From `frames` to three times that. A share of 0 comes first, and chance parts equal shares. */
static hop_time staggered(hop_backbone *backbone, int frames, double share)
{
    hop_node *node = backbone->node;
    double spread = 0.7 * share + hop_random_between(&node->random, 0, 0.3);
    return node->now + llround((1 + 2 * spread) * frames * (double)node->frame);
}

/* The share of the neighbours that have a higher degree. */
static double standing(const hop_backbone *backbone, uint8_t degree)
{
    const hop_neighbours *table = &backbone->node->neighbours;
    size_t higher = 0;
    for (size_t i = 0; i < table->count; i++)
        higher += table->entries[i]->role.degree > degree;
    return table->count ? (double)higher / (double)table->count : 0;
}

static neighbourhood look_around(const hop_backbone *backbone)
{
    const hop_node *node = backbone->node;
    const hop_wire_message *said = &backbone->wire.head.own;
    neighbourhood around = {.own.source = node->id};
    for (size_t i = 0; i < node->neighbours.count; i++) {
        const hop_neighbour *neighbour = node->neighbours.entries[i];
        const hop_neighbour_role *role = &neighbour->role;
        hop_node_id id = neighbour->link.neighbour;
        if (!hop_neighbour_is_fit(neighbour))
            continue;
        around.own.degree += !neighbour->endpoint;
        if (role->black && around.own.link_count < HOP_WIRE_LINKS_MAX)
            around.own.links[around.own.link_count++] = id;
        around.white_near |= role->white;
        around.outranked |= !role->black && !neighbour->endpoint &&
                            hop_outranks(role->degree, id, said->degree, node->id);
        around.named |= role->names_us;
        around.asked |= role->names_us && role->white;
        around.digest = hop_hash(around.digest, (uint64_t)id << 16 | (uint64_t)role->degree << 2 |
                                                    (uint64_t)role->black << 1 | role->white);
    }
    return around;
}

/* Each black node slows the wire for the rest: where they are thick, join late and leave soon. */
static int surplus(const neighbourhood *around)
{
    return HOP_MAX(around->own.link_count - USUAL_BLACK_NEIGHBOURS, 0);
}

/* Selection: once the neighbourhood has settled, the highest degree covers the white nodes. */
static bool is_selected(hop_backbone *backbone, const neighbourhood *around)
{
    if (around->asked)
        return true;
    if (backbone->colour == HOP_GREEN && !around->white_near)
        return false;
    return !around->outranked && lasted(backbone, backbone->steady_since,
                                        hop_node_for_crowd(backbone->node, HOP_FRAMES_SELECTION));
}

/* Connection: those who see a gap wait their turns, so that one closes it and the rest hear so. */
static bool must_connect(hop_backbone *backbone, const neighbourhood *around)
{
    hop_gap gap = backbone->colour == HOP_GREEN ? hop_survey_gap(&backbone->wire) : HOP_GAP_NONE;
    if (gap != HOP_GAP_NONE && gap != backbone->gap) {
        int frames = gap == HOP_GAP_NARROW ? HOP_FRAMES_GAP_NARROW : HOP_FRAMES_GAP_WIDE;
        /* In a crowd the wire is slower, so a gap may be no more than news on its way. */
        frames += 2 * (hop_wire_packet_frames(around->own.degree) - HOP_FRAMES_WIRE_PACKET);
        frames += HOP_FRAMES_WIRE_PACKET * surplus(around);
        hop_time turn = staggered(backbone, frames, standing(backbone, around->own.degree));
        backbone->connect_at = backbone->gap ? hop_earlier(backbone->connect_at, turn) : turn;
    }
    backbone->gap = gap;
    return gap != HOP_GAP_NONE && reached(backbone, backbone->connect_at) &&
           lasted(backbone, backbone->first_green,
                  hop_node_for_crowd(backbone->node, HOP_FRAMES_NEWCOMER));
}

static void turn_black(hop_backbone *backbone)
{
    hop_node *node = backbone->node;
    bool again = hop_node_within(node, backbone->turned_black, HOP_FRAMES_TERM_MEMORY);
    backbone->terms = again ? HOP_MIN(backbone->terms + 1, TERMS_COUNTED) : 0;
    backbone->colour = HOP_BLACK;
    backbone->attachment = HOP_NOBODY;
    backbone->gap = HOP_GAP_NONE;
    backbone->turned_black = node->now;
    backbone->leave_at = HOP_NEVER;
    review_at(backbone, hop_node_after(node, HOP_FRAMES_REVIEW));
}

static void attach(hop_backbone *backbone, const neighbourhood *around)
{
    hop_node *node = backbone->node;
    if (around->own.link_count) {
        backbone->colour = HOP_GREEN;
        backbone->first_green = hop_earlier(backbone->first_green, node->now);
        backbone->attachment = hop_attachment_choose(node, backbone->attachment);
        return;
    }
    backbone->colour = HOP_WHITE;

    /* Maintenance: a node that has lost the backbone does not wait for selection to reach it. */
    bool asks =
        backbone->first_green != HOP_NEVER ||
        lasted(backbone, backbone->born, hop_node_for_crowd(backbone->node, HOP_FRAMES_WHITE));
    backbone->attachment = asks ? hop_attachment_recruit(node) : HOP_NOBODY;
}

/* Maintenance: a redundant node says so, lets its green nodes move, and then resigns. */
static bool may_resign(hop_backbone *backbone, const neighbourhood *around)
{
    hop_node *node = backbone->node;
    bool given_up =
        backbone->leaving && lasted(backbone, backbone->leaving_since, HOP_FRAMES_LEAVING);
    if (given_up || !hop_survey_is_redundant(&backbone->wire)) {
        backbone->leaving = false;
        backbone->leave_at = HOP_NEVER;
        if (given_up)
            review_at(backbone, hop_node_after(node, HOP_FRAMES_LEAVING));
        return false;
    }
    if (backbone->leave_at == HOP_NEVER)
        backbone->leave_at = staggered(backbone, HOP_FRAMES_REDUNDANT << backbone->terms,
                                       1 - standing(backbone, around->own.degree));
    if (!backbone->leaving && reached(backbone, backbone->leave_at) &&
        lasted(backbone, hop_earlier(backbone->leave_at, backbone->links_changed),
               HOP_FRAMES_UNREST >> surplus(around))) {
        backbone->leaving = true;
        backbone->leaving_since = backbone->named_at = node->now;
    }
    if (around->named)
        backbone->named_at = node->now;
    return backbone->leaving && lasted(backbone, backbone->named_at, HOP_FRAMES_ATTACHMENT);
}

/* Whether a neighbour that has just become fit may know nothing of the backbone round here. */
static bool is_stranger(hop_backbone *backbone, const hop_neighbour *neighbour)
{
    if (!neighbour->role.black)
        return neighbour->role.white;
    const hop_source *source = hop_sources_find(&backbone->wire.sources, neighbour->link.neighbour);
    return !source || !hop_gateway_is_fresh(backbone->node, &source->secondary);
}

/* Notes the links that have become fit or unfit. Black nodes are never silent for long. */
static void watch_neighbours(hop_backbone *backbone)
{
    const hop_neighbours *table = &backbone->node->neighbours;
    for (size_t i = 0; i < table->count; i++) {
        hop_neighbour *neighbour = table->entries[i];
        hop_neighbour_role *role = &neighbour->role;
        role->silent = role->black && lasted(backbone, role->heard,
                                             SILENT_PACKETS * hop_wire_packet_frames(role->degree));
        role->peak = role->was_fit ? HOP_MAX(role->peak, hop_neighbour_quality(neighbour)) : 0;
        if (hop_neighbour_is_fit(neighbour) == role->was_fit)
            continue;
        role->was_fit = !role->was_fit;
        backbone->links_changed = backbone->node->now;
        if (!role->was_fit)
            hop_wire_lose(&backbone->wire, neighbour->link.neighbour);
        else if (backbone->colour == HOP_BLACK && is_stranger(backbone, neighbour))
            hop_wire_retell(&backbone->wire);
    }
}

static void review(hop_backbone *backbone)
{
    hop_colour before = backbone->colour;
    backbone->next_review = HOP_NEVER;
    backbone->last_review = backbone->node->now;
    watch_neighbours(backbone);
    neighbourhood around = look_around(backbone);
    if (around.digest != backbone->digest)
        backbone->steady_since = backbone->node->now;
    backbone->digest = around.digest;

    if (before != HOP_BLACK || may_resign(backbone, &around)) {
        backbone->leaving = false;
        attach(backbone, &around);
    }
    if (before != HOP_BLACK && !backbone->node->endpoint &&
        (must_connect(backbone, &around) || is_selected(backbone, &around)))
        turn_black(backbone);
    backbone->sound = backbone->colour != HOP_WHITE && !around.white_near && !backbone->gap;

    around.own.colour = backbone->colour;
    around.own.leaving = backbone->leaving;
    if (backbone->colour != HOP_BLACK)
        around.own.link_count = 0;
    hop_wire_say(&backbone->wire, &around.own, backbone->attachment);
    if (backbone->colour == HOP_BLACK && before != HOP_BLACK)
        hop_wire_retell(&backbone->wire);
    backbone->node->counters[HOP_COUNTER_BACKBONE_CHANGES] +=
        (backbone->colour == HOP_BLACK) != (before == HOP_BLACK);
}

static void heed_wire(hop_backbone *backbone)
{
    hop_wire *wire = &backbone->wire;
    if (wire->changed_near || wire->changed_afar)
        review_within(backbone, wire->changed_near ? HOP_FRAMES_REVIEW : HOP_FRAMES_REVIEW_AFAR);
    wire->changed_near = wire->changed_afar = false;
}

bool hop_backbone_on_wire(hop_backbone *backbone, hop_node_id from, hop_reader *reader)
{
    bool understood = hop_wire_hear(&backbone->wire, from, reader);
    heed_wire(backbone);
    return understood;
}

void hop_backbone_on_far_links(hop_backbone *backbone)
{
    review_within(backbone, HOP_FRAMES_REVIEW_AFAR);
}

void hop_backbone_on_link(hop_backbone *backbone, hop_node_id neighbour)
{
    const hop_neighbour *entry = hop_neighbours_find(&backbone->node->neighbours, neighbour);
    if (!entry) {
        hop_wire_lose(&backbone->wire, neighbour);
        backbone->links_changed = backbone->node->now;
    }
    bool matters = entry ? entry->role.black && hop_neighbour_is_fit(entry) != entry->role.was_fit
                         : neighbour == backbone->attachment;
    review_within(backbone, matters ? HOP_FRAMES_REVIEW : HOP_FRAMES_REVIEW_AFAR);
}

void hop_backbone_tick(hop_backbone *backbone)
{
    if (hop_node_due(backbone->node, backbone->next_review))
        review(backbone);
    hop_wire_tick(&backbone->wire);
    heed_wire(backbone);
}

hop_colour hop_backbone_colour(const hop_backbone *backbone)
{
    return backbone->colour;
}

hop_node_id hop_backbone_attachment(const hop_backbone *backbone)
{
    if (backbone->colour == HOP_GREEN)
        return backbone->attachment;
    return backbone->colour == HOP_BLACK ? backbone->node->id : HOP_NOBODY;
}

bool hop_backbone_is_sound(const hop_backbone *backbone)
{
    const hop_neighbours *table = &backbone->node->neighbours;
    bool sound = backbone->sound;
    for (size_t i = 0; sound && i < table->count; i++)
        sound = !hop_survey_is_outlier(&backbone->wire, table->entries[i]);
    return sound;
}

hop_sources *hop_backbone_sources(hop_backbone *backbone)
{
    return &backbone->wire.sources;
}
