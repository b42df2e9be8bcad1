/* What `up`, `channel`, `radio` and `net` share: their options, and joining and leaving a run. */
#ifndef APPS_LIVE_PROCESS_H
#define APPS_LIVE_PROCESS_H

#include <sys/types.h>

#include "apps/flowgraph_options.h"
#include "apps/run_results.h"
#include "hw/http_address.h"
#include "lab/live/live.h"

/* The exit status by which a child tells its supervisor that it stopped early, through no fault. */
#define LIVE_CUT_SHORT 3

typedef struct {
    flowgraph_options flowgraph;
    results_options results;
    const char *pipes;
    bool fast;
    bool has_view;
    hop_http_address view;
    bool has_node;
    hop_node_id node;
    pid_t supervisor; /* 0 when started by hand */
} live_options;

typedef struct {
    live_options options;
    hop_flowgraph *flowgraph;
    hop_scenario scenario;
    size_t node; /* the place of --node in the flowgraph's list */
    char folder_path[PATH_MAX];
    hop_pipe_folder *folder;
    hop_live live;
} live_process;

typedef struct {
    const char *doc;
    bool keeps_time; /* takes --fast, --http, --out and --json */
    bool takes_node;
    bool supervises; /* with no --node its run is whole, so nobody else need find it */

    /* Returns the exit status. */
    int (*work)(live_process *process);
} live_command;

/* Child parsers that fill a live_options: --pipes, and --node. */
extern const struct argp live_common_argp, live_node_argp;

/* Where a flowgraph's processes meet. The name of a whole `up`'s own folder begins with this. */
bool live_process_home(const char *flowgraph, char home[PATH_MAX], hop_error *error);

/* Parses the arguments, joins the run, does the command's work, and leaves nothing behind. */
int live_process_main(const live_command *command, int argc, char **argv);

/* The exit status of a process that worked without a fault up to that time. */
int live_process_status(const live_process *process, hop_time reached);

typedef bool live_node_part(const hop_live *live, size_t node, hop_time *reached, hop_error *error);

/* The work of `radio` and `net`. */
int live_process_serve_node(live_process *process, const char *name, live_node_part *part);

#endif
