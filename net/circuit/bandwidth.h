/*
 * Calls with a maximum and a minimum rate, and the destination's QoS report. A call is narrowed
 * when any hop has room only for its minimum: that is the predictive paper's bandwidth indicator.
 */
#ifndef NET_CIRCUIT_BANDWIDTH_H
#define NET_CIRCUIT_BANDWIDTH_H

#include "net/circuit/table.h"

bool hop_bandwidth_is_narrowed(const hop_circuit *circuit);

/* Falls to the minimum for good, and frees the slots above it. False if it has none to fall to. */
bool hop_bandwidth_narrow(hop_circuit *circuit);

void hop_bandwidth_on_report(hop_circuit *circuit, hop_node_id from, hop_circuit_report report);

/* At the destination: reports from time to time. */
void hop_bandwidth_tick(hop_circuit *circuit);

#endif
