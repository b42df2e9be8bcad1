/* From an acquired burst to its layers' bytes. */
#ifndef PHY_RECEIVE_DECODER_H
#define PHY_RECEIVE_DECODER_H

#include "phy/receive/payload.h"

typedef struct {
    hop_payload payload;
    hop_layer_decoder base, extra;
    hop_soft on_air[HOP_PLANES_MAX][HOP_DATA_MAX]; /* scrambled, as the symbols carry them */
    hop_soft heard[HOP_PLANES_MAX][HOP_DATA_MAX];
    hop_soft believed[HOP_PLANES_MAX][HOP_DATA_MAX];
} hop_attempt;

typedef struct {
    hop_attempt steady, fading; /* apart, because a report points into the better one */
    const hop_attempt *better;
} hop_decoder;

/* Fills all of the report but its `sample`. The layers' data lie in the decoder. */
void hop_decode(hop_decoder *decoder, hop_sampler *sampler, const hop_acquisition *burst,
                hop_modem_report *report);

#endif
