/* A bad flowgraph is refused with its place, its key and the cause. */
#include <stdio.h>

#include "core/numeric.h"
#include "core/random.h"
#include "tests/lab/test_flowgraph.h"

#define LINK(keys) "nodes: 3\nchannel:\n  links:\n  - {" keys "}\n"
#define FLOW(keys) "nodes: 3\nduration: 9s\nflows:\n- {from: 1, to: 2, " keys "}\n"

static void refused_with(const char *text, const char *set, const char *place, const char *cause)
{
    hop_error error = {0};
    hop_flowgraph *flowgraph = parsed(text, set, &error);
    CU_ASSERT(!flowgraph && error.kind == HOP_BAD_INPUT);
    ASSERT_CONTAINS(error.message, place);
    ASSERT_CONTAINS(error.message, cause);
    hop_flowgraph_destroy(flowgraph);
}

static void refused(const char *text, const char *place, const char *cause)
{
    refused_with(text, NULL, place, cause);
}

static void set_refused(const char *set, const char *cause)
{
    char place[100];
    snprintf(place, sizeof place, "--set %s: ", set);
    refused_with(FLOW("start: 3s, stop: 5s") "channel: {links: [{between: [1, 2]}]}", set, place,
                 cause);
}

TEST(a_slip_gets_the_nearest_key_or_value)
{
    refused("nodes: 2\nradio:\n  mergin: true", "f.yaml:3: radio.mergin: ", "mean \"merging\"");
    refused("Nodes: 2", "f.yaml:1: Nodes: ", "mean \"nodes\"");
    refused(FLOW("service: circiut"), ":4: flows.0.service: ", "mean \"circuit\"");
    refused("nodes: 2\nradio:\nmerging: no", ":3: merging: ", "belongs under radio");
    refused("nodes: 2\nxyzzy: 1", ":2: xyzzy: ", "expected one of version, duration");
    refused(FLOW("rate:5"), ":4: flows.0.rate:5: ", "space after the colon");
    refused("nodes: 2\nseed:5\nduration: 1s", ":2: ", "space after the colon");
}

TEST(a_value_of_the_wrong_kind_gets_what_was_expected)
{
    refused("# nothing\n", "f.yaml:1: ", "is empty");
    refused("seed: 1", "f.yaml:1: nodes: ", "missing");
    refused("- 1", "f.yaml:1: ", "expected a mapping");
    refused("nodes: []", ":1: nodes: ", "at least one node");
    refused("nodes: 2.5", ":1: nodes: ", "fraction");
    refused("nodes: [65001]", ":1: nodes.0.id: ", "from 0 to 65000");
    refused("nodes: 2\nradio: {adapt: maybe}", ":2: radio.adapt: ", "true or false");
    refused("nodes: 2\nradio: {theta: 30}", ":2: radio.theta: ", "from 5 deg to 22.5 deg");
    refused("nodes: 2\nduration:", ":2: duration: ", "found nothing");
    refused("nodes: 2\nduration: 5dB", ":2: duration: ", "\"dB\" is not a unit of a time");
    refused("nodes: 2\nseed: 9223372036854775808", ":2: seed: ", "up to 9223372036854775807");
    refused("nodes: 2\nflows: {from: 1, to: 2}", ":2: flows: ", "a list of flows");
    refused("nodes: 2\nflows: [{from: 1}]", ":2: flows.0.to: ", "missing");
    refused(LINK("between: [1, 2], snr: .nan"), ":4: channel.links.0.snr: ", "not a decimal");
    refused(LINK("between: [1, 2], snr: [1s, 2dB]"), "snr.0: ", "a pair [time, value]");
    refused(FLOW("start: 1e999"), ":4: flows.0.start: ", "too large");
}

TEST(a_later_version_is_named_before_its_unknown_keys)
{
    refused("novelty: 1\nversion: 2\nnodes: many", ":2: version: ", "no other flowgraph version");
}

TEST(keys_are_checked_against_one_another)
{
    refused("nodes:\n- id: 4\n- id: 5\n- id: 4", ":4: nodes.2.id: ", "duplicate id");
    refused("nodes: [{id: 1, power_on: 5, power_off: 2}]", "power_off: ", "after power_on");
    refused(LINK("between: [1, 9]"), ":4: channel.links.0.between.1: ", "no node 9");
    refused(LINK("between: [2, 2]"), ":4: ", "to itself");
    refused(LINK("from: 1"), ":4: ", "both from and to");
    refused(LINK("between: [1, 2], to: 3"), ":4: ", "either between");
    refused(LINK("between: [1, 2]") "  - {from: 2, to: 1}", ":5: ", "from 2 to 1 is given twice");
    refused(LINK("from: 1, to: 2, snr: [[2, 0], [1, 0]]"), "snr.1.0: ", "times in order");
    refused("nodes: 2\nflows: [{from: 1, to: 1}]", "flows.0.to: ", "to itself");
    refused(FLOW("start: 5, stop: 4"), "flows.0.stop: ", "before stop");
    refused(FLOW("start: 8.5"), "flows.0.start: ", "1 s before the end");
    refused(FLOW("service: voice, bytes: 64"), "flows.0.bytes: ", "bytes 46 for voice");
    refused(FLOW("wav: absent.wav"), "flows.0.wav: ", "cannot read absent.wav");
    refused(FLOW("wav: ."), "flows.0.wav: ", "directory");
    refused(FLOW("service: datagram, wav: /dev/null"), "flows.0.wav: ", "service: voice");
}

