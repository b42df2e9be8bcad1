/* What the parts of location management share: this switch's place, databases and ways out. */
#ifndef NET_LOCATION_SITE_H
#define NET_LOCATION_SITE_H

#include "net/location/database.h"
#include "net/route/hierarchy/post.h"
#include "net/route/router.h"

typedef struct {
    hop_router *router;
    hop_post *post;
    hop_node *node;
    hop_database databases[HOP_LEVELS_MAX + 1]; /* by level; 0 holds our own cell's endpoints */
} hop_site;

/* Whoever leads the cluster at that level of the address: at level 0, the switch itself. */
typedef struct {
    hop_address of;
    int level;
} hop_generic_address;

/* Its `top` is 0 while there is none. */
const hop_address *hop_site_address(const hop_site *site);

/* Rank 0 is the manager of our cluster at that level, and the rest are its backups. */
hop_node_id hop_site_server(const hop_site *site, int level, int rank);
bool hop_site_manages(const hop_site *site, int level);

/* Whether that is a child of our cluster at that level. */
bool hop_site_has_child(const hop_site *site, int level, hop_cluster_id child);

/* The manager of our own cluster at that level, or of one of its siblings. */
hop_generic_address hop_site_own(const hop_site *site, int level);
hop_generic_address hop_site_sibling(const hop_site *site, int level, hop_cluster_id cluster);

/* Whether the node is this switch or one of its endpoints, and if so, the answer to give. */
bool hop_site_hosts(const hop_site *site, hop_node_id node, hop_location_answer *answer);

/* Whether the node is in our cell, is a neighbouring switch or shares our cluster; and where. */
bool hop_site_sees(const hop_site *site, hop_node_id node, hop_address *address);

/* A roster on its way out, in as many letters as it takes: add to it, then send the rest. */
typedef struct {
    hop_generic_address to;
    hop_roster roster;
} hop_dispatch;

void hop_dispatch_add(hop_site *site, hop_dispatch *dispatch, hop_location_record record);
void hop_dispatch_send(hop_site *site, hop_dispatch *dispatch);

void hop_site_send_query(hop_site *site, hop_generic_address to, const hop_location_query *query);
/* To every other switch in our cluster at that level; at the top, to all that a flood reaches. */
void hop_site_page(hop_site *site, int level, const hop_location_query *query);
/* It is flooded where `to` is NULL. */
void hop_site_send_answer(hop_site *site, const hop_address *to, const hop_location_answer *answer);

#endif
