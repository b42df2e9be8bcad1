/* Builds and searches the tree of values, and names a value's place in an error. */
#include "lab/flowgraph/value.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "lab/flowgraph/limits.h"

static bool has_room(const hop_document *document, const hop_value *parent, hop_place place)
{
    int depth = 0;
    for (const hop_value *above = parent; above; above = above->parent)
        depth++;
    if (depth > HOP_FLOWGRAPH_DEPTH_MAX)
        return hop_place_fail(document->error, place, "nested deeper than the limit of %d levels",
                              HOP_FLOWGRAPH_DEPTH_MAX);
    if (document->value_count == HOP_FLOWGRAPH_VALUES_MAX)
        return hop_place_fail(document->error, place,
                              "more than the limit of %d values, with every alias written out",
                              HOP_FLOWGRAPH_VALUES_MAX);
    if (parent && parent->kind == HOP_VALUE_MAPPING && parent->count == HOP_FLOWGRAPH_KEYS_MAX)
        return hop_place_fail(document->error, place,
                              "more than the limit of %d keys in one mapping",
                              HOP_FLOWGRAPH_KEYS_MAX);
    return true;
}

hop_value *hop_value_add(hop_document *document, hop_value *parent, const char *key,
                         hop_value_kind kind, hop_place place)
{
    if (!has_room(document, parent, place))
        return NULL;
    hop_value *value = hop_pool_take(&document->pool, 1, sizeof *value, document->error);
    if (!value)
        return NULL;
    document->value_count++;
    *value = (hop_value){.kind = kind, .place = place, .key = key, .text = "", .parent = parent};
    if (parent) {
        *(parent->last ? &parent->last->next : &parent->first) = value;
        parent->last = value;
        parent->count++;
    }
    return value;
}

hop_value *hop_value_add_copy(hop_document *document, hop_value *parent, const char *key,
                              const hop_value *original)
{
    hop_value *copy = hop_value_add(document, parent, key, original->kind, original->place);
    if (!copy)
        return NULL;
    copy->text = original->text;
    copy->after_bare_comma = original->after_bare_comma;
    for (const hop_value *child = original->first; child; child = child->next)
        if (!hop_value_add_copy(document, copy, child->key, child))
            return NULL;
    return copy;
}

void hop_value_replace(hop_value *value, hop_value *other)
{
    other->key = value->key;
    other->parent = value->parent;
    other->next = value->next;
    *value = *other;
    for (hop_value *child = value->first; child; child = child->next)
        child->parent = value;
}

hop_value *hop_value_child(const hop_value *mapping, const char *key)
{
    if (mapping->kind != HOP_VALUE_MAPPING)
        return NULL;
    hop_value *child = mapping->first;
    while (child && strcmp(child->key, key) != 0)
        child = child->next;
    return child;
}

const hop_value *hop_value_given(const hop_value *mapping, const char *key)
{
    const hop_value *child = hop_value_child(mapping, key);
    return child && child->kind != HOP_VALUE_NULL ? child : NULL;
}

const hop_value *hop_value_culprit(const hop_value *value, const hop_value *other)
{
    return !value || (other && value->place.line && !other->place.line) ? other : value;
}

static bool fail_at(hop_error *error, hop_place place)
{
    if (place.line)
        return hop_fail_in(error, "%s:%u", place.source, place.line);
    return hop_fail_in(error, "%.200s", place.source);
}

bool hop_place_fail(hop_error *error, hop_place place, const char *format, ...)
{
    char message[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    hop_fail(error, HOP_BAD_INPUT, "%s", message);
    return fail_at(error, place);
}

/* The path as --set spells it. */
static void write_path(char *path, size_t size, const hop_value *value)
{
    path[0] = '\0';
    if (!value->parent)
        return;
    write_path(path, size, value->parent);
    size_t length = strlen(path), index = 0;
    for (const hop_value *item = value->parent->first; item && item != value; item = item->next)
        index++;
    if (value->key)
        snprintf(path + length, size - length, "%s%.60s", length ? "." : "", value->key);
    else
        snprintf(path + length, size - length, "%s%zu", length ? "." : "", index);
}

bool hop_value_fail(hop_error *error, const hop_value *value, const char *format, ...)
{
    char message[sizeof error->message], path[200];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    write_path(path, sizeof path, value);
    return hop_place_fail(error, value->place, "%s%s%s", path, path[0] ? ": " : "", message);
}
