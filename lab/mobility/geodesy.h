/* Lays latitude and longitude out on a local map. */
#ifndef LAB_MOBILITY_GEODESY_H
#define LAB_MOBILITY_GEODESY_H

#include "lab/mobility/track.h"

typedef struct {
    double latitude, longitude; /* degrees, on WGS 84 */
} hop_location;

/* Metres east and north of the origin, keeping distance and bearing from it (equidistant). */
hop_position hop_project(hop_location origin, hop_location location);

#endif
