/* The calls that this node has initiated, and the targets that it has named in each. */
#ifndef NET_CALL_MULTIPOINT_HOST_H
#define NET_CALL_MULTIPOINT_HOST_H

#include "net/call/multipoint/tree.h"

typedef struct {
    hop_session_trees *trees;
    struct hop_hosted_call *first;
} hop_host;

void hop_host_clear(hop_host *host);

/* Whether it has taken the request. */
bool hop_host_on_app(hop_host *host, const hop_app_request *request);

/* Its way leads back to its sender. */
void hop_host_on_report(hop_host *host, const hop_multipoint_message *report);

void hop_host_tick(hop_host *host);

#endif
