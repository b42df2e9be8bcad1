/* Everything below the MACs in a one-process run: bursts go in, and receptions come out. */
#ifndef LAB_RUN_AIR_H
#define LAB_RUN_AIR_H

#include "lab/node/message.h"
#include "lab/node/scenario.h"

typedef struct hop_air hop_air;

/* A model of the air begins its own structure with this one. */
struct hop_air {
    /* Takes a BURST message. */
    bool (*transmit)(hop_air *air, const hop_message *burst, hop_error *error);

    /* Posts the RECEPTIONs that the block completes: perhaps at once, for different nodes. */
    bool (*advance)(hop_air *air, hop_span block, hop_error *error);
    void (*destroy)(hop_air *air);
};

/* The real modem at every node, over the IQ channel. */
hop_air *hop_iq_air_create(const hop_scenario *scenario, hop_message_sink receptions,
                           hop_error *error);

/* No samples: each layer of each burst is decided from its SINR, by the modem's measured curves. */
hop_air *hop_frame_air_create(const hop_scenario *scenario, hop_message_sink receptions,
                              hop_error *error);

#endif
