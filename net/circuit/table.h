/* The connectivity table: one entry for each circuit that this node carries, and how one ends. */
#ifndef NET_CIRCUIT_TABLE_H
#define NET_CIRCUIT_TABLE_H

#include "net/circuit/capacity.h"
#include "net/circuit/carrier.h"
#include "net/circuit/joining.h"
#include "net/circuit/message.h"
#include "net/circuit/reorder.h"
#include "net/circuit/riders.h"
#include "net/circuit/trunk.h"
#include "net/window.h"

#define HOP_CIRCUITS_MAX 128
#define HOP_TRIES_MAX 6 /* neighbours that one node asks in one search */
/* With fewer slots free than this, a claim may well fail, and a backlog is slow to drain. */
#define HOP_SLOTS_SCARCE 3
/*
 * In a crowd no slot is used twice, and a handoff is slow. So a call takes few and long hops: any
 * link of 9 dB will do, and is kept until it falls below 7.5 dB.
 */
#define HOP_QUALITY_TAKEN_IN_CROWD 6
#define HOP_QUALITY_KEPT_IN_CROWD 5
/* With this many, some may be spent on a link that is weak but steady, or taken unannounced. */
#define HOP_SLOTS_AMPLE 8

typedef enum {
    HOP_CIRCUIT_SETTING_UP, /* no accept has come yet */
    HOP_CIRCUIT_OPEN,
    HOP_CIRCUIT_RELEASED, /* it holds no slots, and lingers to pass on stragglers */
    HOP_CIRCUIT_REFUSED,  /* the same at a source, until the application closes it */
} hop_circuit_state;

/* One node's part in a depth-first search for a path, or for a bypass. */
typedef struct {
    bool active;
    hop_circuit_request request; /* as we send it */
    hop_node_id asker;           /* HOP_NOBODY where the search began */
    hop_node_id candidate;       /* being asked; HOP_NOBODY while we wait for a route */
    hop_time asked, deadline;
    hop_path tried;
    hop_refusal reason;   /* to give if all fail */
    bool sought;          /* the router has had its time */
    bool hasty;           /* a repair that does not wait for its slots to be firm */
    bool eager;           /* data follows the request, without waiting for the accept */
    bool briefed;         /* and carries its brief */
    hop_time request_due; /* HOP_NEVER once the request itself has gone */
    bool firm;            /* our slots toward the candidate */
    bool accepted;
    hop_circuit_accept accept;
} hop_circuit_search;

static inline bool hop_search_is_repair(const hop_circuit_search *search)
{
    return search->request.fault.node != HOP_NOBODY;
}

/* The call has no other way on. */
static inline bool hop_search_is_vital(const hop_circuit_search *search)
{
    return !hop_search_is_repair(search) || search->request.fault.floor == 0;
}

static inline bool hop_search_is_own_setup(const hop_circuit_search *search)
{
    return search->asker == HOP_NOBODY && !hop_search_is_repair(search);
}

/* Searches that this node begins: a source's set-up, or the repair of its own outgoing link. */
typedef struct {
    bool wanted;
    int rounds;
    hop_time next_round;
    bool may_climb;         /* once a round */
    bool reported;          /* as an event */
    uint16_t resume;        /* after a climb from a hard fault: the first packet to send again */
    hop_time helping_until; /* and how long a new way is taken without waiting for another climb */
} hop_circuit_effort;

