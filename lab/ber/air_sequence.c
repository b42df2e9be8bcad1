#include "lab/ber/air_sequence.h"

#include "core/random.h"

#define SEQUENCE_NAME "air BER 1" /* seeds the data, so another version's bursts never match */
#define LABEL_BYTES ((size_t)8)   /* 24 bits of number, 24 of total, and 16 of interval */
#define LABELS_BYTES (3 * LABEL_BYTES)

void hop_air_fill(hop_air_label label, uint8_t *bytes, size_t size)
{
    uint64_t word = (uint64_t)label.number << 40 | (uint64_t)label.total << 16 |
                    (uint64_t)(label.interval / HOP_AIR_TICK);
    hop_random random = hop_random_stream(word, SEQUENCE_NAME, 0);
    for (size_t i = 0; i < size; i++)
        bytes[i] = (uint8_t)(i < LABELS_BYTES ? word >> (56 - 8 * (i % LABEL_BYTES))
                                              : hop_random_bits(&random));
}

static hop_air_label label_by_majority(const uint8_t *bytes)
{
    uint64_t word = 0;
    for (size_t i = 0; i < LABEL_BYTES; i++) {
        unsigned a = bytes[i], b = bytes[i + LABEL_BYTES], c = bytes[i + 2 * LABEL_BYTES];
        word = word << 8 | (a & b) | (b & c) | (a & c);
    }
    return (hop_air_label){(uint32_t)(word >> 40), word >> 16 & HOP_AIR_BURSTS_MAX,
                           (hop_time)(word & UINT16_MAX) * HOP_AIR_TICK};
}

/* With a wrong label half the bits differ, and under a quarter about once in 10^8 tries or less. */
bool hop_air_identify(const hop_modem_layer *base, hop_air_label *label)
{
    if (base->size < HOP_AIR_BYTES_MIN)
        return false;
    *label = label_by_majority(base->data);
    uint8_t expected[HOP_MODEM_BYTES_MAX];
    hop_air_fill(*label, expected, base->size);
    size_t wrong = 0;
    for (size_t i = LABELS_BYTES; i < base->size; i++)
        wrong += (size_t)__builtin_popcount(expected[i] ^ base->data[i]);
    return label->number < label->total && label->interval > 0 &&
           wrong < 8 * (base->size - LABELS_BYTES) / 4;
}
