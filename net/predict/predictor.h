/*
 * Learns one node's habits from its own fixes, and foretells its next zones.
 *
 * It keeps two tries. One has the paper's string, of both time-based and movement-based updates,
 * and gives the probability of staying. In that string a long stay pushes the way in out of every
 * context, so the other has the movement-based updates alone, with the length of each stay.
 */
#ifndef NET_PREDICT_PREDICTOR_H
#define NET_PREDICT_PREDICTOR_H

#include "net/predict/forecast.h"
#include "net/predict/trie.h"

#define HOP_UPDATE_INTERVAL (10 * HOP_SECOND) /* the paper's T_e */
#define HOP_PREDICTOR_BYTES_MAX (2 * HOP_TRIE_BYTES_MAX)

typedef struct hop_predictor hop_predictor;

typedef enum {
    HOP_MOVE_NONE,
    HOP_MOVE_FORESEEN,  /* into the zone that was the likeliest when the last stay began */
    HOP_MOVE_UNFORESEEN /* into any other */
} hop_move;

/* `grid` is the spacing of the zones. NULL when out of memory. */
hop_predictor *hop_predictor_create(double grid);
void hop_predictor_destroy(hop_predictor *predictor);

/* After a long gap between fixes, or a step back in time, it starts a new string. */
hop_move hop_predictor_observe(hop_predictor *predictor, hop_time now, hop_position at);

/* These three are for after the first fix. */
hop_zone hop_predictor_zone(const hop_predictor *predictor);
hop_stay hop_predictor_stay(const hop_predictor *predictor, hop_time now);
/* `leaves` is when the present stay is taken to end. */
hop_outlook hop_predictor_outlook(const hop_predictor *predictor, hop_time now, hop_time leaves);

/* The two tries. After a failure the predictor has learnt nothing. */
void hop_predictor_encode(hop_writer *writer, const hop_predictor *predictor);
bool hop_predictor_decode(hop_reader *reader, hop_predictor *predictor);

#endif
