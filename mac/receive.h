/* Checks a burst, and hands each of its records to the part of the MAC that acts on it. */
#ifndef MAC_RECEIVE_H
#define MAC_RECEIVE_H

#include "mac/state.h"

void hop_receive(hop_mac *mac, const hop_reception *reception);
void hop_receive_pulse(hop_mac *mac, hop_time edge, uint32_t second);

#endif
