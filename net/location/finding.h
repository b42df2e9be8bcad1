/* Location finding, as a server: queries and pages, and word to the clients of our own nodes. */
#ifndef NET_LOCATION_FINDING_H
#define NET_LOCATION_FINDING_H

#include "net/location/site.h"

#define HOP_CLIENTS_MAX 32
#define HOP_PAGES_KEPT 16

/* A switch that has lately asked for this one, or for one of its endpoints. */
typedef struct {
    hop_address address;
    hop_location_answer told;
    hop_time asked, told_at;
} hop_client;

/* A page that went unanswered here, kept in case its target is between two cells. */
typedef struct {
    hop_location_query query; /* its asker has no address once it is spent */
    hop_time heard;
} hop_kept_page;

typedef struct {
    hop_kept_page pages[HOP_PAGES_KEPT];
    size_t pages_heard;
    size_t count;
    hop_client clients[HOP_CLIENTS_MAX];
    hop_address seen; /* our own, at the last review */
} hop_finding;

/*
 * Answers a query of any type, or takes it a step further. Says whether it was answered
 * here, and is the first to come from that asker for a while.
 */
bool hop_finding_on_query(hop_finding *finding, hop_site *site, hop_location_query query);

/* Answers pages for newcomers. Tells clients of a new address, or that an endpoint has gone. */
void hop_finding_review(hop_finding *finding, hop_site *site);

#endif
