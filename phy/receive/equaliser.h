/* A linear equaliser with one tap a symbol, fitted by least squares to a burst's opening. */
#ifndef PHY_RECEIVE_EQUALISER_H
#define PHY_RECEIVE_EQUALISER_H

#include "phy/format.h"

#define HOP_EQUALISER_REACH 6 /* symbols on each side */
#define HOP_EQUALISER_TAPS (2 * HOP_EQUALISER_REACH + 1)

typedef struct {
    bool needed;
    float re[HOP_EQUALISER_TAPS], im[HOP_EQUALISER_TAPS];
} hop_equaliser;

/*
 * `received` is the opening, at amplitude 1, with HOP_EQUALISER_REACH more symbols on each side.
 * Without an echo it leaves the equaliser off, as its taps would only add their own noise.
 * Returns the noise power that remains of `noise`.
 */
float hop_equaliser_train(hop_equaliser *equaliser, hop_signal received, const float *known,
                          float noise);

/* `in` has HOP_EQUALISER_REACH more symbols on each side. */
void hop_equaliser_apply(const hop_equaliser *equaliser, hop_signal in, hop_signal out,
                         size_t count);

#endif
