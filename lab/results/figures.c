/* Rounds a result's figures, and builds its containers. */
#include "lab/results/figures.h"

#include <errno.h>
#include <string.h>

#define RATE_DIGITS 4

json_t *hop_json_count(uint64_t count)
{
    return json_integer((json_int_t)count);
}

json_t *hop_json_rounded(double value, int decimals)
{
    double scale = pow(10, decimals);
    double rounded = round(value * scale) / scale;
    return isfinite(rounded) ? json_real(rounded == 0 ? 0 : rounded) : json_null();
}

json_t *hop_json_seconds(hop_time time)
{
    return time == HOP_NEVER ? json_null() : hop_json_rounded(hop_to_seconds(time), 6);
}

json_t *hop_json_milliseconds(hop_time time)
{
    return time == HOP_NEVER ? json_null() : hop_json_rounded(hop_to_milliseconds(time), 3);
}

json_t *hop_json_error_rate(hop_bit_total total)
{
    double rate = total.bits ? (double)total.errors / (double)total.bits : NAN;
    int decimals = rate > 0 ? RATE_DIGITS - 1 - (int)floor(log10(rate)) : 0;
    return json_pack("{so so so}", "bits", hop_json_count(total.bits), "errors",
                     hop_json_count(total.errors), "rate", hop_json_rounded(rate, decimals));
}

json_t *hop_json_nodes(const hop_node_id *nodes, size_t count)
{
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++)
        list = hop_json_append(list, json_integer(nodes[i]));
    return list;
}

json_t *hop_json_append(json_t *array, json_t *value)
{
    if (json_array_append_new(array, value) == 0)
        return array;
    json_decref(array);
    return NULL;
}

json_t *hop_json_set(json_t *object, const char *key, json_t *value)
{
    if (json_object_set_new(object, key, value) == 0)
        return object;
    json_decref(object);
    return NULL;
}

json_t *hop_json_merge(json_t *object, json_t *other)
{
    if (json_object_update_new(object, other) == 0)
        return object;
    json_decref(object);
    return NULL;
}

bool hop_json_print(const json_t *document, FILE *out, hop_error *error)
{
    if (json_dumpf(document, out, JSON_INDENT(2) | HOP_JSON_DIGITS) == 0 &&
        fputc('\n', out) != EOF && fflush(out) == 0)
        return true;
    return hop_fail(error, HOP_FAILED, "cannot write the result: %s", strerror(errno));
}
