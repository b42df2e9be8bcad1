/* Location finding, as a client: the cache of addresses, and the lookups that fill it. */
#ifndef NET_LOCATION_LOOKUPS_H
#define NET_LOCATION_LOOKUPS_H

#include "net/location/site.h"

#define HOP_LOOKUPS_MAX 128

/* Each step is taken when the one before it has brought no answer. */
typedef enum {
    HOP_LOOKUP_IDLE,
    HOP_LOOKUP_CHECK, /* the address is in use, and its switch is asked whether it still holds */
    HOP_LOOKUP_QUERY,
    HOP_LOOKUP_SEARCH,
    HOP_LOOKUP_APPEAL
} hop_lookup_step;

typedef struct {
    hop_location_answer known;
    hop_time used, learnt;
    hop_address asked_from; /* where the node's switch believes us to be */
    hop_lookup_step step;
    hop_time step_ends;
    int setbacks;        /* lookups in a row that told us nothing new */
    hop_time rest_until; /* no lookup begins before then */
    bool wanted;         /* but one will */
} hop_lookup;

typedef struct {
    size_t count;
    hop_lookup entries[HOP_LOOKUPS_MAX];
} hop_lookups;

const hop_address *hop_lookups_use(hop_lookups *lookups, hop_site *site, hop_node_id node);
void hop_lookups_seek(hop_lookups *lookups, hop_site *site, hop_node_id node, bool stale);
bool hop_lookups_is_seeking(const hop_lookups *lookups, hop_node_id node);
void hop_lookups_learn(hop_lookups *lookups, hop_site *site, hop_node_id node,
                       const hop_address *address);
void hop_lookups_on_answer(hop_lookups *lookups, hop_site *site, const hop_location_answer *answer);
void hop_lookups_on_cell(hop_lookups *lookups, hop_site *site);
void hop_lookups_tick(hop_lookups *lookups, hop_site *site);

#endif
