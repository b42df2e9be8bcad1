/* A multicast flow's receiver: joins the group, and leaves it. */
#include "lab/traffic/application.h"

typedef struct {
    hop_application application;
    bool joined;
} member;

static void step(hop_application *application)
{
    member *self = (member *)application;
    self->joined = !self->joined;
    application->due = self->joined ? application->spec->leave : HOP_NEVER;
    hop_application_request(application, self->joined ? HOP_APP_JOIN : HOP_APP_LEAVE,
                            (hop_layers){0});
}

static void on_restart(hop_application *application, hop_time now)
{
    (void)now;
    if (((member *)application)->joined)
        hop_application_request(application, HOP_APP_JOIN, (hop_layers){0});
}

hop_application *hop_member_create(const hop_flowgraph *flowgraph, size_t flow, hop_error *error)
{
    static const hop_application_kind kind = {
        .step = step, .on_restart = on_restart, .lasts = true};
    hop_application *application =
        hop_application_create(sizeof(member), &kind, flowgraph, flow, error);
    if (application)
        application->due = application->spec->join;
    return application;
}
