/* A flowgraph as written: a tree of values, each of which knows where it came from. */
#ifndef LAB_FLOWGRAPH_VALUE_H
#define LAB_FLOWGRAPH_VALUE_H

#include "lab/flowgraph/pool.h"

typedef enum {
    HOP_VALUE_BLANK, /* a key with nothing after it */
    HOP_VALUE_NULL,  /* `null` or `~`, which stands for an absent key */
    HOP_VALUE_SCALAR,
    HOP_VALUE_LIST,
    HOP_VALUE_MAPPING,
} hop_value_kind;

typedef struct {
    const char *source; /* a file's name, or "--set KEY=VALUE" */
    unsigned line;      /* from 1 in a file, and 0 in a --set */
} hop_place;

typedef struct hop_value hop_value;
struct hop_value {
    hop_value_kind kind;
    bool after_bare_comma; /* like the 5 of "1,5", which may be a decimal comma */
    hop_place place;
    const char *key;  /* in a mapping */
    const char *text; /* never NULL */
    hop_value *parent, *next;
    hop_value *first, *last;
    size_t count;
};

/* Owns a tree. Starts as zeroes, but for `error`; free its pool at the end. */
typedef struct {
    hop_pool *pool;
    size_t value_count;
    hop_error *error;
} hop_document;

/* These add a last child to `parent`, or make a root. They return NULL past a limit. */
hop_value *hop_value_add(hop_document *document, hop_value *parent, const char *key,
                         hop_value_kind kind, hop_place place);
hop_value *hop_value_add_copy(hop_document *document, hop_value *parent, const char *key,
                              const hop_value *original);

/* Gives a value the content and place of another, which is spent. */
void hop_value_replace(hop_value *value, hop_value *other);

/* A mapping's child, even a null one. */
hop_value *hop_value_child(const hop_value *mapping, const char *key);
/* The same, but NULL unless the key has a value. */
const hop_value *hop_value_given(const hop_value *mapping, const char *key);

/* Of two values at odds, the one to complain of: the first, unless --set gave only the second. */
const hop_value *hop_value_culprit(const hop_value *value, const hop_value *other);

/* These fill the error with "file:line: message" or "file:line: key.path: message". */
__attribute__((format(printf, 3, 4))) bool hop_place_fail(hop_error *error, hop_place place,
                                                          const char *format, ...);
__attribute__((format(printf, 3, 4))) bool hop_value_fail(hop_error *error, const hop_value *value,
                                                          const char *format, ...);

#endif
