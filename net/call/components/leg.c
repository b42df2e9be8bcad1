#include "net/call/components/leg.h"

#include <string.h>

#include "net/call/components/choice.h"
#include "net/call/components/members.h"

#define REFUSALS_MAX 3 /* that one joint bears before it refuses a new call itself */

static void let_go(hop_transit *transit)
{
    hop_leg *leg = &transit->leg;
    if (leg->next == HOP_NOBODY)
        return;
    if (leg->next != transit->setup.destination)
        hop_path_append(&leg->shunned, leg->next);
    if (leg->accepted) {
        hop_transit_tell_end(transit, leg->retiring);
        leg->retiring = leg->next;
    } else {
        hop_transit_tell_end(transit, leg->next);
    }
    leg->next = HOP_NOBODY;
    leg->accepted = false;
    hop_pool_leave(&transit->joint->pool, &leg->berth);
}

static void note_reason(hop_transit *transit, hop_refusal reason)
{
    if (reason == HOP_REFUSAL_NO_CAPACITY || transit->refusal == HOP_REFUSAL_NO_ROUTE)
        transit->refusal = reason;
}

static void on_refusal(hop_transit *transit, hop_refusal reason)
{
    hop_leg *leg = &transit->leg;
    if (reason == HOP_REFUSAL_PREEMPTED) {
        hop_transit_refuse(transit, reason);
        return;
    }
    note_reason(transit, reason);
    leg->refusals += leg->next == transit->setup.destination ? REFUSALS_MAX : 1;
    let_go(transit);
    hop_transit_recall(transit, 0);
    leg->search_at = hop_node_wake(transit->node, transit->node->now);
    if (transit->state == HOP_TRANSIT_SEEKING && leg->refusals >= REFUSALS_MAX)
        hop_transit_refuse(transit, transit->refusal);
}

static void follow(hop_transit *transit, const hop_course *course)
{
    hop_leg *leg = &transit->leg;
    let_go(transit);
    if (!hop_pool_board(&transit->joint->pool, &leg->berth, course->joint, hop_joint_need(transit),
                        leg->mending.lost)) {
        on_refusal(transit, HOP_REFUSAL_NO_CAPACITY);
        leg->search_at = hop_node_after(transit->node, HOP_FRAMES_RETRY);
        return;
    }
    leg->next = course->joint;
    leg->directions = course->directions;
    leg->chosen = transit->node->now;
    leg->told = leg->heard = false;
    leg->stuck_until = 0;
    leg->troubled = HOP_NEVER;
    leg->turn++;
    if (leg->retiring == leg->next)
        leg->retiring = HOP_NOBODY;
}

/* Waits for a route as the engine would, and not at all once a joint has refused. */
static void do_without(hop_transit *transit, hop_way_outcome outcome)
{
    hop_router *router = transit->joint->service.router;
    bool is_source = hop_transit_is_source(transit);
    int patience = is_source ? HOP_FRAMES_SOURCE_ROUTE : HOP_FRAMES_SETUP_ROUTE;
    if (outcome != HOP_WAY_UNKNOWN) {
        note_reason(transit,
                    outcome == HOP_WAY_TOO_SLOW ? HOP_REFUSAL_TOO_SLOW : HOP_REFUSAL_NO_CAPACITY);
        patience = is_source ? HOP_FRAMES_SETUP_ANSWER : 0;
    }
    hop_leg *leg = &transit->leg;
    bool exhausted =
        !hop_node_within(transit->node, transit->since, patience) || (leg->refusals && !is_source);
    if (transit->state == HOP_TRANSIT_SEEKING && exhausted)
        hop_transit_refuse(transit, transit->refusal);
    else if (outcome == HOP_WAY_UNKNOWN && !leg->shunned.length)
        router->type->seek(router, transit->setup.destination, HOP_SEEK_ANY);
    leg->shunned.length = 0;
}

/* Packets sent since then may not have passed the fault. Older ones would only delay the rest. */
static hop_time doubtful_since(const hop_transit *transit)
{
    const hop_leg *leg = &transit->leg;
    hop_time rewind = HOP_FRAMES_REWIND * transit->node->frame;
    if (leg->fault == transit->node->id)
        return leg->troubled - rewind;
    /* As much again for the way to the last relay and back. */
    hop_time cut_at = hop_pool_cut_at(&transit->joint->pool, &leg->berth);
    return cut_at == HOP_NEVER ? 0 : cut_at - 2 * rewind;
}

