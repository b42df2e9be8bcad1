/* Builds the tree from libyaml's events, and refuses what YAML would let pass ambiguously. */
#include "lab/flowgraph/yaml_tree.h"

#include <ctype.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

#include "lab/text/text_file.h"

#define MERGE_KEY "<<"
#define STANDARD_TAGS "tag:yaml.org,2002:"

typedef struct {
    const char *name;
    const hop_value *value;
} anchor;

typedef struct {
    hop_document *document;
    hop_error *error;
    const char *text;
    hop_place start;
    yaml_parser_t parser;
    yaml_event_t event; /* the one in hand */
    size_t number_end;  /* where the event before ended, if in a digit; otherwise 0 */
    void *anchors;      /* a tsearch tree */
} builder;

static hop_place place_of(const builder *b, yaml_mark_t mark)
{
    return (hop_place){b->start.source, b->start.line ? b->start.line + (unsigned)mark.line : 0};
}

static hop_place here(const builder *b)
{
    return place_of(b, b->event.start_mark);
}

static const char *line_start(const char *text, size_t line)
{
    for (; line && strchr(text, '\n'); line--)
        text = strchr(text, '\n') + 1;
    return text;
}

static bool fail_syntax(const builder *b)
{
    const yaml_parser_t *parser = &b->parser;
    if (parser->error == YAML_MEMORY_ERROR)
        return hop_fail_memory(b->error);
    hop_place place = place_of(b, parser->problem_mark), begun = place_of(b, parser->context_mark);
    const char *line = line_start(b->text, parser->problem_mark.line);
    if (strncmp(line, "```", 3) == 0)
        return hop_place_fail(b->error, place, "``` is Markdown's code fence; remove the line");
    if (line[strspn(line, " -")] == '\t')
        return hop_place_fail(b->error, place, "a tab indents this line; YAML needs spaces");
    if (strstr(parser->problem, "expected ':'"))
        return hop_place_fail(b->error, begun,
                              "expected \"key: value\", with a space after the colon");
    if (parser->context && begun.line != place.line)
        return hop_place_fail(b->error, place, "not valid YAML: %s, %s that starts on line %u",
                              parser->problem, parser->context, begun.line);
    return hop_place_fail(b->error, place, "not valid YAML at column %zu: %s",
                          parser->problem_mark.column + 1, parser->problem);
}

static bool advance(builder *b)
{
    const yaml_event_t *event = &b->event;
    size_t length = event->type == YAML_SCALAR_EVENT ? event->data.scalar.length : 0;
    bool number = length && isdigit(event->data.scalar.value[length - 1]);
    b->number_end = number ? event->end_mark.index : 0;
    yaml_event_delete(&b->event);
    return yaml_parser_parse(&b->parser, &b->event) || fail_syntax(b);
}

static bool follows_a_bare_comma(const builder *b)
{
    return b->number_end && b->event.start_mark.index == b->number_end + 1 &&
           isdigit(b->event.data.scalar.value[0]);
}

static int compare_anchors(const void *a, const void *b)
{
    return strcmp(((const anchor *)a)->name, ((const anchor *)b)->name);
}

/* A later anchor of the same name hides the earlier one. */
static bool remember(builder *b, const char *name, const hop_value *value)
{
    anchor *entry = hop_pool_take(&b->document->pool, 1, sizeof *entry, b->error);
    if (!entry)
        return false;
    entry->name = name;
    anchor **found = tsearch(entry, &b->anchors, compare_anchors);
    if (!found)
        return hop_fail_memory(b->error);
    (*found)->value = value;
    return true;
}

static hop_value *build_alias(builder *b, hop_value *parent, const char *key)
{
    anchor wanted = {.name = (const char *)b->event.data.alias.anchor};
    anchor **found = tfind(&wanted, &b->anchors, compare_anchors);
    if (!found) {
        hop_place_fail(b->error, here(b), "the alias *%.60s has no complete anchor &%.60s above it",
                       wanted.name, wanted.name);
        return NULL;
    }
    hop_value *copy = hop_value_add_copy(b->document, parent, key, (*found)->value);
    if (copy)
        copy->place = here(b);
    return copy;
}

