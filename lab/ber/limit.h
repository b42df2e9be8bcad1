/* What the best code could do on a constellation in white noise, with perfect synchronisation. */
#ifndef LAB_BER_LIMIT_H
#define LAB_BER_LIMIT_H

typedef struct {
    unsigned symbol_bits; /* 1, 2 or 3 */
    double theta_degrees; /* with 3 bits: half the angle within a pair */
    enum { HOP_ALL_BITS, HOP_QUADRANT_BITS, HOP_THIRD_BIT } carrier;
    double message_bits, symbols;
} hop_coded_layer;

/* The SNR at which the capacity of the layer's bits equals its rate. */
double hop_capacity_limit_db(const hop_coded_layer *layer);

/* The normal approximation to the least packet error rate of any code of that length. */
double hop_finite_length_per(const hop_coded_layer *layer, double snr_db);

#endif
