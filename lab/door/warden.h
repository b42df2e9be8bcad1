/* Lets apps on other hosts in, over CURVE, if their public keys are listed (ZeroMQ's ZAP). */
#ifndef LAB_DOOR_WARDEN_H
#define LAB_DOOR_WARDEN_H

#include "core/error.h"
#include "lab/flowgraph/node_spec.h"

/*
 * Makes a socket that is already bound locally listen at the spec's address too. Returns the
 * warden's own socket, for the caller to close, or NULL.
 */
void *hop_warden_open(void *context, void *router, const hop_remote_apps *spec, hop_error *error);

/* Answers those who wait, without waiting. */
void hop_warden_poll(void *warden, const hop_remote_apps *spec);

#endif
