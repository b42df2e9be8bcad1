/* A node's position receiver, and the memory of its habits, which outlasts a loss of power. */
#ifndef LAB_POSITION_LOCATOR_H
#define LAB_POSITION_LOCATOR_H

#include "lab/node/scenario.h"
#include "net/predict/predictor.h"

typedef struct {
    const hop_scenario *scenario;
    size_t node;
    hop_predictor *predictor; /* NULL when nothing in this network predicts */
    hop_time due;             /* the true time of the next simulated fix */
} hop_locator;

/* Lets the predictor learn from the node's movements before the run. */
bool hop_locator_open(hop_locator *locator, const hop_scenario *scenario, size_t node,
                      hop_error *error);
void hop_locator_close(hop_locator *locator);

/* The fix that is due at that true time, with its error. False when none is. */
bool hop_locator_take_fix(hop_locator *locator, hop_time now, hop_position *fix);

#endif
