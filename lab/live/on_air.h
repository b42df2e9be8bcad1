/* A node's real radio, as the source of its run's time. */
#ifndef LAB_LIVE_ON_AIR_H
#define LAB_LIVE_ON_AIR_H

#include "hw/soapy/soapy.h"
#include "lab/live/live.h"
#include "lab/node/message.h"

/* What a flowgraph asks of that node's radio. */
hop_soapy_settings hop_on_air_settings(const hop_flowgraph *flowgraph, size_t node);

/*
 * Opens the node's device, whose time goes on from where a killed process left it. Pulses and
 * faults go to its MAC as DEVICE messages. At the run's duration it halts the pipes, and receives
 * no more.
 */
hop_device *hop_on_air_open(const hop_live *live, size_t node, hop_message_sink mac,
                            hop_error *error);

#endif
