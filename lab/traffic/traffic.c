/* Runs a node's applications in order of time, and of flow. */
#include "lab/traffic/traffic.h"

#include <stdlib.h>
#include <utlist.h>

#include "lab/traffic/application.h"

struct hop_traffic {
    hop_application *applications; /* in order of flow; those that can do no more are removed */
    hop_application *earliest;     /* the next to be due, or NULL */
};

/* Drawn calls come last and in order of start, so the search ends at the first yet to begin. */
static void find_earliest(hop_traffic *traffic)
{
    hop_application *application;
    traffic->earliest = traffic->applications;
    DL_FOREACH(traffic->applications, application) {
        if (application->spec->drawn && application->spec->start > traffic->earliest->due)
            break;
        if (application->due < traffic->earliest->due)
            traffic->earliest = application;
    }
}

static bool has_end_at(const hop_flow_spec *flow, hop_node_id node)
{
    if (flow->from == node)
        return !hop_flow_is_to_many(flow) || flow->entries > 0;
    return flow->to == node &&
           (flow->service == HOP_SERVICE_FILE || flow->service == HOP_SERVICE_MULTICAST);
}

static hop_application *create_end(const hop_flowgraph *flowgraph, size_t flow, hop_node_id node,
                                   hop_error *error)
{
    if (flowgraph->flows[flow].service != HOP_SERVICE_FILE)
        return flowgraph->flows[flow].from == node ? hop_source_create(flowgraph, flow, error)
                                                   : hop_member_create(flowgraph, flow, error);
    return flowgraph->flows[flow].from == node ? hop_file_sender_create(flowgraph, flow, error)
                                               : hop_file_receiver_create(flowgraph, flow, error);
}

static bool add(hop_traffic *traffic, hop_application *application)
{
    if (application)
        DL_APPEND(traffic->applications, application);
    return application != NULL;
}

/* A member of a multipoint call that has two entries acts by the one that it sends on. */
static bool add_parties(hop_traffic *traffic, const hop_flowgraph *flowgraph, size_t flow,
                        hop_node_id node, hop_error *error)
{
    const hop_flow_spec *spec = &flowgraph->flows[flow];
    const hop_multipoint_spec *call = &spec->multipoint;
    if (node != spec->from && node != spec->to)
        return true;
    bool acts = call->is_up || call->heading == HOP_HEADING_DOWN;
    bool is_named = call->joined_by == HOP_JOINED_BY_SENDER;
    if (node == call->member)
        return !acts || (is_named && !call->is_up) ||
               add(traffic, hop_entrant_create(flowgraph, flow, error));
    if (flow == call->first && !add(traffic, hop_initiator_create(flowgraph, flow, error)))
        return false;
    return !acts || !is_named || add(traffic, hop_naming_create(flowgraph, flow, error));
}

/* All go before the call's source, so that those who join at the start get its first packet. */
static bool add_call(hop_traffic *traffic, const hop_flowgraph *flowgraph, size_t first,
                     hop_node_id node, hop_error *error)
{
    for (size_t i = first; i < flowgraph->flow_count; i++) {
        const hop_multipoint_spec *call = &flowgraph->flows[i].multipoint;
        if (!call->is_part || call->first != first)
            break;
        if (!add_parties(traffic, flowgraph, i, node, error))
            return false;
    }
    return true;
}

hop_traffic *hop_traffic_create(const hop_flowgraph *flowgraph, hop_node_id node,
                                hop_traffic_callback *callback, void *context, hop_error *error)
{
    hop_traffic *traffic = calloc(1, sizeof *traffic);
    if (!traffic) {
        hop_fail_memory(error);
        return NULL;
    }
    for (size_t i = 0; i < flowgraph->flow_count; i++) {
        if (!add_call(traffic, flowgraph, i, node, error) ||
            (has_end_at(&flowgraph->flows[i], node) &&
             !add(traffic, create_end(flowgraph, i, node, error)))) {
            hop_traffic_destroy(traffic);
            return NULL;
        }
    }
    for (hop_application *each = traffic->applications; each; each = each->next) {
        each->callback = callback;
        each->context = context;
    }
    find_earliest(traffic);
    return traffic;
}

void hop_traffic_destroy(hop_traffic *traffic)
{
    if (!traffic)
        return;
    hop_application *application, *next;
    DL_FOREACH_SAFE(traffic->applications, application, next)
        hop_application_destroy(application);
    free(traffic);
}

hop_time hop_traffic_deadline(const hop_traffic *traffic)
{
    return traffic->earliest ? traffic->earliest->due : HOP_NEVER;
}

void hop_traffic_tick(hop_traffic *traffic, hop_time now)
{
    while (hop_traffic_deadline(traffic) <= hop_earlier(now, HOP_NEVER - 1)) {
        hop_application *application = traffic->earliest;
        application->kind->step(application);
        if (application->due == HOP_NEVER && !application->kind->on_delivered &&
            !application->kind->lasts) {
            DL_DELETE(traffic->applications, application);
            hop_application_destroy(application);
        }
        find_earliest(traffic);
    }
}

void hop_traffic_on_notice(hop_traffic *traffic, hop_time now, const hop_app_notice *notice)
{
    if (notice->kind != HOP_APP_DELIVERED && notice->kind != HOP_APP_NARROWED)
        return;
    hop_application *application;
    DL_FOREACH(traffic->applications, application) {
        if (application->port >= notice->id.stream.port)
            break;
    }
    if (application && notice->kind == HOP_APP_NARROWED) {
        if (application->port == notice->id.stream.port && application->kind->on_narrowed)
            application->kind->on_narrowed(application);
        return;
    }
    if (!application || !application->kind->on_delivered ||
        !hop_stream_equal(notice->id.stream, (hop_stream){application->peer, application->port}))
        return;
    application->kind->on_delivered(application, now, notice->layers.base);
    find_earliest(traffic);
}

void hop_traffic_on_restart(hop_traffic *traffic, hop_time now)
{
    hop_application *application;
    DL_FOREACH(traffic->applications, application) {
        if (application->kind->on_restart)
            application->kind->on_restart(application, now);
    }
}
