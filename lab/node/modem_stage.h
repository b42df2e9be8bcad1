/* A node's modem as the runners use it: BURST messages to samples, and samples to RECEPTIONs. */
#ifndef LAB_NODE_MODEM_STAGE_H
#define LAB_NODE_MODEM_STAGE_H

#include "hw/device.h"
#include "lab/node/message.h"
#include "lab/node/scenario.h"

typedef struct hop_modem_stage hop_modem_stage;

/* Each reception is timed for the end of its burst. */
hop_modem_stage *hop_modem_stage_create(const hop_scenario *scenario, size_t node,
                                        hop_message_sink output, hop_error *error);
void hop_modem_stage_destroy(hop_modem_stage *stage);

/* Samples that do not follow on from the last start the receiver afresh. */
bool hop_modem_stage_receive(hop_modem_stage *stage, hop_device_samples received, hop_error *error);

/* The samples last until the next call. */
bool hop_modem_stage_modulate(hop_modem_stage *stage, const hop_message *message,
                              hop_device_samples *samples, hop_error *error);

#endif
