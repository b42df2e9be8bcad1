/* Makes the events of a story, and reads the result back from its JSON as a script would. */
#include "tests/lab/story.h"

#include "tests/lab/test_flowgraph.h"

static hop_time at(double ms)
{
    return hop_from_seconds(ms / 1000);
}

story story_begin(const char *flowgraph)
{
    story tale = {.flowgraph = accepted(flowgraph, NULL)};
    tale.world = hop_world_create(tale.flowgraph, NULL);
    REQUIRE(tale.world);
    tale.collector = hop_collector_create(tale.flowgraph, tale.world, NULL);
    REQUIRE(tale.collector);
    return tale;
}

void story_end(story *tale, double ms)
{
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    REQUIRE(out && hop_collector_finish(tale->collector, at(ms), NULL));
    REQUIRE(hop_collector_print_json(tale->collector, out, NULL));
    fclose(out);
    tale->result = json_loads(text, 0, NULL);
    free(text);
    ASSERT_EQUAL(story_number(tale, "packets.sent"), story_number(tale, "packets.delivered") +
                                                         story_number(tale, "packets.dropped") +
                                                         story_number(tale, "packets.in_flight"));
}

void story_close(story *tale)
{
    json_decref(tale->result);
    hop_collector_destroy(tale->collector);
    hop_world_destroy(tale->world);
    hop_flowgraph_destroy(tale->flowgraph);
}

void story_tell(story *tale, double ms, long packet, hop_event event)
{
    event.time = at(ms);
    if (packet >= 0) {
        hop_stream stream = {tale->flowgraph->flows[tale->flow].from, (uint16_t)(tale->flow + 1)};
        event.packet = (hop_packet_id){stream, (uint16_t)packet};
    }
    hop_collector_on_event(tale->collector, &event);
}

static void tell_payload(story *tale, double ms, long packet, hop_event_kind kind, size_t extra)
{
    const hop_flow_spec *flow = &tale->flowgraph->flows[tale->flow];
    uint8_t bytes[6] = {(uint8_t)packet, (uint8_t)(packet >> 8), (uint8_t)(packet >> 16)};
    story_tell(tale, ms, packet,
               (hop_event){.kind = kind,
                           .node = kind == HOP_EVENT_OFFERED ? flow->from : flow->to,
                           .layers = {{bytes, 4}, {bytes + 4, extra}}});
}

void story_offer(story *tale, double ms, long packet)
{
    tell_payload(tale, ms, packet, HOP_EVENT_OFFERED, 2);
}

void story_deliver(story *tale, double ms, long packet)
{
    tell_payload(tale, ms, packet, HOP_EVENT_DELIVERED, 2);
}

void story_deliver_base(story *tale, double ms, long packet)
{
    tell_payload(tale, ms, packet, HOP_EVENT_DELIVERED, 0);
}

void story_burst(story *tale, double ms, hop_node_id from, bool control_only)
{
    hop_burst_summary burst = {.start = at(ms), .duration = at(1), .control_only = control_only};
    story_tell(tale, ms, -1,
               (hop_event){.kind = HOP_EVENT_BURST_SENT, .node = from, .burst = burst});
}

void story_hear(story *tale, double ms, hop_node_id from, hop_node_id to, hop_burst_summary burst)
{
    burst.start = at(ms);
    story_tell(
        tale, ms + 1, -1,
        (hop_event){.kind = HOP_EVENT_BURST_HEARD, .node = to, .peer = from, .burst = burst});
}

void story_try(story *tale, double ms, long packet, hop_node_id from, hop_node_id to)
{
    story_burst(tale, ms, from, false);
    story_tell(tale, ms, packet,
               (hop_event){
                   .kind = HOP_EVENT_PACKET_SENT, .node = from, .peer = to, .burst.start = at(ms)});
}

void story_hop(story *tale, double ms, long packet, hop_node_id from, hop_node_id to)
{
    story_try(tale, ms, packet, from, to);
    story_hear(tale, ms, from, to, (hop_burst_summary){.snr_db = 20});
    story_tell(tale, ms + 1, packet,
               (hop_event){.kind = HOP_EVENT_PACKET_HEARD, .node = to, .peer = from});
}

void story_drop(story *tale, double ms, long packet, hop_node_id node, hop_drop drop)
{
    story_tell(tale, ms, packet,
               (hop_event){.kind = HOP_EVENT_DROPPED, .node = node, .drop = drop});
}

static json_t *look_up(const story *tale, const char *path)
{
    json_t *value = tale->result;
    for (const char *key = path; *key; key += *key == '.') {
        size_t length = strcspn(key, ".");
        value = json_is_array(value) ? json_array_get(value, strtoul(key, NULL, 10))
                                     : json_object_getn(value, key, length);
        key += length;
    }
    if (!value)
        test_abandon(path, __FILE__, __LINE__);
    return value;
}

double story_number(const story *tale, const char *path)
{
    REQUIRE(json_is_number(look_up(tale, path)));
    return json_number_value(look_up(tale, path));
}

void story_expect(const story *tale, const char *path, const char *json, const char *file,
                  unsigned line)
{
    char *value =
        json_dumps(look_up(tale, path), JSON_ENCODE_ANY | JSON_COMPACT | JSON_REAL_PRECISION(15));
    char found[2048], expected[2048];
    snprintf(found, sizeof found, "%s = %s;", path, value);
    snprintf(expected, sizeof expected, "%s = %s;", path, json);
    free(value);
    for (char *quote; (quote = strchr(found, '"'));)
        *quote = '\'';
    test_contains(found, expected, file, line);
}

char *story_table(const story *tale)
{
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    REQUIRE(out);
    hop_collector_print_table(tale->collector, out);
    fclose(out);
    return text;
}
