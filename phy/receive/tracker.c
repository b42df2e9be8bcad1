/* The two-state Kalman filter, and Rauch, Tung and Striebel's backward pass. */
#include "phy/receive/tracker.h"

hop_track hop_track_predict(hop_track track, hop_wander wander, double symbols)
{
    track.value += symbols * track.rate;
    track.value_variance +=
        symbols * (2 * track.covariance + symbols * track.rate_variance + wander.value);
    track.covariance += symbols * track.rate_variance;
    track.rate_variance += symbols * wander.rate;
    return track;
}

hop_track hop_track_update(hop_track track, double score, double information)
{
    double kept = 1 / (1 + information * track.value_variance);
    track.rate_variance -= track.covariance * track.covariance * information * kept;
    track.value_variance *= kept;
    track.covariance *= kept;
    track.value += track.value_variance * score;
    track.rate += track.covariance * score;
    return track;
}

/* Only the values and rates are smoothed. The variances stay the filter's. */
void hop_track_smooth(hop_track *tracks, size_t count, hop_wander wander, double spacing)
{
    for (size_t next = count; next-- > 1;) {
        hop_track *track = &tracks[next - 1];
        hop_track ahead = hop_track_predict(*track, wander, spacing);
        double value_gap = tracks[next].value - ahead.value;
        double rate_gap = tracks[next].rate - ahead.rate;
        double scale =
            1 / (ahead.value_variance * ahead.rate_variance - ahead.covariance * ahead.covariance);
        double by_value = scale * (ahead.rate_variance * value_gap - ahead.covariance * rate_gap);
        double by_rate = scale * (ahead.value_variance * rate_gap - ahead.covariance * value_gap) +
                         spacing * by_value;
        track->value += track->value_variance * by_value + track->covariance * by_rate;
        track->rate += track->covariance * by_value + track->rate_variance * by_rate;
    }
}