static const char *scalar_text(builder *b)
{
    const char *text = (const char *)b->event.data.scalar.value;
    if (hop_text_is_sound(text) && strlen(text) == b->event.data.scalar.length)
        return hop_pool_print(&b->document->pool, b->error, "%s", text);
    hop_place_fail(b->error, here(b),
                   "\"%.60s\" holds a control character or a legacy code page's; save it as UTF-8",
                   text);
    return NULL;
}

static bool fill_scalar(builder *b, hop_value *value)
{
    value->text = scalar_text(b);
    if (!value->text)
        return false;
    value->after_bare_comma = follows_a_bare_comma(b);
    if (b->event.data.scalar.style != YAML_PLAIN_SCALAR_STYLE)
        return true;
    if (!value->text[0])
        value->kind = HOP_VALUE_BLANK;
    else if (strcasecmp(value->text, "null") == 0 || strcmp(value->text, "~") == 0)
        value->kind = HOP_VALUE_NULL;
    return true;
}

static hop_value *build(builder *b, hop_value *parent, const char *key);

static bool fill_list(builder *b, hop_value *list)
{
    while (advance(b)) {
        if (b->event.type == YAML_SEQUENCE_END_EVENT)
            return true;
        if (!build(b, list, NULL))
            return false;
    }
    return false;
}

static bool merge_mapping(builder *b, hop_value *mapping, const hop_value *source)
{
    if (source->kind != HOP_VALUE_MAPPING)
        return hop_place_fail(b->error, source->place, "<< merges a mapping, or a list of them");
    for (const hop_value *child = source->first; child; child = child->next)
        if (!hop_value_child(mapping, child->key) &&
            !hop_value_add_copy(b->document, mapping, child->key, child))
            return false;
    return true;
}

/* The mapping's own keys win, then those of earlier sources. */
static bool merge(builder *b, hop_value *mapping, const hop_value *sources)
{
    if (sources->kind != HOP_VALUE_LIST)
        return merge_mapping(b, mapping, sources);
    for (const hop_value *source = sources->first; source; source = source->next)
        if (!merge_mapping(b, mapping, source))
            return false;
    return true;
}

static const char *take_key(builder *b, const hop_value *mapping)
{
    if (b->event.type != YAML_SCALAR_EVENT)
        hop_place_fail(b->error, here(b), "expected a plain word as a key");
    else if (mapping->last && follows_a_bare_comma(b))
        hop_value_fail(b->error, mapping->last,
                       "\"%.40s,%.40s\" is ambiguous; write a decimal comma as a point, and "
                       "thousands with no separator",
                       mapping->last->text, (const char *)b->event.data.scalar.value);
    else
        return scalar_text(b);
    return NULL;
}

static bool fail_duplicate(const builder *b, const hop_value *first, const hop_value *second)
{
    if (!first->place.line)
        return hop_value_fail(b->error, second, "duplicate key; give it once");
    return hop_value_fail(b->error, second, "duplicate key, first given on line %u; keep one",
                          first->place.line);
}

static bool fill_mapping(builder *b, hop_value *mapping)
{
    /* Holds the merge key apart, under the mapping for its depth and path but not among its keys.
     */
    hop_value merges = *mapping;
    while (advance(b)) {
        if (b->event.type == YAML_MAPPING_END_EVENT)
            return !merges.first || merge(b, mapping, merges.first);
        hop_place place = here(b);
        const char *key = take_key(b, mapping);
        if (!key || !advance(b))
            return false;
        hop_value *owner = strcmp(key, MERGE_KEY) == 0 ? &merges : mapping;
        const hop_value *earlier = hop_value_child(owner, key);
        hop_value *value = build(b, owner, key);
        if (!value)
            return false;
        value->place = place;
        value->parent = mapping;
        if (earlier)
            return fail_duplicate(b, earlier, value);
    }
    return false;
}

