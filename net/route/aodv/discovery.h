/* Requests and replies on their way: who passes them on, who answers, and what each node learns. */
#ifndef NET_ROUTE_AODV_DISCOVERY_H
#define NET_ROUTE_AODV_DISCOVERY_H

#include "net/route/aodv/table.h"

#define HOP_AODV_HOPS_MAX 127
#define HOP_AODV_RECORDS_MAX 128

/* A request that has been heard. */
typedef struct {
    hop_aodv_request best; /* of its copies */
    hop_node_id from;      /* which sent that one: replies go back this way */
    bool answered;
    hop_time heard;
    hop_time due; /* to pass it on or reply again; HOP_NEVER when nothing is owed */
} hop_aodv_record;

typedef struct {
    hop_router base;
    uint16_t sequence;
    hop_aodv_table table;
    size_t record_count;
    hop_aodv_record records[HOP_AODV_RECORDS_MAX];
} hop_aodv;

void hop_aodv_ask(hop_aodv *router, hop_aodv_purpose purpose, hop_aodv_target target, uint8_t hops);

void hop_aodv_on_request(hop_aodv *router, const hop_neighbour *from, hop_aodv_request request);
void hop_aodv_on_reply(hop_aodv *router, const hop_neighbour *from, hop_aodv_reply reply);
void hop_aodv_discovery_tick(hop_aodv *router);

#endif
