/* For tests and benchmarks: a receiver on a chosen set of kernels. */
#ifndef PHY_RECEIVE_RECEIVER_H
#define PHY_RECEIVE_RECEIVER_H

#include "phy/kernels/kernels.h"
#include "phy/modem.h"

hop_receiver *hop_receiver_create_with(const hop_kernels *kernels, hop_receiver_callback *callback,
                                       void *context);

#endif
