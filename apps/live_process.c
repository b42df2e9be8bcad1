#include "apps/live_process.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "apps/command.h"
#include "apps/interrupt.h"
#include "core/random.h"
#include "lab/door/socket.h"
#include "lab/ip/ip_door.h"

enum { OPTION_PIPES = 0x1200, OPTION_SUPERVISOR, OPTION_NODE, OPTION_FAST, OPTION_HTTP };

static const struct argp_option common_rows[] = {
    {"pipes", OPTION_PIPES, "DIR", 0, "Meet the run's other processes in this private folder", 0},
    {"supervisor", OPTION_SUPERVISOR, "PID", OPTION_HIDDEN, NULL, 0},
    {0},
};
static const struct argp_option node_rows[] = {
    {"node", OPTION_NODE, "ID", 0, "The node's id", 0},
    {0},
};
static const struct argp_option time_rows[] = {
    {"fast", OPTION_FAST, 0, 0, "Do not wait for the wall clock", 0},
    {"http", OPTION_HTTP, "[ADDRESS:]PORT", 0, "Serve the report live, on loopback by default", 0},
    {0},
};

static long parse_number(const char *flag, const char *text, long most, struct argp_state *state)
{
    long number = strtol(text, NULL, 10);
    if (!text[0] || text[strspn(text, "0123456789")] || number > most)
        argp_error(state, "%s: expected a whole number from 0 to %ld, found \"%s\"", flag, most,
                   text);
    return number;
}

static void parse_view(const char *text, live_options *options, struct argp_state *state)
{
    hop_error error;
    options->has_view = hop_http_address_parse(text, &options->view, &error);
    if (!options->has_view)
        argp_error(state, "--http: %s", error.message);
}

static error_t parse_flag(int key, char *argument, struct argp_state *state)
{
    live_options *options = state->input;
    if (key == OPTION_PIPES)
        options->pipes = argument;
    else if (key == OPTION_SUPERVISOR)
        options->supervisor = (pid_t)parse_number("--supervisor", argument, INT_MAX, state);
    else if (key == OPTION_NODE)
        options->node = (hop_node_id)parse_number("--node", argument, HOP_NODE_MAX, state);
    else if (key == OPTION_FAST)
        options->fast = true;
    else if (key == OPTION_HTTP)
        parse_view(argument, options, state);
    else
        return ARGP_ERR_UNKNOWN;
    options->has_node |= key == OPTION_NODE;
    return 0;
}

const struct argp live_common_argp = {.options = common_rows, .parser = parse_flag};
const struct argp live_node_argp = {.options = node_rows, .parser = parse_flag};
static const struct argp time_argp = {.options = time_rows, .parser = parse_flag};

/* The parsers that one command takes, and what each fills. */
typedef struct {
    struct argp_child children[6];
    void *inputs[5];
    size_t count;
} parser_list;

static void add_parser(parser_list *list, const struct argp *argp, void *input)
{
    list->children[list->count].argp = argp;
    list->inputs[list->count++] = input;
}

static error_t give_inputs(int key, char *argument, struct argp_state *state)
{
    (void)argument;
    if (key != ARGP_KEY_INIT)
        return ARGP_ERR_UNKNOWN;
    const parser_list *list = state->input;
    memcpy(state->child_inputs, list->inputs, list->count * sizeof *list->inputs);
    return 0;
}

static void parse(const live_command *command, int argc, char **argv, live_options *options)
{
    parser_list list = {0};
    add_parser(&list, &flowgraph_argp, &options->flowgraph);
    add_parser(&list, &live_common_argp, options);
    if (command->takes_node)
        add_parser(&list, &live_node_argp, options);
    if (command->keeps_time) {
        add_parser(&list, &time_argp, options);
        add_parser(&list, &results_argp, &options->results);
    }
    struct argp argp = {.parser = give_inputs, .children = list.children, .doc = command->doc};
    argp_parse(&argp, argc, argv, 0, NULL, &list);
}

