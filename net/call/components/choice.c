#include "net/call/components/choice.h"

#include "net/call/components/members.h"

hop_demand hop_joint_need(const hop_transit *transit)
{
    hop_demand need = transit->setup.demand;
    if (need.max_delay_ms)
        need.max_delay_ms =
            (uint16_t)fmaxf((float)need.max_delay_ms - transit->setup.delay_spent_ms, 1);
    return need;
}

static hop_path out_of_bounds(const hop_transit *transit, hop_node_id lost)
{
    const hop_joint_setup *setup = &transit->setup;
    hop_path bounds = setup->path.length ? setup->path : setup->lineage.joints;
    for (size_t i = 0; i < transit->leg.shunned.length; i++)
        hop_path_append(&bounds, transit->leg.shunned.nodes[i]);
    if (lost != HOP_NOBODY && lost != setup->destination)
        hop_path_append(&bounds, lost);
    return bounds;
}

hop_course hop_joint_choose_peer(const hop_transit *transit)
{
    const hop_leg *leg = &transit->leg;
    hop_path bounds = out_of_bounds(transit, leg->next);
    hop_course course = {HOP_WAY_UNKNOWN, .directions = leg->directions};
    int fewest = HOP_PATH_MAX;
    for (size_t i = 0; i < leg->peers.length; i++) {
        int hops = hop_course_hops(transit->joint->service.router, leg->peers.nodes[i], &bounds);
        if (hops && hops < fewest) {
            fewest = hops;
            course.outcome = HOP_WAY_FOUND;
            course.joint = leg->peers.nodes[i];
        }
    }
    return course;
}

hop_course hop_joint_choose(const hop_transit *transit, hop_node_id lost)
{
    const hop_joint *joint = transit->joint;
    const hop_joint_setup *setup = &transit->setup;
    const hop_directions *given = &transit->leg.directions;
    hop_router *router = joint->service.router;
    hop_path bounds = out_of_bounds(transit, lost);

    /* In a peer's place, we make for where it went, and so keep all the components after that. */
    hop_node_id heir = hop_members_next_of(joint, lost, transit->call);
    if (heir != HOP_NOBODY && hop_course_hops(router, heir, &bounds))
        return (hop_course){HOP_WAY_FOUND, heir, .directions = *given};

    hop_errand errand = {setup->destination, &setup->demand, setup->delay_spent_ms,
                         .visited = &bounds};
    hop_course course = hop_course_plan(router, &errand, given);
    if (course.outcome != HOP_WAY_TOO_NARROW || setup->demand.max_delay_ms)
        return course;
    /* Link states count a component's spare room as taken. */
    errand.demand = NULL;
    hop_course shared = hop_course_plan(router, &errand, given);
    bool fits = shared.outcome == HOP_WAY_FOUND &&
                hop_pool_has_room(&joint->pool, shared.joint, setup->demand);
    return fits ? shared : course;
}
