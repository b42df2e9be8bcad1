/* The one neighbour table, fed by the MAC's link notices and by beacons. */
#ifndef NET_NEIGHBOURS_H
#define NET_NEIGHBOURS_H

#include "net/beacon.h"
#include "net/predict/sighting.h"

#define HOP_QUALITY_FIT 2 /* the paper's LQ_THRESHOLD: 3 dB, a little above where hellos fail */

/* A neighbour's part in the backbone, as its last virtual wire message gave it. */
typedef struct {
    bool known;
    bool black, white, leaving;
    bool silent;   /* for longer than a black node would be */
    bool was_fit;  /* when the backbone last looked */
    bool names_us; /* as its attachment point */
    uint8_t peak;  /* the link's best quality since it became fit */
    uint8_t degree;
    uint8_t transmission;
    hop_node_id attachment;
    hop_time heard;
} hop_neighbour_role;

#define HOP_LINK_SAMPLES 8

/* A link as it stood at one of the neighbour's last hellos. */
typedef struct {
    hop_link link;
    uint8_t our_slots, its_slots; /* that each end had free */
} hop_link_sample;

typedef struct {
    hop_link link;
    uint8_t sample_count;
    hop_link_sample samples[HOP_LINK_SAMPLES]; /* the latest first */
    hop_neighbour_role role;
    hop_sighting sighting;
    bool introduced;    /* one of its beacons has been heard */
    bool endpoint;      /* it relays nothing; false until it is introduced */
    uint8_t free_slots; /* as its last beacon said */
    uint8_t far_count;
    hop_far_link far[HOP_NEIGHBOURS_MAX];
} hop_neighbour;

typedef struct {
    hop_node_id ids[HOP_NEIGHBOURS_MAX]; /* in order */
    hop_neighbour *entries[HOP_NEIGHBOURS_MAX];
    size_t count;
} hop_neighbours;

void hop_neighbours_clear(hop_neighbours *table);

/* False when there is no room for a new neighbour. */
bool hop_neighbours_on_link(hop_neighbours *table, const hop_link *link);
/* Says whether the neighbour's fit links have changed. */
bool hop_neighbours_on_beacon(hop_neighbours *table, const hop_beacon *beacon,
                              const hop_beacon_parts *parts);
/* Call after each beacon. */
void hop_neighbours_sample(hop_neighbours *table, hop_node_id id, uint8_t our_slots);

hop_neighbour *hop_neighbours_find(const hop_neighbours *table, hop_node_id id);

/* The neighbour, if the link to it works both ways; otherwise NULL. */
const hop_neighbour *hop_neighbours_usable(const hop_neighbours *table, hop_node_id id);

/* How the neighbour hears one of its own neighbours, or NULL when that is none of them. */
const hop_link_quality *hop_neighbour_hears(const hop_neighbour *neighbour, hop_node_id id);

/* Whether it is known to be a switch, and the link works both ways. */
bool hop_neighbour_is_switch(const hop_neighbour *neighbour);

/* Whether a packet for that destination may be given to it: an endpoint takes only its own. */
bool hop_neighbour_may_carry(const hop_neighbour *neighbour, hop_node_id destination);

/* The worse of the link's two directions. */
uint8_t hop_neighbour_quality(const hop_neighbour *neighbour);

/* Whether the link is good enough, both ways, for the backbone to be built on. */
bool hop_neighbour_is_fit(const hop_neighbour *neighbour);

/* What routers count for a link: a weak one is worth four strong ones. */
static inline int hop_link_cost(hop_link_quality link)
{
    return link.weak ? 4 : 1;
}

#endif
