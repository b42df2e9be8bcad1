/* The modem's modes: a constellation and a code rate. The installed modem header embeds this. */
#ifndef CORE_MODE_H
#define CORE_MODE_H

#include <stdbool.h>

/* The values go on the air. */
typedef enum {
    HOP_MODE_BPSK_1_2,
    HOP_MODE_QPSK_1_2,
    HOP_MODE_QPSK_3_4,
    HOP_MODE_8PSK_1_2,
    HOP_MODE_8PSK_2_3,
    HOP_MODE_8PSK_5_6,
    HOP_MODE_LAYERED, /* a base layer on the quadrant bits, an extra layer on the third */
    HOP_MODE_BPSK,    /* this and the rest are uncoded, for checks against theory */
    HOP_MODE_QPSK,
    HOP_MODE_8PSK,
    HOP_MODE_COUNT
} hop_mode;

/* "qpsk-1/2", "layered" and so on; "unknown" for a value that is no mode. */
const char *hop_mode_name(hop_mode mode);

/* Ignores case. False when no mode has that name. */
bool hop_mode_from_name(const char *name, hop_mode *mode);

#endif
