/*
 * Encrypts and authenticates each layer of a burst under the network's key, and refuses replays.
 * docs/keys.md gives the bytes, and what this does not protect against.
 *
 * A layer's tag is a keyed hash of its plain bytes, and is also part of its nonce (a synthetic IV).
 * So two layers share a nonce only if they are the same in time and in content, whatever a restart
 * does to the clock, and no counter has to be stored.
 */
#ifndef MAC_SEAL_H
#define MAC_SEAL_H

#include "core/burst.h"
#include "mac/key.h"

#define HOP_SEAL_SENDERS 256

typedef struct {
    hop_node_id id;
    uint64_t stamp; /* the latest accepted from it */
} hop_seal_sender;

typedef struct {
    uint8_t tag_key[HOP_KEY_BYTES], cipher_key[HOP_KEY_BYTES];
    bool encrypts;
    hop_time window; /* an older burst is stale */
    hop_time ahead;  /* of the node's clock, the time that stamps keep */
    uint64_t first_stamp, last_stamp;
    hop_seal_sender senders[HOP_SEAL_SENDERS]; /* those heard within the window */
    size_t sender_count;
} hop_seal;

/* Holds the layers that the calls below give. */
typedef struct {
    uint8_t base[HOP_LAYER_MAX], extra[HOP_LAYER_MAX];
} hop_seal_buffer;

typedef enum {
    HOP_SEAL_SOUND,
    HOP_SEAL_EXTRA_FORGED, /* the base is sound, and is given alone */
    HOP_SEAL_FORGED,       /* altered, or made with another key or none */
    HOP_SEAL_REPLAYED,
    HOP_SEAL_NO_ROOM /* to remember its sender */
} hop_seal_verdict;

/* `date` is the host's idea of the time since 2020 began, at `now`. It need not be right. */
void hop_seal_start(hop_seal *seal, const hop_key *key, hop_time frame, hop_time now,
                    hop_time date);
void hop_seal_wipe(hop_seal *seal);

/* For a burst that starts then. The layers must leave room for the seal. */
hop_layers hop_seal_close(hop_seal *seal, hop_time start, hop_layers plain,
                          hop_seal_buffer *buffer);

/* Replaces the layers of a burst that arrived then by what may be used of them. */
hop_seal_verdict hop_seal_open(hop_seal *seal, hop_time arrival, hop_layers *layers,
                               hop_seal_buffer *buffer);

#endif
