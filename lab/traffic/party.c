/* The parties to a multipoint call. Each begins something at one time, and ends it at another. */
#include "lab/traffic/application.h"

typedef struct {
    hop_application application;
    hop_app_request opening, closing;
    hop_time end;
    bool open;
} party;

static void step(hop_application *application)
{
    party *self = (party *)application;
    self->open = !self->open;
    application->due = self->open ? self->end : HOP_NEVER;
    application->callback(application->context, self->open ? &self->opening : &self->closing);
}

static void on_restart(hop_application *application, hop_time now)
{
    (void)now;
    if (((party *)application)->open)
        application->callback(application->context, &((party *)application)->opening);
}

static hop_time after_linger(hop_time stop)
{
    return stop == HOP_NEVER ? HOP_NEVER : stop + HOP_CALL_LINGER;
}

static party *create(const hop_flowgraph *flowgraph, size_t flow, hop_error *error)
{
    static const hop_application_kind kind = {
        .step = step, .on_restart = on_restart, .lasts = true};
    party *self = hop_application_create(sizeof *self, &kind, flowgraph, flow, error);
    if (!self)
        return NULL;
    const hop_flow_spec *spec = self->application.spec;
    self->opening = (hop_app_request){.port = self->application.port,
                                      .to = spec->group,
                                      .demand = spec->demand,
                                      .direction = hop_flow_direction(spec)};
    self->closing = (hop_app_request){HOP_APP_CLOSE, .port = self->application.port};
    return self;
}

static hop_application *between(party *self, hop_time begin, hop_time end)
{
    bool happens = begin < hop_earlier(end, self->application.spec->multipoint.stop);
    self->application.due = happens ? begin : HOP_NEVER;
    self->end = end;
    return &self->application;
}

hop_application *hop_initiator_create(const hop_flowgraph *flowgraph, size_t flow, hop_error *error)
{
    const hop_multipoint_spec *call = &flowgraph->flows[flow].multipoint;
    party *self = create(flowgraph, flow, error);
    if (!self)
        return NULL;
    self->opening.kind = HOP_APP_HOST;
    return between(self, call->start, after_linger(call->stop));
}

/* A source is dismissed only when its last packets have had time to go. */
static hop_time parting(const hop_flow_spec *spec)
{
    return spec->multipoint.is_up ? after_linger(spec->leave) : spec->leave;
}

hop_application *hop_naming_create(const hop_flowgraph *flowgraph, size_t flow, hop_error *error)
{
    const hop_flow_spec *spec = &flowgraph->flows[flow];
    party *self = create(flowgraph, flow, error);
    if (!self)
        return NULL;
    self->closing = (hop_app_request){HOP_APP_NAME, (uint16_t)(spec->multipoint.first + 1),
                                      .to = spec->multipoint.member};
    self->opening = self->closing;
    self->opening.direction = hop_flow_direction(spec);
    return between(self, hop_later(spec->join, spec->multipoint.start), parting(spec));
}

hop_application *hop_entrant_create(const hop_flowgraph *flowgraph, size_t flow, hop_error *error)
{
    const hop_flow_spec *spec = &flowgraph->flows[flow];
    party *self = create(flowgraph, flow, error);
    if (!self)
        return NULL;
    self->opening.kind = HOP_APP_ENTER;
    if (spec->multipoint.joined_by == HOP_JOINED_BY_SENDER)
        self->opening.direction = HOP_DIRECTION_NONE;
    return between(self, hop_later(spec->join, spec->multipoint.start),
                   hop_earlier(parting(spec), after_linger(spec->multipoint.stop)));
}