typedef struct {
    hop_value_kind kind;
    bool (*fill)(builder *b, hop_value *value);
    const yaml_char_t *anchor, *tag;
} opening;

static opening opening_of(const yaml_event_t *event)
{
    if (event->type == YAML_SEQUENCE_START_EVENT)
        return (opening){HOP_VALUE_LIST, fill_list, event->data.sequence_start.anchor,
                         event->data.sequence_start.tag};
    if (event->type == YAML_MAPPING_START_EVENT)
        return (opening){HOP_VALUE_MAPPING, fill_mapping, event->data.mapping_start.anchor,
                         event->data.mapping_start.tag};
    return (opening){HOP_VALUE_SCALAR, fill_scalar, event->data.scalar.anchor,
                     event->data.scalar.tag};
}

/* Builds the value that starts with the event in hand. */
static hop_value *build(builder *b, hop_value *parent, const char *key)
{
    if (b->event.type == YAML_ALIAS_EVENT)
        return build_alias(b, parent, key);
    opening start = opening_of(&b->event);
    const char *tag = (const char *)start.tag, *name = (const char *)start.anchor;
    if (tag && strncmp(tag, STANDARD_TAGS, strlen(STANDARD_TAGS)) != 0) {
        hop_place_fail(b->error, here(b), "the tag %.60s has no meaning here; remove it", tag);
        return NULL;
    }
    if (name) {
        name = hop_pool_print(&b->document->pool, b->error, "%s", name);
        if (!name)
            return NULL;
    }
    hop_value *value = hop_value_add(b->document, parent, key, start.kind, here(b));
    return value && start.fill(b, value) && (!name || remember(b, name, value)) ? value : NULL;
}

/* Documents with nothing in them, as a stray "---" makes, do not count. */
static hop_value *build_stream(builder *b)
{
    hop_value *root = hop_value_add(b->document, NULL, NULL, HOP_VALUE_BLANK, b->start);
    while (root && advance(b)) {
        if (b->event.type == YAML_STREAM_END_EVENT)
            return root;
        if (b->event.type != YAML_DOCUMENT_START_EVENT)
            continue;
        hop_place place = here(b);
        hop_value *content = advance(b) ? build(b, NULL, NULL) : NULL;
        if (!content || root->kind == HOP_VALUE_BLANK) {
            root = content;
        } else if (content->kind != HOP_VALUE_BLANK) {
            hop_place_fail(b->error, place,
                           "a second YAML document starts here; keep one to a file");
            return NULL;
        }
    }
    return NULL;
}

/* libyaml refuses a tab even on a line that is blank or only a comment, where it means nothing. */
static void blank_idle_tabs(char *text)
{
    for (char *line = text; *line; line += *line == '\n') {
        size_t indent = strspn(line, " \t");
        if (strchr("#\n", line[indent]))
            memset(line, ' ', indent);
        line = strchrnul(line, '\n');
    }
}

static void leave_to_the_pool(void *entry)
{
    (void)entry;
}

hop_value *hop_yaml_parse(hop_document *document, const char *text, hop_place start)
{
    char *copy = hop_pool_print(&document->pool, document->error, "%s", text);
    builder b = {.document = document, .error = document->error, .text = copy, .start = start};
    if (!copy || !yaml_parser_initialize(&b.parser)) {
        hop_fail_memory(document->error);
        return NULL;
    }
    blank_idle_tabs(copy);
    yaml_parser_set_input_string(&b.parser, (const unsigned char *)copy, strlen(copy));
    hop_value *root = build_stream(&b);
    yaml_event_delete(&b.event);
    yaml_parser_delete(&b.parser);
    tdestroy(b.anchors, leave_to_the_pool);
    return root;
}
