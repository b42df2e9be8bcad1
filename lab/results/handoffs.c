/* Finds each fault's trigger from what the links saw, and its end from the flow's deliveries. */
#include "lab/results/handoffs.h"

#include <utlist.h>

#define NO_PACKET UINT64_MAX

typedef struct hop_fault {
    hop_node_id from, to;
    hop_handoff_cause cause;
    hop_rung rung; /* HOP_RUNG_KINDS until one has served */
    hop_time trigger;
    hop_time reported; /* the last time, when its repair was tried more than once */
    hop_time ended;    /* HOP_NEVER until it is mended */
    hop_time first_lost_extra;
    unsigned tries;
    uint64_t awaited;  /* the first packet that was still to be delivered at the trigger */
    uint64_t rejoined; /* the first packet over the new branch, or NO_PACKET */
    uint64_t ending;   /* the packet whose delivery ended it, or NO_PACKET */
    uint64_t lost;
    json_t *path;
    struct hop_fault *next;
} fault;

static const char *const RUNGS[HOP_RUNG_KINDS + 1] = {
    "stretch", "handoff", "local_reroute", "end_reroute", "climb", [HOP_RUNG_STRAND] = "strand",
    "gateway"};

static void destroy_all(fault *list)
{
    for (fault *next; list; list = next) {
        next = list->next;
        json_decref(list->path);
        free(list);
    }
}

void hop_handoffs_clear(hop_handoffs *handoffs)
{
    destroy_all(handoffs->open);
    destroy_all(handoffs->closed);
    *handoffs = (hop_handoffs){0};
}

static void close_fault(hop_handoffs *handoffs, fault *done)
{
    LL_DELETE(handoffs->open, done);
    LL_PREPEND(handoffs->closed, done);
}

static fault *under_repair(const hop_handoffs *handoffs, hop_node_id reporter)
{
    fault *each = handoffs->open;
    while (each && (each->from != reporter || each->rejoined != NO_PACKET))
        each = each->next;
    return each;
}

static hop_time first_unheard_burst(const hop_scene *scene, hop_node_id from, hop_node_id to)
{
    return hop_air_next_burst(scene->air, from, hop_links_marks(scene->links, from, to).last_heard);
}

/*
 * The first lost try at a packet. Where none was lost, as when only the acknowledgements are, the
 * first burst lost either way. A burst is not lost while its receiver may still be decoding it.
 */
static hop_time first_lost_burst(const hop_event *event, const hop_scene *scene)
{
    hop_profile profile = scene->flowgraph->radio.profile;
    hop_time overdue = event->time - profile.lead - profile.slot;
    hop_time lost = hop_links_marks(scene->links, event->node, event->peer).first_unheard_try;
    if (lost > overdue)
        lost = hop_earlier(first_unheard_burst(scene, event->node, event->peer),
                           first_unheard_burst(scene, event->peer, event->node));
    return lost > overdue ? HOP_NEVER : lost;
}

/* A fault that left no mark on its link counts from when it was reported. */
static hop_time trigger_of(const hop_event *event, const hop_scene *scene)
{
    if (event->cause == HOP_CAUSE_PREDICTED)
        return event->time;
    hop_time mark = event->cause == HOP_CAUSE_HARD
                        ? first_lost_burst(event, scene)
                        : hop_links_marks(scene->links, event->node, event->peer).warning;
    return hop_earlier(mark, event->time);
}

/* When the flow began to use the faulty link; 0 if that was before the ledger's memory. */
static hop_time in_use_since(const hop_event *event, const hop_ledger *ledger)
{
    for (const hop_entry *packet = ledger->oldest; packet; packet = packet->hh.next) {
        hop_time crossing = hop_journey_crossing(&packet->journey, event->node, event->peer);
        if (crossing != HOP_NEVER)
            return packet == ledger->oldest && packet->number > 0 ? 0 : crossing;
    }
    return event->time;
}

/* A working link that breaks, or that has recovered and failed again, has a new fault. */
static bool is_another_try(const fault *earlier, const hop_event *event, hop_time trigger)
{
    bool broke = earlier->cause != HOP_CAUSE_HARD && event->cause == HOP_CAUSE_HARD;
    return earlier->to == event->peer && !broke && trigger <= earlier->reported;
}