static uint64_t hash_text(uint64_t hash, const char *text)
{
    do
        hash = hop_hash(hash, (unsigned char)*text);
    while (*text++);
    return hash;
}

static bool take_fingerprint(const flowgraph_options *options, uint64_t *hash, hop_error *error)
{
    struct stat status;
    bool regular = stat(options->path, &status) == 0 && S_ISREG(status.st_mode);
    FILE *file = regular ? fopen(options->path, "re") : NULL;
    if (!file)
        return hop_fail(error, HOP_BAD_INPUT,
                        "%s: each live process reads the flowgraph, so it must be an ordinary file",
                        options->path);
    for (int byte; (byte = getc(file)) != EOF;)
        *hash = hop_hash(*hash, (uint64_t)byte);
    fclose(file);
    for (size_t i = 0; i < options->assignment_count; i++)
        *hash = hash_text(*hash, options->assignments[i]);
    return true;
}

static bool find_node(live_process *process, hop_error *error)
{
    const live_options *options = &process->options;
    int index = options->has_node ? hop_flowgraph_node_index(process->flowgraph, options->node) : 0;
    process->node = (size_t)index;
    return index >= 0 || hop_fail(error, HOP_BAD_INPUT, "--node: %s has no node %u",
                                  options->flowgraph.path, options->node);
}

static bool fail_to_name_folder(hop_error *error)
{
    return hop_fail(error, HOP_FAILED, "cannot name a folder for pipes: %s", strerror(errno));
}

bool live_process_home(const char *flowgraph, char home[PATH_MAX], hop_error *error)
{
    char whole_path[PATH_MAX];
    if (!realpath(flowgraph, whole_path))
        return fail_to_name_folder(error);
    hop_pipe_folder_path(hash_text(0, whole_path), home);
    return true;
}

static bool choose_folder(live_process *process, bool on_its_own, hop_error *error)
{
    char *path = process->folder_path;
    if (process->options.pipes) {
        snprintf(path, PATH_MAX, "%s", process->options.pipes);
        return true;
    }
    if (!live_process_home(process->options.flowgraph.path, path, error))
        return false;
    if (!on_its_own)
        return true;
    unsigned key;
    if (getrandom(&key, sizeof key, 0) != sizeof key)
        return fail_to_name_folder(error);
    snprintf(path + strlen(path), PATH_MAX - strlen(path), "-%08x", key);
    return true;
}

/* Every pipe takes several descriptors. */
static void allow_many_files(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0)
        return;
    limit.rlim_cur = limit.rlim_max;
    setrlimit(RLIMIT_NOFILE, &limit);
}

/* Those that the process is concerned with, from `node` on. */
static size_t count_nodes(const live_process *process)
{
    return process->options.has_node ? 1 : process->flowgraph->node_count;
}

static bool load(live_process *process, hop_error *error)
{
    process->flowgraph = flowgraph_options_load(&process->options.flowgraph, error);
    return process->flowgraph && find_node(process, error) &&
           take_fingerprint(&process->options.flowgraph, &process->live.fingerprint, error) &&
           hop_scenario_open(&process->scenario, process->flowgraph, error) &&
           hop_scenario_use_devices(&process->scenario, process->node, count_nodes(process), error);
}

/* A supervisor finds out before it starts anything. */
static bool check_interfaces(const live_process *process, const live_command *command,
                             hop_error *error)
{
    return !command->supervises || hop_ip_doors_check(process->flowgraph->nodes + process->node,
                                                      count_nodes(process), error);
}

