/* What the (p, t, d) clusterer says: announcements outward from a leader, and letters to it. */
#ifndef NET_CLUSTER_PREDICTIVE_MESSAGE_H
#define NET_CLUSTER_PREDICTIVE_MESSAGE_H

#include "net/message.h"
#include "net/neighbours.h"

#define HOP_ZONE_MEMBERS_MAX 200
#define HOP_ZONE_ADJOINING_MAX 8
#define HOP_ZONE_HOPS_NONE 15 /* there is no way to the leader */
#define HOP_ZONE_WAYS 16
#define HOP_ZONE_DEPUTIES 2
#define HOP_PULSES_MAX 3 /* in a beacon */
#define HOP_PULSE_BYTES 4

/* The values go on the air. */
typedef enum {
    HOP_ZONE_HELLO = HOP_PART_ZONE << 4, /* the three announcements */
    HOP_ZONE_CHANGEOVER,
    HOP_ZONE_SUCCESSOR,
    HOP_ZONE_JOIN,   /* the four letters */
    HOP_ZONE_REPORT, /* the paper's member's HELLO */
    HOP_ZONE_BID,    /* its Ω-message */
    HOP_ZONE_NEWS    /* an adjoining head's hello, from a gateway */
} hop_zone_message_type;

/* The sender's way to a leader, which is a head or the convener of an election. */
typedef struct {
    hop_node_id leader;
    uint8_t serial; /* of the last announcement that is known along that way */
    uint8_t hops;
    uint8_t way; /* a digest of the nodes on it */
} hop_pulse;

typedef struct {
    size_t count;
    hop_pulse pulses[HOP_PULSES_MAX];
} hop_pulses;

typedef struct {
    hop_zone zone;
    hop_node_id head;
    hop_position at;
} hop_zone_head;

typedef struct {
    uint8_t count;
    hop_node_id ids[HOP_ZONE_MEMBERS_MAX];
} hop_zone_roster;

typedef struct {
    hop_zone zone;
    hop_node_id head;
    bool stale; /* so its gateways should send news of it */
} hop_zone_adjoining;

typedef struct {
    hop_zone_message_type type;
    hop_zone_head from;
    uint8_t serial;
    hop_pulse relay;  /* that of the node that sent this copy */
    bool acting;      /* it only convenes an election */
    bool established; /* its first election is over */
    uint16_t merit;
    double stay_seconds;
    hop_node_id other; /* the successor or, in a head's first hellos, its predecessor */
    hop_node_id deputies[HOP_ZONE_DEPUTIES];
    uint8_t adjoining_count;
    hop_zone_adjoining adjoining[HOP_ZONE_ADJOINING_MAX];
    hop_zone_roster roster;
} hop_announcement;

typedef struct {
    bool gateway, has_outlook;
    hop_sighting sighting;
    double stay_seconds; /* in the head's zone */
    double next_seconds; /* until the next report, at most */
    hop_outlook outlook;
} hop_zone_report;

typedef struct {
    hop_zone_message_type type;
    hop_node_id leader, origin;
    uint8_t hops;           /* so far */
    uint16_t merit;         /* all but news */
    hop_zone_report report; /* a join or a report */
    hop_zone_head news;     /* news, whose origin is that head */
    hop_zone_roster roster; /* likewise */
} hop_zone_letter;

bool hop_zone_roster_has(const hop_zone_roster *roster, hop_node_id id);

void hop_pulses_encode(hop_writer *writer, const hop_pulses *pulses);
bool hop_pulses_decode(hop_bytes bytes, hop_pulses *pulses);

void hop_announcement_encode(hop_writer *writer, const hop_announcement *announcement);
bool hop_announcement_decode(hop_bytes bytes, hop_announcement *announcement);

/* `grid` is the spacing of the zones. */
void hop_zone_letter_encode(hop_writer *writer, const hop_zone_letter *letter, double grid,
                            hop_time now);
bool hop_zone_letter_decode(hop_bytes bytes, hop_zone_letter *letter, double grid, hop_time now);

#endif