bool hop_handoffs_on_fault(hop_handoffs *handoffs, const hop_event *event, const hop_scene *scene,
                           const hop_ledger *ledger)
{
    hop_time trigger = trigger_of(event, scene);
    fault *earlier = under_repair(handoffs, event->node);
    if (earlier && is_another_try(earlier, event, trigger)) {
        earlier->reported = event->time;
        earlier->tries++;
        earlier->rung = HOP_RUNG_KINDS;
        return true;
    }
    if (earlier)
        close_fault(handoffs, earlier);
    /* A warning is nothing to a call until the call takes the link. */
    if (event->cause == HOP_CAUSE_SOFT)
        trigger = hop_later(trigger, in_use_since(event, ledger));
    fault *new = malloc(sizeof *new);
    if (!new)
        return false;
    *new = (fault){.from = event->node,
                   .to = event->peer,
                   .cause = event->cause,
                   .rung = HOP_RUNG_KINDS,
                   .trigger = trigger,
                   .reported = event->time,
                   .ended = HOP_NEVER,
                   .first_lost_extra = HOP_NEVER,
                   .tries = 1,
                   .awaited = hop_ledger_awaited_at(ledger, trigger),
                   .rejoined = NO_PACKET,
                   .ending = NO_PACKET};
    LL_PREPEND(handoffs->open, new);
    return true;
}

static bool mend(fault *mended, const hop_scene *scene, const hop_entry *packet, hop_node_id to)
{
    mended->ended = packet->delivered;
    mended->ending = packet->number;
    if (mended->cause == HOP_CAUSE_SOFT)
        mended->first_lost_extra =
            hop_links_marks(scene->links, mended->from, mended->to).first_lost_extra;
    hop_trail trail;
    hop_journey_trace(&packet->journey, to, &trail);
    mended->path = trail.length ? hop_json_nodes(trail.nodes, trail.length) : json_null();
    return mended->path != NULL;
}

bool hop_handoffs_on_rejoined(hop_handoffs *handoffs, const hop_event *event,
                              const hop_scene *scene, const hop_entry *packet, hop_node_id to)
{
    fault *repaired = under_repair(handoffs, event->peer);
    if (!repaired || event->rung == HOP_RUNG_SHORTCUT)
        return true;
    repaired->rejoined = packet->number;
    repaired->rung = event->rung;
    /* Where the branch rejoins at the destination, the delivery may be told first. */
    return packet->delivered != event->time || mend(repaired, scene, packet, to);
}

void hop_handoffs_on_outlasted(hop_handoffs *handoffs, const hop_event *event)
{
    fault *weak = under_repair(handoffs, event->node);
    if (weak && weak->to == event->peer)
        weak->rung = HOP_RUNG_STRETCH;
}

bool hop_handoffs_on_delivered(hop_handoffs *handoffs, const hop_scene *scene,
                               const hop_entry *packet, hop_node_id to)
{
    for (fault *each = handoffs->open; each; each = each->next)
        if (each->ended == HOP_NEVER && packet->number >= each->rejoined &&
            !mend(each, scene, packet, to))
            return false;
    return true;
}

void hop_handoffs_on_settled(hop_handoffs *handoffs, const hop_entry *packet)
{
    for (fault *each = handoffs->open, *next; each; each = next) {
        next = each->next;
        if (packet->number >= each->ending)
            close_fault(handoffs, each);
        else if (packet->number >= each->awaited && packet->delivered == HOP_NEVER)
            each->lost++;
    }
}

static json_t *fault_json(const fault *each, size_t flow)
{
    json_t *json = json_pack("{so so ss}", "flow", hop_json_count(flow), "at_s",
                             hop_json_seconds(each->trigger), "cause", hop_cause_name(each->cause));
    if (each->ended != HOP_NEVER) {
        json = hop_json_set(json, "latency_ms", hop_json_milliseconds(each->ended - each->trigger));
        json = hop_json_set(json, "lost", hop_json_count(each->lost));
        json = hop_json_set(json, "repair_ms", hop_json_milliseconds(each->ended - each->reported));
        json = hop_json_set(json, "first_lost_extra_s", hop_json_seconds(each->first_lost_extra));
        json = hop_json_set(json, "path", json_incref(each->path));
    }
    json = hop_json_set(json, "link", json_pack("[ii]", each->from, each->to));
    json = hop_json_set(json, "tries", hop_json_count(each->tries));
    return hop_json_set(json, "rung",
                        RUNGS[each->rung] ? json_string(RUNGS[each->rung]) : json_null());
}

static json_t *append_faults(json_t *list, const fault *faults, size_t flow, bool mended)
{
    for (const fault *each = faults; each; each = each->next)
        if ((each->ended != HOP_NEVER) == mended)
            list = hop_json_append(list, fault_json(each, flow));
    return list;
}

json_t *hop_handoffs_append_json(json_t *list, const hop_handoffs *handoffs, size_t flow,
                                 bool mended)
{
    list = append_faults(list, handoffs->closed, flow, mended);
    return append_faults(list, handoffs->open, flow, mended);
}
