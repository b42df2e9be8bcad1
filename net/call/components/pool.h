/* The component circuits that this switch begins, and the sharing of their room among calls. */
#ifndef NET_CALL_COMPONENTS_POOL_H
#define NET_CALL_COMPONENTS_POOL_H

#include "net/call/components/message.h"
#include "net/call/service.h"

typedef struct hop_component hop_component;

/* One call's place on a component. Zeroed, it has none. */
typedef struct hop_berth {
    struct hop_berth *next;
    hop_component *component;
    hop_demand demand; /* its bound on delay is what the call has left */
    bool seated;       /* the carrier has room for it */
} hop_berth;

typedef struct {
    hop_call_service *service;
    hop_component *first;
    size_t count;
} hop_pool;

bool hop_pool_has_room(const hop_pool *pool, hop_node_id to, hop_demand demand);

/* Joins a component, or begins one that keeps off `avoid`. False when the table is full. */
bool hop_pool_board(hop_pool *pool, hop_berth *berth, hop_node_id to, hop_demand demand,
                    hop_node_id avoid);
void hop_pool_leave(hop_pool *pool, hop_berth *berth);

/* The carrier under a berth. It counts as setting up until the berth is seated. */
hop_carrier hop_pool_carrier(const hop_pool *pool, const hop_berth *berth);

/* HOP_NOBODY for a component of one hop. */
hop_node_id hop_component_last_relay(const hop_carrier *carrier);

/* Its last relay has lost the joint. It counts as broken for a while, or until its path changes. */
void hop_pool_on_alarm(hop_pool *pool, hop_node_id relay, hop_joint_alarm alarm);

/* When that happened, or HOP_NEVER while no alarm holds. */
hop_time hop_pool_cut_at(const hop_pool *pool, const hop_berth *berth);

/* Opens, resizes and ends carriers to suit the berths. True when it has seated any. */
bool hop_pool_tick(hop_pool *pool);
void hop_pool_clear(hop_pool *pool);

#endif
