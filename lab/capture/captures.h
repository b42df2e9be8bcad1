/*
 * The files of --capture, written as the run goes. One that cannot be written is removed at once,
 * which leaves room for the rest, and saving reports it.
 */
#ifndef LAB_CAPTURE_CAPTURES_H
#define LAB_CAPTURE_CAPTURES_H

#include "lab/capture/wish.h"
#include "lab/node/scenario.h"
#include "lab/results/flow.h"

typedef struct hop_captures hop_captures;

/* Makes the folder, and fills the scenario's order. The scenario must outlive the captures. */
hop_captures *hop_captures_create(const hop_scenario *scenario, hop_capture_wish wish,
                                  const char *folder, hop_error *error);

/* Removes whatever was not saved. */
void hop_captures_destroy(hop_captures *captures);

void hop_captures_on_event(hop_captures *captures, const hop_event *event);
hop_settled_sink hop_captures_packet_sink(hop_captures *captures);

/* Saves all that it can, after the last packet has been settled. */
bool hop_captures_save(hop_captures *captures, const json_t *result, hop_time end,
                       hop_error *error);

#endif