typedef struct hop_circuit {
    struct hop_circuit *prev, *next;
    hop_circuits *engine;
    hop_node *node;

    hop_stream id;
    uint16_t call;
    hop_node_id destination;
    hop_demand demand;
    float delay_spent_ms; /* these two as the request that made the entry gave them */
    hop_directions directions;
    hop_time made;
    uint64_t label; /* these three are a carrier's */
    hop_path avoid;
    uint16_t carried;
    bool spare; /* a source leaves its breaks alone */
    struct {
        hop_time at; /* 0 once the path has been renewed */
        hop_node_id node;
        uint16_t resume;
    } warning;            /* the last climb to reach this node */
    hop_packet_id latest; /* the last application's packet, by which events name the call */
    hop_riders riders;
    hop_circuit_state state;
    hop_time active;      /* its last new packet, or change of state */
    hop_time admitted;    /* at a source; HOP_NEVER until then */
    hop_time first_asked; /* at a source: when it first had a neighbour to ask */
    hop_time opened;      /* when it first had a way on */
    bool closing;         /* the application has sent its last packet */
    hop_path path;

    hop_node_id in, out;  /* HOP_NOBODY at the ends */
    bool reserved;        /* we hold slots toward `out` */
    uint8_t best_quality; /* of the link to `out`, while we have used it */
    bool was_strong;      /* that link has not always been weak */
    bool broken;          /* `out` carries nothing */
    bool direct;          /* a carrier's source keeps to the one link, and mends nothing */
    bool holds_dead_link; /* its slots, until a bypass has had the chance to share them */
    bool broken_ahead;    /* nor, by a climb, does a link further on */
    hop_node_id retiring; /* the old branch, kept until the new one carries traffic */
    hop_time retire_by;   /* or until a packet this late, should that news be lost */

    hop_time shorten_at, diffuse_at;
    uint8_t least_length; /* of any path that it has had */
    hop_node_id asked_by; /* the last request that it took, which may come twice */
    uint16_t asked_token;

    struct {
        hop_time onward;        /* when the first hop beyond `out` will end */
        hop_time told, told_at; /* the bottleneck, as `in` last heard it */
    } lifetime;

    hop_circuit_search search;
    hop_circuit_effort effort;
    hop_joining joining;

    hop_window seen;
    hop_window passed; /* a trunk's: also those that came by a branch */
    hop_hold packets;  /* those waiting to go, and copies of those that went lately */
    double credit;     /* packets that may go now: paces the draining of a backlog */
    hop_time credited;
    hop_time doubts_from; /* when doubtful packets may follow the others */
    hop_reorder reorder;
    hop_time reported; /* by the destination */
} hop_circuit;

/* A circuit that a neighbour carries. */
typedef struct hop_diffused {
    struct hop_diffused *next;
    hop_stream id;
    hop_node_id from;
    hop_time until;
    hop_circuit_request circuit;
} hop_diffused;

struct hop_circuits {
    hop_node *node;
    hop_router *router;
    hop_circuit *first;
    size_t count;
    hop_capacity capacity;
    hop_diffused *diffused;
    size_t diffused_count;
    hop_carrier_sink sink;
    hop_trunk_tap tap;
    bool all_trunks;
    struct {
        unsigned user;
        uint8_t slots;
    } kept;
    uint32_t epoch;
    hop_hold orphans; /* data for circuits that are not in the table */
};

hop_circuit *hop_circuit_find(const hop_circuits *engine, hop_stream id);

/* A blank entry, in place of any under that name. NULL when the table is full. */
hop_circuit *hop_circuit_add(hop_circuits *engine, hop_stream id,
                             const hop_circuit_request *request);
void hop_circuit_remove(hop_circuit *circuit);

bool hop_circuit_is_source(const hop_circuit *circuit);
bool hop_circuit_is_destination(const hop_circuit *circuit);
bool hop_circuit_is_live(const hop_circuit *circuit);
bool hop_circuit_is_trunk(const hop_circuit *circuit);

/* Whether its set-up here would eat into the slots that are kept for rerouting. */
bool hop_circuit_takes_kept_slots(const hop_circuit *circuit);

/* Forwards a trunk's packet, unless a copy has come first, and shows it to the tap. */
void hop_trunk_pass(hop_circuit *circuit, uint16_t sequence, hop_layers layers);

/* Lets the users of carriers know that there is news. */
void hop_circuit_changed(hop_circuit *circuit);

/* Shows a carrier's new packet to its user. */
void hop_carrier_show(const hop_circuit *circuit, hop_layers layers);

/* In a crowd it may wait longer than other control, since nothing sends it again. */
hop_send hop_circuit_control(const hop_node *node, hop_node_id to, const hop_writer *message);
/* Sends nothing to HOP_NOBODY. */
void hop_circuit_tell(hop_node *node, hop_node_id to, const hop_circuit_message *message);

/* Frees our slots toward a neighbour and, with `tear_down`, the branch that begins there. */
void hop_circuit_let_go(hop_circuit *circuit, hop_node_id to, bool tear_down);
void hop_circuit_retire(hop_circuit *circuit);

/* Frees all that the entry holds, and leaves it to linger. */
void hop_circuit_release(hop_circuit *circuit, bool tear_down);

/* At the source: ends the call for good, and tells the application why. */
void hop_circuit_refuse(hop_circuit *circuit, hop_refusal reason);

/* What every request for it says, with its whole path and no fault. */
hop_circuit_request hop_circuit_request_of(const hop_circuit *circuit);

/* Takes a new path, and reports it at the destination. */
void hop_circuit_set_path(hop_circuit *circuit, const hop_path *path);

#endif
