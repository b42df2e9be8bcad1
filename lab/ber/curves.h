/* The error rates that a trial yields, each with the theory to set beside it. */
#ifndef LAB_BER_CURVES_H
#define LAB_BER_CURVES_H

#include "lab/ber/meter.h"

#define HOP_BER_CURVES_MAX 8

typedef enum { HOP_BASE_LAYER, HOP_EXTRA_LAYER } hop_ber_layer;
typedef enum { HOP_ALL_BER, HOP_HEARD_BER, HOP_CHANNEL_BER, HOP_PER } hop_ber_rate;

typedef struct {
    hop_ber_layer layer;
    hop_ber_rate rate;
    const char *key, *label;
    const char *theory_key, *theory_label; /* NULL when it has no theory */
} hop_ber_curve;

/* Lists those that such packets have, layer by layer, and returns their number. */
size_t hop_ber_curves(const hop_modem_packet *packet, hop_ber_curve curves[HOP_BER_CURVES_MAX]);

hop_estimate hop_ber_measured(const hop_ber_curve *curve, const hop_ber_point *point);
double hop_ber_theory(const hop_ber_curve *curve, const hop_modem_packet *packet, double snr_db);

/* The capacity limit of a layer; NAN when it is uncoded or absent. */
double hop_ber_limit_db(const hop_modem_packet *packet, hop_ber_layer layer);

#endif
