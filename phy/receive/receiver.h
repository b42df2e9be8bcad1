/* What a receiver offers beyond the installed header. */
#ifndef PHY_RECEIVE_RECEIVER_H
#define PHY_RECEIVE_RECEIVER_H

#include "phy/kernels/kernels.h"
#include "phy/modem.h"

/* For tests and benchmarks: a receiver on a chosen set of kernels. */
hop_receiver *hop_receiver_create_with(const hop_kernels *kernels, hop_receiver_callback *callback,
                                       void *context);

/*
 * For its callback: the burst's first data symbols as the decoder saw them, of size 1 but for
 * noise. Returns how many.
 */
size_t hop_receiver_symbols(const hop_receiver *receiver, hop_sample *symbols, size_t capacity);

#endif