TEST(a_decimal_comma_is_named_wherever_it_stands)
{
    refused("nodes: 2\nduration: 1,5s", ":2: duration: ", "decimal comma");
    refused(FLOW("start: 1,5s"), ":4: flows.0.start: ", "decimal comma");
    refused(FLOW("rate: 2,5, bytes: 9"), ":4: flows.0.rate: ", "decimal comma");
    refused(LINK("from: 1, to: 2, snr: [[1,5s, 20dB]]"), "snr.0: ", "decimal comma");
    refused(LINK("from: 1, to: 2, snr: [[1s, -2,5]]"), "snr.0: ", "decimal comma");
    refused("# \xc2\xb0\xc2\xb0\nnodes: [{id: 1, at: [1,5, 2]}]", ":2: nodes.0.at",
            "decimal comma");
}

TEST(ambiguous_or_broken_yaml_gets_the_line_and_the_cause)
{
    refused("seed: 1\nnodes: 2\nseed: 2", ":3: seed: ", "duplicate key, first given on line 1");
    refused("nodes: [{id: 1, <<: {}, <<: {}}]", ":1: ", "duplicate key");
    refused("nodes: 2\n---\nnodes: 3", ":2: ", "second YAML document");
    refused("nodes: 2\nradio:\n\tadapt: no", ":3: ", "a tab");
    refused("nodes: 2\nradio:\n  adapt: no\n\tmerging: no", ":4: ", "a tab");
    refused("nodes: [1, 2\nseed: 1", ":2: ", "starts on line 1");
    refused("```yaml\nnodes: 2\n```", ":1: ", "code fence");
    refused("n\u043edes: 2", ":1: ", "outside ASCII");
    refused("nodes: 2\nradio: {adapt: \u201cno\u201d}", ":2: radio.adapt: ", "outside ASCII");
    refused("nodes: &a [*a]", ":1: ", "no complete anchor");
    refused("nodes: [{id: 1, <<: 5}]", ":1: ", "merges a mapping");
    refused("nodes: !include n.yaml", ":1: ", "tag !include");
    refused("nodes: 2\n[a]: 1", ":2: ", "plain word");
    refused("nodes: 2\nradio: {theta: 15\xb0}", ":2: ", "save it as UTF-8");
    refused("nodes: \"2\\0junk\"", ":1: ", "control character");
}

TEST(a_bad_set_is_named_in_place_of_a_line)
{
    set_refused("radio.mergin=no", "mean \"merging\"");
    set_refused("raido.merging=no", "mean \"radio\"");
    set_refused("radio.merging", "KEY.PATH=VALUE");
    set_refused("radio.merging=", "found nothing");
    set_refused("flows[0].rate=5", "joined by dots");
    set_refused("x-fade.snr=5", "uses the anchor");
    set_refused("flows.2.rate=5", "in a list of 1");
    set_refused("flows.rate=5", "expected an index");
    set_refused("duration.x=5", "single value");
    set_refused("flows.0.rate=2,5", "decimal comma");
    set_refused("flows.0.start=6s", "before stop");
    set_refused("flows.0.from=2", "to itself");
    set_refused("nodes.0.id=3", "duplicate id");
    set_refused("channel.links.0.snr=[[1s", "not valid YAML");
    set_refused("channel.links.1={from: 1, to: 2}", "given twice");
}

TEST(past_each_limit_the_refusal_names_it)
{
    refused("nodes: 10001", ":1: nodes: ", "to 10000");

    char text[4096] = "nodes: ";
    memset(text + strlen(text), '[', 100);
    refused(text, ":1: ", "limit of 32 levels");

    char *end = text + sprintf(text, "a0: &a0 [1, 1]\n");
    for (int i = 1; i < 30; i++)
        end += sprintf(end, "a%d: &a%d [*a%d, *a%d]\n", i, i, i - 1, i - 1);
    refused(text, "f.yaml:", "limit of 1000000 values");

    end = text;
    for (int i = 0; i < 300; i++)
        end += sprintf(end, "x-%d: 1\n", i);
    refused(text, ":257: ", "limit of 256 keys");
}

TEST(any_damaged_flowgraph_is_read_or_refused_with_its_place)
{
    static const char clean[] = FLOW("rate: 4, start: 1s") "x-a: &a {snr: [[1s, 2dB], [3, 4]]}\n"
                                                           "channel:\n  links:\n"
                                                           "  - {<<: *a, between: [1, 2]}\n";
    static const char marks[] = "[]{},:-&*!<#'\"|?~ \t\n0129.e\xe9";
    hop_random random = hop_random_stream(1, "damage", 0);
    for (int trial = 0; trial < 3000; trial++) {
        char text[sizeof clean];
        memcpy(text, clean, sizeof clean);
        for (int i = 0; i <= trial % 3; i++)
            text[hop_random_below(&random, sizeof clean - 1)] =
                marks[hop_random_below(&random, sizeof marks)];
        hop_error error = {0};
        hop_flowgraph *flowgraph = parsed(text, trial % 2 ? "nodes.1.ppm=1" : NULL, &error);
        CU_ASSERT(flowgraph || !strncmp(error.message, "f.yaml:", 7) ||
                  !strncmp(error.message, "--set ", 6));
        hop_flowgraph_destroy(flowgraph);
    }
}
