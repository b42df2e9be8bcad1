#include "apps/run_results.h"

#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "apps/command.h"
#include "lab/output_file.h"

enum { OPTION_OUT = 0x1100, OPTION_JSON, OPTION_CAPTURE };

static const struct argp_option rows[] = {
    {"out", OPTION_OUT, "DIR", 0, "Write result.json, report.html and received audio here", 0},
    {"json", OPTION_JSON, 0, 0, "Print the result as JSON, in place of the table", 0},
    {"capture", OPTION_CAPTURE, "LIST", 0,
     "Write these in --out too: any of pcap,packets,topology,samples:NODE", 0},
    {0},
};

static void take_captures(results_options *options, const char *list, struct argp_state *state)
{
    hop_error error;
    if (!hop_capture_wish_parse(&options->capture, list, &error))
        argp_error(state, "--capture: %s", error.message);
}

static error_t parse(int key, char *argument, struct argp_state *state)
{
    results_options *options = state->input;
    if (key == OPTION_OUT && (!argument[0] || strlen(argument) >= PATH_MAX))
        argp_error(state, "--out: the folder's name is empty or too long");
    if (key == ARGP_KEY_END && !options->folder && !hop_capture_wish_is_empty(options->capture))
        argp_error(state, "--capture needs a folder; add --out DIR");
    if (key == OPTION_OUT)
        options->folder = argument;
    else if (key == OPTION_JSON)
        options->json = true;
    else if (key == OPTION_CAPTURE)
        take_captures(options, argument, state);
    else
        return ARGP_ERR_UNKNOWN;
    return 0;
}

const struct argp results_argp = {.options = rows, .parser = parse};

/* Tries the nearest part of the path that exists, since permissions do not tell the whole story. */
static bool could_write_in(const char *folder, hop_error *error)
{
    char copy[PATH_MAX], probe[PATH_MAX + 32];
    snprintf(copy, sizeof copy, "%s", folder);
    char *nearest = copy;
    struct stat status;
    int absent;
    while ((absent = lstat(nearest, &status)) && errno == ENOENT && strcmp(nearest, ".") != 0)
        nearest = dirname(nearest);
    snprintf(probe, sizeof probe, "%s/.softhop-XXXXXX", nearest);
    if (absent || !mkdtemp(probe))
        return hop_fail(error, HOP_BAD_INPUT, "--out: cannot write in %s: %s", folder,
                        strerror(errno));
    rmdir(probe);
    return true;
}

hop_collector *results_begin(const results_options *options, const hop_scenario *scenario,
                             hop_error *error)
{
    if (options->folder && !could_write_in(options->folder, error))
        return NULL;
    hop_collector *collector = hop_collector_create(scenario->flowgraph, scenario->world, error);
    if (collector && hop_scenario_is_watched(scenario))
        hop_collector_watch(collector, scenario->is_live ||
                                           scenario->flowgraph->channel.model == HOP_CHANNEL_IQ);
    if (collector &&
        (!scenario->on_air ||
         hop_collector_go_on_air(collector, scenario->first_node, scenario->node_count, error)) &&
        hop_collector_capture(collector, scenario, options->capture, options->folder, error))
        return collector;
    hop_collector_destroy(collector);
    return NULL;
}

/* Prints even when it cannot save, so that a full disk does not cost the whole run. */
static bool publish(const results_options *options, const hop_collector *collector,
                    hop_error *error)
{
    bool saved = !options->folder || (hop_output_folder(options->folder, error) &&
                                      hop_collector_save(collector, options->folder, error));
    saved &= hop_collector_save_captures(collector, saved ? error : NULL);
    if (options->json)
        return hop_collector_print_json(collector, stdout, error) && saved;
    hop_collector_print_table(collector, stdout);
    return saved;
}

int results_end(const results_options *options, const hop_scenario *scenario,
                hop_collector *collector, hop_time end, const hop_error *failure)
{
    int status = failure ? command_fail(failure) : 0;
    if (end > 0 || !failure) {
        if (end < scenario->flowgraph->duration)
            fprintf(stderr, "softhop: stopped at %.3f s; the results cover the run so far\n",
                    hop_to_seconds(end));
        hop_error error;
        if (!hop_collector_finish(collector, end, &error) || !publish(options, collector, &error)) {
            command_fail(&error);
            status = HOP_FAILED;
        }
    }
    hop_collector_destroy(collector);
    return status;
}
