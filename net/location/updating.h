/*
 * Location updating. The manager (LM) of each cluster tells the one above which nodes it holds, so
 * a change high in the hierarchy concerns only the managers next below it.
 */
#ifndef NET_LOCATION_UPDATING_H
#define NET_LOCATION_UPDATING_H

#include "net/location/site.h"

/* To whom a manager reports, and as what. */
typedef struct {
    bool has_parent;
    hop_cluster_id cluster, parent;
    hop_node_id parent_manager;
} hop_standing;

typedef struct {
    hop_standing seen, reported; /* at the last review, and in the last whole report */
    hop_time reported_at, next_refresh;
} hop_reporting;

typedef struct {
    hop_reporting levels[HOP_LEVELS_MAX];
    hop_time repaired;
} hop_updating;

void hop_updating_start(hop_updating *updating);

/* Brings level 0 into line with the cell. */
void hop_updating_on_cell(hop_site *site);

/* An update, a refresh, a repair or a cancel. */
void hop_updating_on_roster(hop_site *site, const hop_roster *roster);

/* Sends the manager above whatever it has yet to hear. */
void hop_updating_review(hop_updating *updating, hop_site *site);

/* Lays the pointers to one of our own nodes again, since they have failed someone. */
void hop_updating_repair(hop_updating *updating, hop_site *site, hop_node_id node);

#endif
