/* A Kalman filter and smoother for something that drifts at a nearly steady rate. */
#ifndef PHY_RECEIVE_TRACKER_H
#define PHY_RECEIVE_TRACKER_H

#include <stddef.h>

typedef struct {
    double value, rate; /* the rate is for one symbol */
    double value_variance, covariance, rate_variance;
} hop_track;

/* The variance that the value and the rate each gain in a symbol, by wandering. */
typedef struct {
    double value, rate;
} hop_wander;

hop_track hop_track_predict(hop_track track, hop_wander wander, double symbols);

/* Takes in a measurement, as its log-likelihood's slope and curvature at the track's value. */
hop_track hop_track_update(hop_track track, double score, double information);

/* Lets each of a filter's evenly spaced estimates learn from those after it. */
void hop_track_smooth(hop_track *tracks, size_t count, hop_wander wander, double spacing);

#endif
