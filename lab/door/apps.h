/*
 * The apps that are using one node, and what each holds. Nothing outside lab/door/ includes this.
 *
 * On the air, a stream's port tells its service, and the base layer begins with a label: the port
 * that the packet is for, or its group.
 */
#ifndef LAB_DOOR_APPS_H
#define LAB_DOOR_APPS_H

#include "lab/door/socket.h"
#include "lab/live/door.h"

#define HOP_APPS_MAX 32
#define HOP_APP_CIRCUITS_MAX 32
#define HOP_APP_INTERESTS_MAX 64
#define HOP_APP_LABEL_BYTES 2

#define HOP_APP_STREAMS 10000 /* of each service */
#define HOP_APP_FIRST_CIRCUIT HOP_APP_DOOR_FIRST_PORT
#define HOP_APP_FIRST_DATAGRAMS (HOP_APP_FIRST_CIRCUIT + HOP_APP_STREAMS)
#define HOP_APP_FIRST_MULTICASTS (HOP_APP_FIRST_DATAGRAMS + HOP_APP_STREAMS)

typedef enum { HOP_INTEREST_PORT, HOP_INTEREST_GROUP, HOP_INTEREST_EVENTS } hop_interest_kind;

/* Something that an app wants to be told of. */
typedef struct {
    hop_interest_kind kind;
    uint16_t number;
} hop_interest;

typedef struct {
    uint16_t stream; /* 0 for a free place */
    uint16_t port;
    uint16_t sequence;
    hop_demand demand; /* without the label */
    bool refused;      /* and so to be closed at the next poll */
    bool hosts;        /* a multipoint call */
    bool is_mute;      /* a member of one that only receives */
} hop_app_circuit;

typedef struct {
    hop_app_peer peer; /* of size 0 for a free place */
    uint16_t serial;   /* picks its streams of datagrams and multicasts */
    uint16_t datagram_sequence, multicast_sequence;
    hop_app_circuit circuits[HOP_APP_CIRCUITS_MAX];
    hop_interest interests[HOP_APP_INTERESTS_MAX];
    size_t interest_count;
    uint64_t missed;
    hop_time stuck_since; /* it has neither read nor written; HOP_NEVER while it keeps up */
    bool lapsed;          /* and has yet to be told */
} hop_app;

typedef struct {
    hop_doors *doors;
    hop_app_socket *socket;
    hop_node_id id;
    size_t node_count;
    hop_time now;
    uint16_t serial; /* the last given to an app or a circuit */
    hop_app all[HOP_APPS_MAX];
    uint64_t drops[HOP_DROP_KINDS];
} hop_apps;

hop_app *hop_apps_find(hop_apps *apps, const hop_app_peer *peer);
/* NULL when there is no room. */
hop_app *hop_apps_add(hop_apps *apps, const hop_app_peer *peer);

/* A number below HOP_APP_STREAMS that is not in use, and has not been for as long as can be. */
uint16_t hop_apps_next_serial(hop_apps *apps);

/* Stream 0 finds a free place. */
hop_app_circuit *hop_app_find_circuit(hop_app *app, uint16_t stream);
void hop_apps_close_circuit(hop_apps *apps, hop_app_circuit *circuit);

/* Each may be repeated. False when the app has too many. */
bool hop_apps_add_interest(hop_apps *apps, hop_app *app, hop_interest interest);
void hop_apps_drop_interest(hop_apps *apps, hop_app *app, hop_interest interest);

/* These take over the header. An app whose queue is full misses the message. */
hop_app_sending hop_apps_tell(hop_apps *apps, hop_app *app, json_t *header);
void hop_apps_publish(hop_apps *apps, hop_interest interest, json_t *header,
                      const hop_layers *layers, const hop_app *except);

/* Passes a packet, which begins with its label, to the apps that want it. */
void hop_apps_deliver(hop_apps *apps, hop_packet_id id, hop_layers layers, const hop_app *except);

/* Frees all that is held by apps that have gone or are stuck, and renews the others' groups. */
void hop_apps_review(hop_apps *apps);

#endif
