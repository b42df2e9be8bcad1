/* softhop check: validates a flowgraph, and says what it implies. */
#include "apps/command.h"
#include "apps/flowgraph_options.h"
#include "lab/check/findings.h"
#include "lab/flowgraph/reference.h"

enum { OPTION_JSON = 0x100, OPTION_KEYS };

typedef struct {
    flowgraph_options flowgraph;
    bool json;
} check_options;

static bool explain(const hop_flowgraph *flowgraph, bool json, hop_error *error)
{
    hop_findings found;
    if (!hop_findings_make(&found, flowgraph, error))
        return false;
    bool printed = !json || hop_findings_print_json(&found, stdout, error);
    if (!json)
        hop_findings_print_text(&found, stdout);
    hop_findings_clear(&found);
    return printed;
}

static error_t parse(int key, char *argument, struct argp_state *state)
{
    (void)argument;
    check_options *options = state->input;
    switch (key) {
    case ARGP_KEY_INIT:
        state->child_inputs[0] = &options->flowgraph;
        return 0;
    case OPTION_JSON:
        options->json = true;
        return 0;
    case OPTION_KEYS:
        hop_flowgraph_write_reference(stdout);
        return ECANCELED; /* done, and with no flowgraph to ask for */
    default:
        return ARGP_ERR_UNKNOWN;
    }
}

int command_check(int argc, char **argv)
{
    static const struct argp_option rows[] = {
        {"json", OPTION_JSON, NULL, 0, "Print the findings as JSON", 0},
        {"keys", OPTION_KEYS, NULL, 0, "Print the reference of flowgraph keys, as Markdown", 0},
        {0},
    };
    static const struct argp_child children[] = {{.argp = &flowgraph_argp}, {0}};
    static const struct argp argp = {.options = rows,
                                     .parser = parse,
                                     .doc = "Validates a flowgraph, and says what it implies.",
                                     .children = children};
    check_options options = {0};
    error_t outcome = argp_parse(&argp, argc, argv, 0, NULL, &options);
    if (outcome)
        return outcome == ECANCELED ? 0 : HOP_FAILED;

    hop_error error;
    hop_flowgraph *flowgraph = flowgraph_options_load(&options.flowgraph, &error);
    bool good = flowgraph && explain(flowgraph, options.json, &error);
    hop_flowgraph_destroy(flowgraph);
    return good ? 0 : command_fail(&error);
}
