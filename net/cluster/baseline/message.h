/* What the baseline clusterers say: a field in every hello, and lists of members. */
#ifndef NET_CLUSTER_BASELINE_MESSAGE_H
#define NET_CLUSTER_BASELINE_MESSAGE_H

#include "core/packet.h"
#include "net/message.h"

#define HOP_MEMBERS_MAX 400
#define HOP_MEMBERS_BYTES_MAX (3 + 2 * HOP_MEMBERS_MAX)

/* The lower score ranks first, and then the lower id. */
typedef struct {
    hop_node_id id;
    uint16_t score;
} hop_rank;

/* The first three are hops to the head. The values go on the air. */
typedef enum { HOP_SEAT_HEAD, HOP_SEAT_INNER, HOP_SEAT_OUTER, HOP_SEAT_NONE } hop_seat;

typedef struct {
    hop_seat seat;
    bool candidate;
    bool established; /* its first election is over */
    hop_rank own;
    hop_rank head;   /* an outer member does not send the score */
    hop_node_id via; /* the next hop to the head; only an outer member sends it */
    hop_rank rival;  /* the best candidate among its neighbours, or HOP_NOBODY */
    uint16_t roster; /* the digest of the members as it knows them */
} hop_head_field;

/* In order of id. */
typedef struct {
    size_t count;
    hop_node_id ids[HOP_MEMBERS_MAX];
} hop_members;

/* The values go on the air. */
typedef enum {
    HOP_HEAD_REPORT = HOP_PART_HEAD << 4, /* to the head: the outer members behind the sender */
    HOP_HEAD_ROSTER                       /* outward from the head: all the members */
} hop_head_message_type;

typedef struct {
    hop_head_message_type type;
    hop_node_id head;
    hop_members members;
} hop_head_message;

void hop_head_field_encode(hop_writer *writer, const hop_head_field *field);
bool hop_head_field_decode(hop_bytes bytes, hop_node_id sender, hop_head_field *field);

void hop_head_message_encode(hop_writer *writer, const hop_head_message *message);
bool hop_head_message_decode(hop_bytes bytes, hop_head_message *message);

#endif
