/*
 * The network against time, for the report's map: stills made from the nodes' glimpses. When they
 * outgrow their room every second one goes, so they cover any run evenly.
 */
#ifndef LAB_RESULTS_FILM_H
#define LAB_RESULTS_FILM_H

#include "lab/results/collector.h"
#include "lab/results/figures.h"
#include "lab/results/glimpse.h"

#define HOP_FILM_STILLS_MAX 256
#define HOP_FILM_BYTES_MAX (5 << 20)

/* A node's latest glimpses, and their times. */
typedef struct {
    hop_time net_time, mac_time;
    hop_net_glimpse net;
    hop_mac_glimpse mac;
} hop_pose;

/* All zeros is an empty film. */
typedef struct {
    hop_pose **poses; /* by the node's place in the flowgraph */
    size_t pose_count;
    hop_time time; /* of the glimpses that are coming in */
    unsigned doublings;
    size_t count, bytes;
    struct hop_still {
        hop_time time;
        json_t *text;
    } stills[HOP_FILM_STILLS_MAX + 1];
} hop_film;

void hop_film_clear(hop_film *film);

/* Where that node's glimpse of that time goes. Times come in order. NULL when out of memory. */
hop_pose *hop_film_pose(hop_collector *collector, size_t node, hop_time time);

/* These return NULL when out of memory. */

/* The stills, and last the latest glimpses. Each is a string of JSON, which is small in memory. */
json_t *hop_film_json(const hop_collector *collector);

/* The network as the glimpses of the film's present time show it. */
json_t *hop_still_json(const hop_collector *collector);

#endif
