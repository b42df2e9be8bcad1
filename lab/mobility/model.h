/* Mobility models: tracks drawn from a seed. docs/mobility.md describes each. */
#ifndef LAB_MOBILITY_MODEL_H
#define LAB_MOBILITY_MODEL_H

#include "core/packet.h"
#include "lab/mobility/trace.h"

typedef enum {
    HOP_MODEL_UNIFORM,
    HOP_MODEL_GRID,
    HOP_MODEL_RANDOM_WAYPOINT,
    HOP_MODEL_GROUP,
    HOP_MODEL_HABITUAL,
} hop_model_kind;

/* Draws from it are uniform. */
typedef struct {
    double low, high;
} hop_span;

/* How a quantity varies about its mean: MMWN's sigma and tau. */
typedef struct {
    double deviation;
    double memory_seconds;
} hop_variation;

typedef struct {
    size_t size;
    bool has_start, has_heading, has_speed; /* or else they are drawn */
    hop_position start;
    double heading_degrees; /* from east, towards north */
    double speed, member_speed;
    double spread_metres; /* the side of the square that the members keep within */
    hop_time reverse_every;
    hop_variation of_speed;   /* as a share of the mean */
    hop_variation of_heading; /* in degrees */
} hop_group;

typedef struct {
    hop_position at;
    double dwell_seconds;
} hop_haunt;

typedef struct {
    hop_haunt *route; /* everyone's, or NULL for each node to draw its own */
    size_t place_count;
    unsigned laps; /* 0 for no end */
    double deviation, random_share;
} hop_habits;

typedef struct {
    hop_model_kind kind;
    uint64_t seed;
    hop_time until;    /* tracks reach at least this far; a later time only adds to them */
    hop_position area; /* the corner opposite the origin */
    hop_span speed;    /* metres a second, above 0 */
    hop_span pause;    /* seconds */
    double spacing_metres;
    size_t columns;    /* 0 for a square */
    hop_group *groups; /* their sizes add up to the number of nodes */
    size_t group_count;
    hop_habits habits;
} hop_model;

/* Fills an empty trace with a track for each of these nodes. */
bool hop_model_generate(const hop_model *model, const hop_node_id *nodes, size_t count,
                        hop_trace *trace, hop_error *error);

#endif
