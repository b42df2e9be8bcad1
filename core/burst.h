/* The messages between the MAC and the modem. Times are on the node's own clock. */
#ifndef CORE_BURST_H
#define CORE_BURST_H

#include "core/mode.h"
#include "core/packet.h"
#include "core/time.h"

#define HOP_LAYER_MAX 2048 /* bytes in one layer of one burst */
#define HOP_BOOST_MAX_DB 12

/* A burst to send. */
typedef struct {
    hop_time start; /* of its first sample */
    hop_mode mode;
    hop_layers layers; /* only `layered` has an extra layer */
    uint8_t boost_db;  /* over the usual transmit power */
} hop_burst;

/* Errors before decoding, found by encoding a layer that passed again. No bits when it failed. */
typedef struct {
    uint32_t bits;
    uint32_t errors;
} hop_bit_count;

/* A burst whose header the modem decoded, whether or not a layer passed. */
typedef struct {
    hop_time start; /* when its first sample arrived */
    hop_time duration;
    hop_mode mode;
    float snr_db;
    float cfo_hz;
    hop_layers layers; /* a layer that failed is empty */
    bool had_extra;    /* the sender put an extra layer in it */
    hop_bit_count base_count, extra_count;
} hop_reception;

void hop_write_bit_count(hop_writer *writer, hop_bit_count count);
hop_bit_count hop_read_bit_count(hop_reader *reader);

void hop_burst_encode(hop_writer *writer, const hop_burst *burst);
bool hop_burst_decode(hop_reader *reader, hop_burst *burst);
void hop_reception_encode(hop_writer *writer, const hop_reception *reception);
bool hop_reception_decode(hop_reader *reader, hop_reception *reception);

#endif
