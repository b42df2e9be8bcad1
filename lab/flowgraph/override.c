/* Walks a key path, making what is absent, and puts a YAML value at its end. */
#include "lab/flowgraph/override.h"

#include <stdlib.h>
#include <string.h>

#include "lab/flowgraph/sections.h"
#include "lab/flowgraph/yaml_tree.h"

static bool is_index(const char *step)
{
    return step[strspn(step, "0123456789")] == '\0';
}

/* The index just past the last item adds one. */
static hop_value *enter_list(hop_document *document, hop_value *list, const char *step,
                             hop_place place)
{
    size_t index = strtoul(step, NULL, 10);
    if (!is_index(step) || index > list->count) {
        hop_place_fail(document->error, place,
                       "expected an index from 0 in a list of %zu (%zu adds an item), found "
                       "\"%.60s\"",
                       list->count, list->count, step);
        return NULL;
    }
    hop_value *item = list->first;
    for (; index; index--)
        item = item->next;
    return item ? item : hop_value_add(document, list, NULL, HOP_VALUE_BLANK, place);
}

static hop_value *enter(hop_document *document, hop_value *value, const char *step, hop_place place)
{
    if (!step[0] || strpbrk(step, "[] ")) {
        hop_place_fail(document->error, place,
                       "expected keys and indexes joined by dots, as in flows.0.rate=25");
        return NULL;
    }
    if (!hop_nodes_write_out(document, value))
        return NULL;
    if (value->kind == HOP_VALUE_BLANK || value->kind == HOP_VALUE_NULL)
        value->kind = value->parent && is_index(step) ? HOP_VALUE_LIST : HOP_VALUE_MAPPING;
    if (value->kind == HOP_VALUE_LIST)
        return enter_list(document, value, step, place);
    if (value->kind == HOP_VALUE_SCALAR) {
        hop_place_fail(document->error, place,
                       "\"%.60s\" is a single value, with no \"%.60s\" inside it", value->text,
                       step);
        return NULL;
    }
    hop_value *child = hop_value_child(value, step);
    return child ? child : hop_value_add(document, value, step, HOP_VALUE_BLANK, place);
}

bool hop_override_apply(hop_document *document, hop_value *root, const char *assignment)
{
    hop_place place = {hop_pool_print(&document->pool, document->error, "--set %s", assignment), 0};
    char *text = hop_pool_print(&document->pool, document->error, "%s", assignment);
    if (!place.source || !text)
        return false;
    char *path = strsep(&text, "=");
    if (!text)
        return hop_place_fail(document->error, place,
                              "expected KEY.PATH=VALUE, as in radio.merging=false");
    if (hop_key_is_spare(path))
        return hop_place_fail(document->error, place,
                              "x- keys are ignored; set the key that uses the anchor");

    hop_value *target = root;
    while (target && path)
        target = enter(document, target, strsep(&path, "."), place);
    hop_value *value = target ? hop_yaml_parse(document, text, place) : NULL;
    if (value)
        hop_value_replace(target, value);
    return value != NULL;
}
