/*
 * The harness of the network tests: real network layers over a stand-in for the MAC, whose links,
 * room and mishaps a test sets. Nodes are numbered from 1. Every run checks the invariants: no
 * packet is delivered twice or altered, and a circuit's packets are delivered in order.
 */
#ifndef TESTS_NET_MESH_H
#define TESTS_NET_MESH_H

#include "core/random.h"
#include "net/net.h"

#define MESH_NODES 48
#define MESH_FLOWS 8
#define MESH_PACKETS 4096
#define MESH_FRAME (20 * HOP_MILLISECOND)

typedef enum { MESH_DOWN, MESH_WEAK, MESH_STRONG, MESH_FAINT } mesh_link;

/* 50 packets a second of 46 + 24 bytes, from when it is made until it is ended. */
typedef struct {
    hop_node_id from, to;
    bool is_circuit, running;
    int group; /* for multicast and multipoint calls, where `to` is unused; otherwise -1 */
    int received[MESH_NODES + 1];
    int next_in_order[MESH_NODES + 1];
    int admissions[MESH_NODES + 1], refusals[MESH_NODES + 1]; /* of a multipoint call's members */
    hop_time next;
    int sent, delivered, delivered_full, last_delivered;
    bool admitted, refused;
    hop_refusal refusal;
    hop_time last_delivery, longest_gap;
    hop_path path;
    hop_path paths[HOP_PATHS_MAX];
    int path_count;
    int faults[HOP_CAUSE_KINDS], rejoins, outlasted;
    hop_rung rung;                  /* of the last rejoining */
    uint64_t arrived[MESH_PACKETS]; /* a bit for each node */
} mesh_flow;

/* What befalls control messages, as probabilities. */
typedef struct {
    double loss, repeat, delay;
} mesh_mishaps;

typedef struct mesh mesh;

/* The flowgraph's defaults, with that router. */
hop_net_settings mesh_settings(const char *router);
mesh *mesh_configured(hop_net_settings settings, int nodes, uint64_t seed);
mesh *mesh_routed_by(const char *router, int nodes, uint64_t seed);
/* These two are routed by `reversal`, except in mesh_under_each_router. */
mesh *mesh_create(int nodes, uint64_t seed);
/* With these chains, and time to have heard the first beacons. */
mesh *mesh_settled(int nodes, const char *chains);
/* The same routed by `backbone`, and with time for the backbone to have formed. */
mesh *mesh_with_backbone(int nodes, const char *chains);
void mesh_destroy(mesh *m);

void mesh_under_each_router(void (*story)(void));
/* Runs until new links are in use, under a router that holds them back. */
void mesh_outlast_damping(mesh *m);

#define TEST_EACH_ROUTER(name)                                                                     \
    static void story_##name(void);                                                                \
    TEST(name)                                                                                     \
    {                                                                                              \
        mesh_under_each_router(story_##name);                                                      \
    }                                                                                              \
    static void story_##name(void)

/* Strong links along each chain of a list such as "1-2-4 1-3-4". */
void mesh_join(mesh *m, const char *chains);
/*
 * A weak link loses every extra layer. A faint one is weak, and not fit for the backbone.
 * Nodes learn of a change two frames later.
 */
void mesh_set_link(mesh *m, hop_node_id a, hop_node_id b, mesh_link link);
/* Runs with the link dead, and neither end told. */
void mesh_interrupt(mesh *m, hop_node_id a, hop_node_id b, double seconds);
void mesh_cut_off(mesh *m, hop_node_id node);
void mesh_restart(mesh *m, hop_node_id node);
void mesh_make_endpoint(mesh *m, hop_node_id node, uint8_t roaming_level);
/* From now on it has a predictor, and fixes along that course. Links do not follow from them. */
void mesh_set_course(mesh *m, hop_node_id node, hop_position at, hop_position velocity);
/* These two are for a node that has a course. */
void mesh_steer(mesh *m, hop_node_id node, hop_position velocity);
struct hop_predictor *mesh_predictor(mesh *m, hop_node_id node);
/* Unless this is 0, nodes with courses have a strong link within it, and none beyond. */
void mesh_set_range(mesh *m, double metres);
hop_time mesh_now(const mesh *m);
void mesh_set_room(mesh *m, hop_node_id node, int slots);
void mesh_set_mishaps(mesh *m, mesh_mishaps mishaps);
void mesh_take_slots_away(mesh *m, hop_node_id node);

mesh_flow *mesh_call(mesh *m, hop_node_id from, hop_node_id to);
mesh_flow *mesh_urgent_call(mesh *m, hop_node_id from, hop_node_id to, uint8_t priority);
mesh_flow *mesh_formed_call(mesh *m, hop_node_id from, hop_node_id to, hop_call_form form);
mesh_flow *mesh_datagrams(mesh *m, hop_node_id from, hop_node_id to);
mesh_flow *mesh_multicast(mesh *m, hop_node_id from, uint16_t group);
/* A call that reserves for that many packets a second. */
mesh_flow *mesh_roaming_call(mesh *m, hop_node_id from, hop_node_id to, hop_roaming roaming,
                             float rate);
/* A multipoint call, the naming of a target, and a member's own side, which sends unless down. */
mesh_flow *mesh_host(mesh *m, hop_node_id from, uint16_t group);
void mesh_name(mesh *m, const mesh_flow *call, hop_node_id target, hop_direction direction);
mesh_flow *mesh_enter(mesh *m, hop_node_id member, uint16_t group, hop_direction direction);
void mesh_end(mesh *m, mesh_flow *flow);
void mesh_run(mesh *m, double seconds);
/* Ends every flow, and lets the last packets arrive. */
void mesh_finish(mesh *m);

void mesh_app(mesh *m, hop_node_id node, hop_app_request request);
void mesh_inject(mesh *m, hop_node_id from, hop_node_id to, hop_bytes packet);

/* Transmissions of applications' packets by that node. */
int mesh_packets_sent(const mesh *m, hop_node_id node);
/* Those of control messages of that type, by all nodes. */
int mesh_messages(const mesh *m, uint8_t type);

/* The best next hop, or HOP_NOBODY. */
hop_node_id mesh_next_hop(const mesh *m, hop_node_id from, hop_node_id to);
/* Reservations that the node holds, or all nodes for HOP_EVERYONE. */
int mesh_reservations(const mesh *m, hop_node_id node);
const hop_net *mesh_net(const mesh *m, hop_node_id node);
int mesh_circuits(const mesh *m);
bool mesh_is_black(const mesh *m, hop_node_id node);
mesh_link mesh_link_between(const mesh *m, hop_node_id a, hop_node_id b);
int mesh_counter(const mesh *m, hop_counter counter);
int mesh_drops(const mesh *m, hop_drop cause);
/* The last admission or refusal that any application was given. */
const hop_app_notice *mesh_last_verdict(const mesh *m);

/* Whether the flow's path is the chain, written as for mesh_join. */
bool mesh_path_is(const mesh_flow *flow, const char *chain);

#endif
