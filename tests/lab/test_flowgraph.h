/* Reads a flowgraph from a string, with at most one --set, as the file "f.yaml". */
#ifndef TESTS_LAB_TEST_FLOWGRAPH_H
#define TESTS_LAB_TEST_FLOWGRAPH_H

#include <string.h>

#include "lab/flowgraph/flowgraph.h"
#include "tests/support/test.h"

static inline hop_bytes bytes_of(const char *text)
{
    return (hop_bytes){(const uint8_t *)text, strlen(text)};
}

static inline hop_flowgraph *parsed(const char *text, const char *set, hop_error *error)
{
    return hop_flowgraph_parse("f.yaml", bytes_of(text), (hop_overrides){&set, set != NULL}, error);
}

static inline hop_flowgraph *accepted(const char *text, const char *set)
{
    hop_error error;
    hop_flowgraph *flowgraph = parsed(text, set, &error);
    if (!flowgraph)
        test_abandon(error.message, __FILE__, __LINE__);
    return flowgraph;
}

#endif
