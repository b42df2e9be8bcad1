/* What the two ends of a stranded call tell each other. */
#ifndef NET_CALL_STRANDS_MESSAGE_H
#define NET_CALL_STRANDS_MESSAGE_H

#include "core/app.h"

/* On every carrier of the call, in both directions. */
typedef struct {
    uint16_t port;  /* the caller's */
    uint16_t token; /* tells apart calls that use the same port one after another */
    uint8_t paths;
    hop_spread spread;
    bool two_way;
    bool back; /* this direction runs from the callee to the caller */
} hop_strand_label;

/* A word is a packet with no bytes and no stream, whose sequence number is one of these. */
typedef enum { HOP_WORD_READY, HOP_WORD_ADMITTED } hop_strand_word;

/* A letter: the end that `label` speaks for has let go of a two-way call. */
typedef struct {
    hop_strand_label label;
    hop_refusal reason;
} hop_strand_farewell;

#define HOP_FAREWELL_BYTES 9

bool hop_strand_label_is_valid(hop_strand_label label);
uint64_t hop_strand_label_encode(hop_strand_label label);
bool hop_strand_label_decode(uint64_t bits, hop_strand_label *label);

void hop_strand_farewell_encode(hop_writer *writer, const hop_strand_farewell *farewell);
bool hop_strand_farewell_decode(hop_bytes letter, hop_strand_farewell *farewell);

#endif
