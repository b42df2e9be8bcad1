/* What a node expects of its own movements, in the forms in which it tells others. */
#ifndef NET_PREDICT_FORECAST_H
#define NET_PREDICT_FORECAST_H

#include "core/time.h"
#include "net/predict/grid.h"

#define HOP_OUTLOOK_SECONDS 120 /* the paper's T_mt */
#define HOP_OUTLOOK_STEPS 6
#define HOP_OUTLOOK_BYTES_MAX (5 + 5 * HOP_OUTLOOK_STEPS)

/* A stay in a zone. Both figures are above 0. */
typedef struct {
    double probability; /* the paper's p: of still being there at the next time-based update */
    double seconds;     /* the paper's t: what is left of it */
} hop_stay;

/* That of a node with no history, no fix, or prediction turned off. */
#define HOP_STAY_PRIOR ((hop_stay){0.5, 30})

typedef struct {
    hop_zone zone;
    uint8_t after;      /* 0 for the present zone, or else 1 + the place of an earlier step */
    double probability; /* of the whole way there */
    hop_time enters;
} hop_outlook_step;

/* The part of a node's trie that covers the next T_mt: a tree of moves, the likeliest first. */
typedef struct {
    hop_zone zone; /* where it is */
    uint8_t count;
    hop_outlook_step steps[HOP_OUTLOOK_STEPS];
} hop_outlook;

/* Along the likeliest way: the first move after that time or NULL, and the zone at that time. */
const hop_outlook_step *hop_outlook_next(const hop_outlook *outlook, hop_time time);
hop_zone hop_outlook_zone_at(const hop_outlook *outlook, hop_time time);

/* Times go as seconds from `now`, so the two ends need no common clock. */
void hop_outlook_encode(hop_writer *writer, const hop_outlook *outlook, hop_time now);
bool hop_outlook_decode(hop_reader *reader, hop_outlook *outlook, hop_time now);

/* One byte each. Seconds are kept to 2% of 2 s more than their value, up to 5 hours. */
void hop_write_seconds(hop_writer *writer, double seconds);
double hop_read_seconds(hop_reader *reader);
void hop_write_probability(hop_writer *writer, double probability);
double hop_read_probability(hop_reader *reader);

/* Two bytes. */
void hop_write_stay(hop_writer *writer, hop_stay stay);
hop_stay hop_read_stay(hop_reader *reader);

/* Six bytes, to a quarter of a metre, up to 2097 km from the origin on each axis. */
bool hop_position_fits(hop_position at);
void hop_write_position(hop_writer *writer, hop_position at);
hop_position hop_read_position(hop_reader *reader);

#endif
