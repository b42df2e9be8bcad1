/*
 * A result's values as JSON. A figure that does not exist is null. Every function here, like
 * json_pack, returns NULL when it or a part handed to it ran out of memory, so one check at the
 * top covers a whole document.
 */
#ifndef LAB_RESULTS_FIGURES_H
#define LAB_RESULTS_FIGURES_H

#include <jansson.h>

#include "core/error.h"
#include "core/packet.h"
#include "core/time.h"

/* Enough digits for every rounded figure, and too few to show binary fractions. */
#define HOP_JSON_DIGITS JSON_REAL_PRECISION(15)

typedef struct {
    uint64_t bits;
    uint64_t errors;
} hop_bit_total;

json_t *hop_json_count(uint64_t count);

/* Null unless the value is finite. */
json_t *hop_json_rounded(double value, int decimals);

/* To the microsecond. Null for HOP_NEVER. */
json_t *hop_json_seconds(hop_time time);
json_t *hop_json_milliseconds(hop_time time);

/* {"bits", "errors", "rate"} */
json_t *hop_json_error_rate(hop_bit_total total);
json_t *hop_json_nodes(const hop_node_id *nodes, size_t count);

/* These take over the value, and return the container. */
json_t *hop_json_append(json_t *array, json_t *value);
json_t *hop_json_set(json_t *object, const char *key, json_t *value);
json_t *hop_json_merge(json_t *object, json_t *other);

bool hop_json_print(const json_t *document, FILE *out, hop_error *error);

#endif
