/*
 * MMWN's virtual circuits over the hierarchy. A call is a chain of component circuits, one for each
 * cluster and gateway that it crosses, and shares them with other calls.
 */
#ifndef NET_CALL_COMPONENTS_COMPONENTS_H
#define NET_CALL_COMPONENTS_COMPONENTS_H

#include "net/call/service.h"

extern const hop_call_service_type hop_components_service;

#endif
