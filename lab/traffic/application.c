/* What every kind of application shares. */
#include "lab/traffic/application.h"

#include <stdlib.h>

void *hop_application_create(size_t size, const hop_application_kind *kind,
                             const hop_flowgraph *flowgraph, size_t flow, hop_error *error)
{
    hop_application *application = calloc(1, size);
    if (!application) {
        hop_fail_memory(error);
        return NULL;
    }
    const hop_flow_spec *spec = &flowgraph->flows[flow];
    *application = (hop_application){.kind = kind,
                                     .spec = spec,
                                     .port = (uint16_t)(flow + 1),
                                     .peer = hop_flow_is_to_many(spec) ? spec->group : spec->to,
                                     .due = spec->start < spec->stop ? spec->start : HOP_NEVER};
    return application;
}

void hop_application_destroy(hop_application *application)
{
    if (application->kind->release)
        application->kind->release(application);
    free(application);
}

void hop_application_request(hop_application *application, hop_app_request_kind kind,
                             hop_layers layers)
{
    const hop_app_request request = {.kind = kind,
                                     .port = application->port,
                                     .sequence = (uint16_t)application->offered,
                                     .to = application->peer,
                                     .demand = application->spec->demand,
                                     .layers = layers,
                                     .form = application->spec->form};
    application->offered += hop_app_offers_packet(kind);
    application->callback(application->context, &request);
}