static bool join(live_process *process, const live_command *command, hop_error *error)
{
    const atomic_bool *interrupted = interrupt_catch();
    pid_t supervisor = process->options.supervisor;
    if (supervisor &&
        (prctl(PR_SET_PDEATHSIG, INTERRUPT_FROM_SUPERVISOR) != 0 || getppid() != supervisor))
        raise(INTERRUPT_FROM_SUPERVISOR); /* it has gone already: join, but only to clear up */
    if (!choose_folder(
            process,
            command->supervises && (!process->options.has_node || process->scenario.on_air), error))
        return false;
    allow_many_files();
    process->folder = hop_pipe_folder_join(process->folder_path, error);
    process->scenario.is_live = true;
    process->live.scenario = &process->scenario;
    process->live.folder = process->folder;
    if (!process->folder || !hop_live_find_board(&process->live, process->folder, error))
        return false;
    process->scenario.capture = &process->live.board->capture;
    process->scenario.watched = &process->live.board->watched;
    process->live.pipes = hop_pipes_create(interrupted, error);
    return process->live.pipes != NULL;
}

/* Said once: by a whole `up`, or by a channel that was started by hand. */
static void mention_the_model(const live_process *process, const live_command *command)
{
    if (process->flowgraph->channel.model == HOP_CHANNEL_FRAME && command->keeps_time &&
        !process->options.supervisor && !process->options.has_node && !process->scenario.on_air)
        fprintf(stderr, "softhop: live processes exchange samples, so this runs as with --set "
                        "channel.model=iq; `softhop run` has the much faster frame channel\n");
}

static void mention_the_sockets(const live_process *process)
{
    char id[8] = "ID";
    if (process->options.has_node)
        snprintf(id, sizeof id, "%u", process->options.node);
    fprintf(stderr,
            "softhop: apps reach node %s at ipc://%s/" HOP_APP_SOCKET_STEM "%s" HOP_PIPE_SUFFIX
            "\n",
            id, process->folder_path, id);
}

int live_process_main(const live_command *command, int argc, char **argv)
{
    live_process process = {0};
    parse(command, argc, argv, &process.options);
    hop_error error;
    bool ready = load(&process, &error) && check_interfaces(&process, command, &error) &&
                 join(&process, command, &error);
    if (ready)
        mention_the_model(&process, command);
    if (ready && command->supervises)
        mention_the_sockets(&process);
    int status = ready ? command->work(&process) : command_fail(&error);
    if (ready && command->supervises)
        hop_ip_doors_clear_up(process.flowgraph->nodes + process.node, count_nodes(&process));
    hop_pipes_destroy(process.live.pipes);
    hop_pipe_folder_leave(process.folder);
    hop_scenario_close(&process.scenario);
    hop_flowgraph_destroy(process.flowgraph);

    int caught = interrupt_signal();
    if (process.options.supervisor && status == LIVE_CUT_SHORT && caught) {
        signal(caught, SIG_DFL); /* so that the supervisor can say who was stopped, and how */
        raise(caught);
    }
    return status;
}

int live_process_status(const live_process *process, hop_time reached)
{
    if (reached >= process->flowgraph->duration)
        return 0;
    if (process->options.supervisor)
        return LIVE_CUT_SHORT;
    if (interrupt_signal())
        return 0;
    fprintf(stderr, "softhop: another process stopped the run; the channel has the results\n");
    return process->flowgraph->duration == HOP_NEVER ? 0 : HOP_FAILED;
}

static void print_remark(void *context, const char *remark)
{
    const live_process *process = context;
    fprintf(stderr, "softhop: node %u: %s\n", process->flowgraph->nodes[process->node].id, remark);
}

int live_process_serve_node(live_process *process, const char *name, live_node_part *part)
{
    hop_error error;
    if (!process->options.has_node && process->flowgraph->node_count > 1) {
        hop_fail(&error, HOP_BAD_INPUT, "say whose %s process this is, with --node ID", name);
        return command_fail(&error);
    }
    char claim[32];
    snprintf(claim, sizeof claim, "%s %u", name, process->flowgraph->nodes[process->node].id);
    hop_time reached;
    if (!hop_pipe_folder_claim(process->folder, claim, &error))
        return command_fail(&error);
    process->live.remarks = (hop_remark_sink){print_remark, process};
    bool faultless = part(&process->live, process->node, &reached, &error);
    hop_live_course_of(&process->live, process->node)->over = true;
    return faultless ? live_process_status(process, reached) : command_fail(&error);
}
