/* Hands applications' requests, carriers' packets and letters to the call services. */
#ifndef NET_CALL_CALLS_H
#define NET_CALL_CALLS_H

#include "net/call/service.h"

typedef struct hop_calls hop_calls;

/* `parts` gives all but the type. NULL when out of memory. */
hop_calls *hop_calls_create(const hop_call_service *parts);
void hop_calls_destroy(hop_calls *calls);

/* Whether a service has taken it. */
bool hop_calls_on_app(hop_calls *calls, const hop_app_request *request);

/* For a service that has messages of its own. False when it makes no sense. */
bool hop_calls_on_message(hop_calls *calls, hop_call_kind kind, const hop_arrival *arrival,
                          const hop_flooded *copy);
void hop_calls_tick(hop_calls *calls);

/* Asks for a tick if carriers have changed since the last. */
void hop_calls_watch(hop_calls *calls);

#endif