/* First by a peer of the joint that is out of reach, and otherwise by an end reroute. */
static void go_round(hop_transit *transit)
{
    hop_leg *leg = &transit->leg;
    bool is_climb = leg->stuck_until > transit->node->now;
    hop_course course = hop_joint_choose_peer(transit);
    hop_rung rung = is_climb ? HOP_RUNG_CLIMB : HOP_RUNG_GATEWAY;
    if (course.outcome != HOP_WAY_FOUND) {
        course = hop_joint_choose(transit, leg->next);
        rung = is_climb ? HOP_RUNG_CLIMB : HOP_RUNG_END;
    }
    if (course.outcome != HOP_WAY_FOUND || course.joint == leg->next) {
        leg->shunned.length = 0;
        return;
    }
    hop_transit_recall(transit, doubtful_since(transit));
    if (leg->mending.fault == HOP_NOBODY)
        leg->mending = (hop_mending){leg->fault, leg->next, rung};
    follow(transit, &course);
}

/* Keeps the time since which an admitted call has been stopped. */
static bool is_stopped(hop_transit *transit, const hop_carrier *carrier)
{
    hop_leg *leg = &transit->leg;
    hop_node *node = transit->node;
    bool broken = carrier->state == HOP_CARRIER_BROKEN;
    if (broken)
        leg->fault = carrier->trouble.node;
    if (!broken && leg->next != HOP_NOBODY && leg->stuck_until <= node->now) {
        leg->troubled = HOP_NEVER;
    } else if (leg->troubled == HOP_NEVER) {
        leg->troubled = node->now;
        leg->climb_at = hop_node_after(node, HOP_FRAMES_COMPONENT_CLIMB);
        /* The engine has the first try, which is over by the time of an alarm. */
        if (broken && hop_pool_cut_at(&transit->joint->pool, &leg->berth) == HOP_NEVER)
            leg->search_at = hop_node_after(node, HOP_FRAMES_COMPONENT_GRACE);
    }
    return leg->troubled != HOP_NEVER;
}

static hop_carrier check_component(hop_transit *transit)
{
    hop_leg *leg = &transit->leg;
    hop_carrier carrier = {.state = HOP_CARRIER_REFUSED, .refusal = HOP_REFUSAL_NO_CAPACITY};
    if (leg->berth.component)
        carrier = hop_pool_carrier(&transit->joint->pool, &leg->berth);
    if (leg->next == HOP_NOBODY)
        return carrier;
    if (carrier.state >= HOP_CARRIER_REFUSED)
        on_refusal(transit, carrier.refusal);
    else if (!leg->accepted &&
             hop_node_expired(transit->node, leg->chosen, HOP_FRAMES_COMPONENT_ANSWER))
        on_refusal(transit, HOP_REFUSAL_NO_ROUTE);
    return carrier;
}

bool hop_leg_steer(hop_transit *transit)
{
    hop_leg *leg = &transit->leg;
    hop_node *node = transit->node;
    hop_carrier carrier = check_component(transit);
    bool admitted = transit->state == HOP_TRANSIT_ADMITTED;
    if (transit->state == HOP_TRANSIT_SEEKING && leg->accepted && carrier.state == HOP_CARRIER_OPEN)
        hop_transit_admit(transit);
    /* A call that has fallen silent is mended when it speaks. */
    if (!hop_transit_is_live(transit) || !is_stopped(transit, &carrier) ||
        (admitted && !hop_node_within(node, transit->active, HOP_FRAMES_HISTORY)))
        return true;
    if (admitted && hop_node_due(node, leg->climb_at)) {
        leg->climb_at = hop_node_after(node, HOP_FRAMES_COMPONENT_STUCK / 2);
        hop_transit_answer(transit, HOP_VERDICT_STUCK);
    }
    if (!hop_node_due(node, leg->search_at))
        return true;
    leg->search_at = hop_node_wake(node, hop_node_after(node, HOP_FRAMES_COMPONENT_SEARCH));
    if (leg->next != HOP_NOBODY) {
        go_round(transit);
        return true;
    }
    hop_course course = hop_joint_choose(
        transit, leg->shunned.length || !admitted ? leg->mending.lost : HOP_NOBODY);
    if (course.outcome != HOP_WAY_FOUND)
        do_without(transit, course.outcome);
    else if (course.is_last && !admitted && hop_transit_is_source(transit))
        return false;
    else
        follow(transit, &course);
    return true;
}

