#include "lab/flowgraph/value_json.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "lab/flowgraph/setting.h"
#include "lab/results/figures.h"

/* A number goes as one only if it would be written the same, so that no digit changes. */
static json_t *scalar_json(const char *text)
{
    if (strcmp(text, "true") == 0 || strcmp(text, "false") == 0)
        return json_boolean(text[0] == 't');
    char again[32];
    int64_t whole = strtoll(text, NULL, 10);
    snprintf(again, sizeof again, "%" PRId64, whole);
    if (strcmp(again, text) == 0)
        return json_integer(whole);
    double real = strtod(text, NULL);
    snprintf(again, sizeof again, "%.15g", real);
    bool is_plain = strchr(again, '.') && !strchr(again, 'e');
    return is_plain && strcmp(again, text) == 0 ? json_real(real) : json_string(text);
}

static bool is_unread(const hop_value *child)
{
    return !child->parent->parent &&
           (hop_key_is_spare(child->key) || strcmp(child->key, "sweep") == 0);
}

static json_t *json_of(const hop_value *value)
{
    if (value->kind == HOP_VALUE_SCALAR)
        return scalar_json(value->text);
    /* A blank item stands for all the defaults. A blank key is as good as absent. */
    bool is_item = value->parent && value->parent->kind == HOP_VALUE_LIST;
    if (value->kind == HOP_VALUE_NULL || (value->kind == HOP_VALUE_BLANK && !is_item))
        return json_null();
    json_t *json = value->kind == HOP_VALUE_LIST ? json_array() : json_object();
    for (const hop_value *child = value->first; child; child = child->next)
        if (value->kind == HOP_VALUE_LIST)
            json = hop_json_append(json, json_of(child));
        else if (!is_unread(child))
            json = hop_json_set(json, child->key, json_of(child));
    return json;
}

const char *hop_value_json(const hop_value *value, hop_pool **pool, hop_error *error)
{
    json_t *json = json_of(value);
    char *text = json ? json_dumps(json, JSON_ENCODE_ANY | HOP_JSON_DIGITS) : NULL;
    json_decref(json);
    const char *kept = text ? hop_pool_print(pool, error, "%s", text) : NULL;
    if (!text)
        hop_fail_memory(error);
    free(text);
    return kept;
}
