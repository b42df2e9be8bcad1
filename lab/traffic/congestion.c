/* A window that keeps a few segments queued along the path, in the manner of TCP Vegas. */
#include "lab/traffic/congestion.h"

#include "core/numeric.h"
#include "lab/traffic/file.h"

#define WINDOW_MIN 2.0
/* Shared slots go to nodes with a backlog, so a path with nothing queued would stand idle. */
#define QUEUED_LOW 3
#define QUEUED_HIGH 6
#define LOSS_CUT 0.7 /* less than a halving, since a radio also loses packets to noise */
#define SHORTEST_MEMORY (5 * HOP_SECOND)
#define PATIENCE_FIRST HOP_SECOND
#define PATIENCE_MIN (200 * HOP_MILLISECOND)
#define BACKOFF_MAX (2 * HOP_SECOND) /* so that the end of an outage is soon noticed */

hop_congestion hop_congestion_start(void)
{
    return (hop_congestion){.window = WINDOW_MIN,
                            .doubling = true,
                            .shortest = HOP_NEVER,
                            .shortest_lately = HOP_NEVER};
}

static void smooth(hop_congestion *path, hop_time round_trip)
{
    if (!path->round_trip) {
        path->round_trip = round_trip;
        path->deviation = round_trip / 2;
        return;
    }
    hop_time error = round_trip - path->round_trip;
    path->deviation += (hop_later(error, -error) - path->deviation) / 4;
    path->round_trip += error / 8;
}

/* Old measurements are forgotten, since the path may have grown longer. */
static void note_shortest(hop_congestion *path, hop_time now, hop_time round_trip)
{
    if (now - path->lately_since > SHORTEST_MEMORY) {
        path->shortest = path->shortest_lately;
        path->shortest_lately = HOP_NEVER;
        path->lately_since = now;
    }
    path->shortest = hop_earlier(path->shortest, round_trip);
    path->shortest_lately = hop_earlier(path->shortest_lately, round_trip);
}

void hop_congestion_on_receipt(hop_congestion *path, hop_time now, hop_time round_trip,
                               unsigned segments)
{
    round_trip = hop_later(round_trip, HOP_MICROSECOND);
    smooth(path, round_trip);
    note_shortest(path, now, round_trip);
    path->timeouts = 0;

    /* By Little's law, the share of a round trip spent waiting is the window's share in queues. */
    double queued = path->window * (1 - (double)path->shortest / (double)round_trip);
    path->doubling = path->doubling && queued < QUEUED_LOW;
    if (queued < QUEUED_LOW)
        path->window += path->doubling ? segments : segments / path->window;
    else if (queued > QUEUED_HIGH)
        path->window -= segments / path->window;
    path->window = HOP_CLAMP(path->window, WINDOW_MIN, HOP_FILE_SPAN);
}

void hop_congestion_on_loss(hop_congestion *path, hop_time now, hop_time sent)
{
    if (sent <= path->last_cut)
        return; /* the window that it was sent under has been cut already */
    path->window = fmax(path->window * LOSS_CUT, WINDOW_MIN);
    path->doubling = false;
    path->last_cut = now;
}

void hop_congestion_on_timeout(hop_congestion *path, hop_time now)
{
    path->window = 1;
    path->doubling = true;
    path->last_cut = now;
    path->timeouts++;
}

/* A little faster than the window turns over, so that it is the window that sets the rate. */
hop_time hop_congestion_spacing(const hop_congestion *path)
{
    hop_time round_trip = hop_earlier(path->round_trip, path->shortest);
    return (hop_time)((double)round_trip / (2 * path->window));
}

hop_time hop_congestion_patience(const hop_congestion *path)
{
    hop_time usual = path->round_trip
                         ? path->round_trip + hop_later(4 * path->deviation, PATIENCE_MIN)
                         : PATIENCE_FIRST;
    return hop_later(usual, hop_earlier(usual << HOP_MIN(path->timeouts, 4), BACKOFF_MAX));
}
