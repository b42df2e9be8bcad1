/* The receiving end of one link: what to acknowledge, duplicates, and packets in pieces. */
#ifndef MAC_INBOX_H
#define MAC_INBOX_H

#include "mac/frame.h"

#define HOP_SERIAL_WINDOW 256 /* a sender's unsettled packets never span more serials */
#define HOP_PARTIALS_MAX 16

typedef struct hop_partial hop_partial;

/* Starts as zeros. */
typedef struct {
    bool has_history, has_serials;
    uint8_t latest; /* these two as in hop_ack */
    uint16_t earlier;
    uint16_t newest_serial;
    uint64_t delivered[HOP_SERIAL_WINDOW / 64]; /* by serial, modulo the window */
    hop_partial *partials[HOP_PARTIALS_MAX];    /* the most recently added to comes first */
    hop_partial *finished;
} hop_inbox;

typedef enum {
    HOP_INTAKE_PACKET,
    HOP_INTAKE_PART,
    HOP_INTAKE_DUPLICATE,
    HOP_INTAKE_NO_ROOM
} hop_intake;

/* Frees and forgets everything. */
void hop_inbox_clear(hop_inbox *inbox);

/* On HOP_INTAKE_PACKET, `packet` lasts as long as the piece and until the next call. */
hop_intake hop_inbox_take(hop_inbox *inbox, const hop_piece *piece, hop_layers *packet);

void hop_inbox_note_burst(hop_inbox *inbox, uint8_t number);

#endif
