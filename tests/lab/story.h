/* Tells a collector a story of events, with times in milliseconds, and looks up its result. */
#ifndef TESTS_LAB_STORY_H
#define TESTS_LAB_STORY_H

#include <jansson.h>

#include "lab/results/collector.h"
#include "tests/support/test.h"

typedef struct {
    hop_flowgraph *flowgraph;
    hop_world *world;
    hop_collector *collector;
    size_t flow; /* the one that the next events are about */
    json_t *result;
} story;

story story_begin(const char *flowgraph);
void story_end(story *tale, double ms);
void story_close(story *tale);

/* Fills in the event's time, and its packet if that is not negative. */
void story_tell(story *tale, double ms, long packet, hop_event event);

/* At the flow's two ends. Each packet has its own four base bytes, and two extra ones. */
void story_offer(story *tale, double ms, long packet);
void story_deliver(story *tale, double ms, long packet);
void story_deliver_base(story *tale, double ms, long packet);

/* A burst of one slot, 1 ms, which starts at that time. */
void story_burst(story *tale, double ms, hop_node_id from, bool control_only);
void story_hear(story *tale, double ms, hop_node_id from, hop_node_id to, hop_burst_summary burst);

/* A burst with a packet in it, which is lost or is heard. */
void story_try(story *tale, double ms, long packet, hop_node_id from, hop_node_id to);
void story_hop(story *tale, double ms, long packet, hop_node_id from, hop_node_id to);
void story_drop(story *tale, double ms, long packet, hop_node_id node, hop_drop drop);

/* By a path such as "flows.0.sent". Each fails the test when there is no such value. */
double story_number(const story *tale, const char *path);
void story_expect(const story *tale, const char *path, const char *json, const char *file,
                  unsigned line);
#define EXPECT(tale, path, json) story_expect(tale, path, json, __FILE__, __LINE__)

/* The table, for the caller to free. */
char *story_table(const story *tale);

#endif
