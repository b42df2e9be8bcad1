/*
 * Looking ahead, under the `predictive` router (section 3.4 of the predictive paper). The ends of a
 * plain circuit exchange their outlooks, the source builds a route to the head of the destination's
 * next zone, and heads keep slots for that and for repairs.
 */
#ifndef NET_CALL_AHEAD_AHEAD_H
#define NET_CALL_AHEAD_AHEAD_H

#include "net/call/service.h"

extern const hop_call_service_type hop_ahead_service;

#endif
