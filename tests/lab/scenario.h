/* A flowgraph from text, for tests of what reads one. */
#ifndef TESTS_LAB_SCENARIO_H
#define TESTS_LAB_SCENARIO_H

#include <stdio.h>
#include <string.h>

#include "lab/flowgraph/flowgraph.h"
#include "tests/support/test.h"

static inline hop_flowgraph *scenario(const char *yaml)
{
    hop_error error;
    hop_bytes text = {(const uint8_t *)yaml, strlen(yaml)};
    hop_flowgraph *flowgraph = hop_flowgraph_parse("test.yaml", text, (hop_overrides){0}, &error);
    if (!flowgraph)
        fprintf(stderr, "%s\n", error.message);
    REQUIRE(flowgraph);
    return flowgraph;
}

#endif
