/* Reads the tracks of GPX 1.0 and 1.1 files onto one map and one clock. */
#ifndef LAB_MOBILITY_GPX_H
#define LAB_MOBILITY_GPX_H

#include "lab/mobility/formats.h"
#include "lab/mobility/geodesy.h"

#define HOP_GPX_REACH_KM 1000 /* from the origin */

/* Adds a node for each track, with times since 1970. A trace's first point sets the origin. */
bool hop_gpx_read(hop_trace_source *source, hop_location *origin, hop_trace *trace);

/* After the last file, makes the earliest point of all time 0. */
void hop_gpx_start_clock(hop_trace *trace);

#endif
