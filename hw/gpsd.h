/* Positions from a gpsd on this host. Nothing here blocks. */
#ifndef HW_GPSD_H
#define HW_GPSD_H

#include <stdint.h>

#include "core/error.h"

typedef struct hop_gpsd hop_gpsd;

typedef enum { HOP_GPSD_QUIET, HOP_GPSD_FIX, HOP_GPSD_GONE } hop_gpsd_news;

/* Connects to that port on loopback, and asks for reports. */
hop_gpsd *hop_gpsd_open(uint16_t port, hop_error *error);
void hop_gpsd_close(hop_gpsd *gpsd);

/* Reads what has come, and gives the latest fix in it, in degrees on WGS 84. */
hop_gpsd_news hop_gpsd_poll(hop_gpsd *gpsd, double *latitude, double *longitude);

#endif
