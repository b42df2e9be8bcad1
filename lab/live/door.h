/*
 * A door lets the world outside a live run use a node's network layer. It lives in the node's net
 * process, and never blocks. Each kind has a row in doors.c. All times are the run's true time.
 */
#ifndef LAB_LIVE_DOOR_H
#define LAB_LIVE_DOOR_H

#include "lab/live/live.h"
#include "net/net.h"

/* Flows have ports 1 to 10000. A packet leaves the network by the kind of door that it came in. */
#define HOP_APP_DOOR_FIRST_PORT 10001
#define HOP_APP_DOOR_LAST_PORT 49999
#define HOP_IP_DOOR_FIRST_PORT 50000
#define HOP_IP_DOOR_LAST_PORT (HOP_CARRIER_FIRST_PORT - 1)

typedef struct hop_doors hop_doors;
typedef struct hop_door hop_door;

/* A kind of door begins its own structure with this one. */
struct hop_door {
    uint16_t first_port, last_port; /* the first is the greater where it has none */

    /* Takes a bounded amount of what waits, and says whether anything did. */
    bool (*poll)(hop_door *door, hop_time now);

    /* Those of its own ports. It may come from within hop_doors_request. */
    void (*on_notice)(hop_door *door, hop_time now, const hop_app_notice *notice);

    /* These three may be NULL. The network layer has been switched on, and holds nothing. */
    void (*on_restart)(hop_door *door, hop_time now);
    /* The network layer's events, about every port. */
    void (*on_event)(hop_door *door, hop_time now, const hop_event *event);
    void (*on_link)(hop_door *door, hop_time now, const hop_link *link);

    void (*close)(hop_door *door);
};

/* Leaves `*door` NULL when the node has no door of this kind. */
typedef bool hop_door_opener(hop_doors *doors, const hop_live *live, size_t node, hop_door **door,
                             hop_error *error);

/*
 * Only from within `poll`, since the other calls come from inside the network layer. False, and
 * nothing is done, while the node is off. A group is left once each door that joined it has left.
 */
bool hop_doors_request(hop_doors *doors, const hop_app_request *request);

/* Likewise only from within `poll`. */
void hop_doors_fix(hop_doors *doors, hop_position at);

/* NULL when the node predicts nothing. It lasts until the doors have closed. */
struct hop_predictor *hop_doors_predictor(hop_doors *doors);

/* What the node knows now of its radio process: at most a tenth of a second old. */
typedef struct {
    hop_slot_table slots;
    uint64_t counters[HOP_COUNTER_KINDS];
} hop_radio_news;

const hop_radio_news *hop_doors_radio(const hop_doors *doors);

/* NULL while the node is off. */
const hop_net *hop_doors_net(const hop_doors *doors);

/* Adds one to a counter of the node's, unless that is off. */
void hop_doors_count(hop_doors *doors, hop_counter counter);

#endif