/* Empty unless it is known all the way to the next joint. */
static hop_path path_to_next(const hop_transit *transit, const hop_carrier *carrier)
{
    hop_path path = transit->setup.path;
    if (!path.length || carrier->state == HOP_CARRIER_SETTING_UP)
        return (hop_path){0};
    for (size_t i = 1; i < carrier->path->length; i++)
        hop_path_append(&path, carrier->path->nodes[i]);
    return path;
}

static void send_setup(hop_transit *transit, const hop_carrier *carrier)
{
    const hop_leg *leg = &transit->leg;
    hop_joint_letter letter = {HOP_JOINT_SETUP, transit->call, transit->token,
                               .setup = transit->setup};
    hop_joint_setup *setup = &letter.setup;
    setup->version = leg->version;
    setup->component = carrier->id.port;
    setup->lineage.turns[setup->lineage.joints.length] = leg->turn;
    hop_path_append(&setup->lineage.joints, transit->node->id);
    setup->path = leg->path;
    setup->mending = leg->mending;
    setup->directions = leg->directions;
    hop_joint_write(&transit->joint->service, leg->next, &letter);
}

void hop_leg_tell(hop_transit *transit)
{
    hop_leg *leg = &transit->leg;
    hop_node *node = transit->node;
    if (!leg->berth.component)
        return;
    hop_carrier carrier = hop_pool_carrier(&transit->joint->pool, &leg->berth);
    /* Components are set up side by side, unless each needs to know the delay of those before. */
    bool must_wait = carrier.state == HOP_CARRIER_SETTING_UP && transit->setup.demand.max_delay_ms;
    if (carrier.state > HOP_CARRIER_OPEN || must_wait)
        return;
    hop_path path = path_to_next(transit, &carrier);
    if (!leg->told || path.length != leg->path.length ||
        memcmp(path.nodes, leg->path.nodes, path.length * sizeof *path.nodes) != 0) {
        leg->version++;
        leg->path = path;
        leg->told = true;
        leg->heard = false;
    } else if ((leg->heard && leg->accepted) || !hop_node_due(node, leg->repeat_at)) {
        return;
    }
    leg->repeat_at = hop_node_wake(node, hop_node_after(node, HOP_FRAMES_COMPONENT_REPEAT));
    send_setup(transit, &carrier);
}

static void on_accept(hop_transit *transit, const hop_joint_answer *answer)
{
    hop_leg *leg = &transit->leg;
    leg->peers = answer->peers;
    if (leg->accepted)
        return;
    leg->accepted = true;
    leg->shunned.length = 0;
    leg->mending = (hop_mending){.fault = HOP_NOBODY, .lost = HOP_NOBODY};
    hop_transit_tell_end(transit, leg->retiring);
    leg->retiring = HOP_NOBODY;
    hop_members_on_change(transit->joint);
}

void hop_leg_on_answer(hop_transit *transit, const hop_joint_answer *answer)
{
    hop_leg *leg = &transit->leg;
    hop_node *node = transit->node;
    bool is_current = answer->version == leg->version;
    hop_node_wake(node, node->now);
    if (answer->verdict == HOP_VERDICT_UNKNOWN) {
        leg->told &= !leg->heard;
        return;
    }
    leg->heard |= is_current;
    if (answer->verdict == HOP_VERDICT_ACCEPTED) {
        on_accept(transit, answer);
    } else if (answer->verdict == HOP_VERDICT_STUCK) {
        leg->fault = answer->fault;
        leg->stuck_until = hop_node_after(node, HOP_FRAMES_COMPONENT_STUCK);
    } else if (answer->verdict == HOP_VERDICT_REFUSED && is_current) {
        on_refusal(transit, answer->refusal);
    } else if (answer->verdict == HOP_VERDICT_SUPERSEDED && is_current) {
        if (hop_transit_is_source(transit))
            on_refusal(transit, HOP_REFUSAL_NO_ROUTE);
        else
            hop_transit_end(transit);
    }
}
