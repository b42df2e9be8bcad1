/* Keeps a database alive beyond its manager: copies for the backups, and service handoff. */
#ifndef NET_LOCATION_SUCCESSION_H
#define NET_LOCATION_SUCCESSION_H

#include "net/location/site.h"

#define HOP_BACKUPS 2

/* One level, as it was at the last review. */
typedef struct {
    bool managed;
    hop_node_id backups[HOP_BACKUPS]; /* that have had a whole copy */
    hop_time next_copy, next_whole_copy;
} hop_office;

typedef struct {
    hop_address address;
    hop_office offices[HOP_LEVELS_MAX + 1];
} hop_succession;

/* A copy or a handover. */
void hop_succession_on_roster(hop_site *site, const hop_roster *roster);

/* Follows the hierarchy's changes, and ages the databases. */
void hop_succession_review(hop_succession *succession, hop_site *site);

#endif
