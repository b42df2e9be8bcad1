/* The secret that all nodes of a network share, and the room that using it takes. */
#ifndef MAC_KEY_H
#define MAC_KEY_H

#include <stdbool.h>
#include <stdint.h>

#define HOP_KEY_BYTES 32
#define HOP_SEAL_STAMP_BYTES 6
#define HOP_SEAL_TAG_BYTES 8
#define HOP_SEAL_BASE_BYTES (HOP_SEAL_STAMP_BYTES + HOP_SEAL_TAG_BYTES)
#define HOP_SEAL_EXTRA_BYTES HOP_SEAL_TAG_BYTES

typedef struct {
    uint8_t secret[HOP_KEY_BYTES];
    bool encrypts; /* false: bursts are authenticated, and anyone can read them */
} hop_key;

#endif
