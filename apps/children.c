#include "apps/children.h"

#include <errno.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "apps/command.h"
#include "apps/interrupt.h"
#include "hw/wall_clock.h"

enum { FIXED_ARGUMENTS_MAX = 12 };

/* A process that dies this often, with no steady life in between, is given up on. */
#define DEATHS_MAX 5
#define STEADY_LIFE (3 * HOP_SECOND)

typedef struct child {
    const char *command;
    const hop_node_spec *node; /* NULL for the channel */
    hop_time started;
    int deaths;
    pid_t pid; /* 0 once it has ended */
    char name[32];
} child;

typedef struct {
    const char *words[FIXED_ARGUMENTS_MAX + 2 * (FLOWGRAPH_ASSIGNMENTS_MAX + 1)];
    size_t count;
} command_line;

static void add_pair(command_line *line, const char *first, const char *second)
{
    line->words[line->count++] = first;
    line->words[line->count++] = second;
}

static bool launch(const children *family, child *one, hop_error *error)
{
    const char *program = family->program, *command = one->command;
    const hop_node_spec *node = one->node;
    const live_options *options = &family->parent->options;
    char id[16], supervisor[16];
    snprintf(supervisor, sizeof supervisor, "%d", getpid());
    snprintf(one->name, sizeof one->name, "the channel process");

    command_line line = {0};
    add_pair(&line, program, command);
    if (node) {
        snprintf(id, sizeof id, "%u", node->id);
        snprintf(one->name, sizeof one->name, "node %u's %s process", node->id, command);
        add_pair(&line, "--node", id);
    } else if (options->fast) {
        line.words[line.count++] = "--fast";
    }
    add_pair(&line, "--pipes", family->parent->folder_path);
    add_pair(&line, "--supervisor", supervisor);
    for (size_t i = 0; i < options->flowgraph.assignment_count; i++)
        add_pair(&line, "--set", options->flowgraph.assignments[i]);
    add_pair(&line, "--", options->flowgraph.path);

    int fault = posix_spawn(&one->pid, program, NULL, NULL, (char *const *)line.words, environ);
    if (fault)
        return hop_fail(error, HOP_FAILED, "cannot start %s: %s", one->name, strerror(fault));
    one->started = hop_wall_time();
    return true;
}

static bool spawn(children *family, const char *command, const hop_node_spec *node,
                  hop_error *error)
{
    child *one = &family->list[family->count++];
    *one = (child){.command = command, .node = node};
    return launch(family, one, error);
}

static bool spawn_all(children *family, hop_error *error)
{
    if (!realpath("/proc/self/exe", family->program))
        return hop_fail(error, HOP_FAILED, "cannot find this program: %s", strerror(errno));
    const live_process *parent = family->parent;
    bool whole_run = !parent->options.has_node;
    if (whole_run && !parent->scenario.on_air && !spawn(family, "channel", NULL, error))
        return false;
    for (size_t i = 0; i < parent->flowgraph->node_count; i++) {
        const hop_node_spec *node = &parent->flowgraph->nodes[i];
        if ((whole_run || i == parent->node) &&
            !(spawn(family, "radio", node, error) && spawn(family, "net", node, error)))
            return false;
    }
    return true;
}

static void note_end(children *family, child *one, int status)
{
    one->pid = 0;
    family->cut_short |= status != 0;
    if (family->failed)
        return;
    if (WIFEXITED(status)) {
        family->failed = status != 0 && WEXITSTATUS(status) != LIVE_CUT_SHORT;
        hop_fail(&family->error, WEXITSTATUS(status) == HOP_BAD_INPUT ? HOP_BAD_INPUT : HOP_FAILED,
                 "%s failed", one->name);
        return;
    }
    int number = WTERMSIG(status);
    family->failed = number != INTERRUPT_FROM_SUPERVISOR && number != interrupt_signal();
    hop_fail(&family->error, HOP_FAILED, "%s died of signal %d (%s)", one->name, number,
             strsignal(number));
}

/* A process that exits has said why, and one that was asked to stop is meant to stay stopped. */
static bool was_struck_down(int status)
{
    int number = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    return number && number != SIGINT && number != SIGTERM && number != SIGHUP &&
           number != INTERRUPT_FROM_SUPERVISOR;
}

static bool restart(children *family, child *one, int status)
{
    const live_process *parent = family->parent;
    size_t node = one->node ? (size_t)(one->node - parent->flowgraph->nodes) : 0;
    if (!was_struck_down(status) || family->stopping ||
        hop_live_course_of(&parent->live, node)->over)
        return false;
    one->deaths = hop_wall_time() - one->started < STEADY_LIFE ? one->deaths + 1 : 1;
    bool hopeless = one->deaths >= DEATHS_MAX;
    fprintf(stderr, "softhop: %s died of signal %d (%s); %s\n", one->name, WTERMSIG(status),
            strsignal(WTERMSIG(status)),
            hopeless ? "it keeps dying, so the run ends" : "restarting it");
    if (hopeless)
        return false;
    hop_error error;
    if (launch(family, one, &error))
        return true;
    command_fail(&error);
    return false;
}

static workers_state check(void *context)
{
    children *family = context;
    bool any_alive = false;
    for (child *one = family->list; one < family->list + family->count; one++) {
        int status;
        if (one->pid && waitpid(one->pid, &status, WNOHANG) == one->pid &&
            !restart(family, one, status))
            note_end(family, one, status);
        any_alive |= one->pid != 0;
    }
    if (!any_alive)
        return WORKERS_ENDED;
    return family->cut_short ? WORKERS_BROKEN : WORKERS_BUSY;
}

static void stop(void *context)
{
    children *family = context;
    family->stopping = true;
    for (const child *one = family->list; one < family->list + family->count; one++) {
        if (!one->pid)
            continue;
        kill(one->pid, INTERRUPT_FROM_SUPERVISOR);
        kill(one->pid, SIGCONT);
    }
}

static bool finish(void *context, hop_error *error)
{
    children *family = context;
    for (child *one = family->list; one < family->list + family->count; one++) {
        if (!one->pid)
            continue;
        kill(one->pid, SIGKILL);
        waitpid(one->pid, NULL, 0);
        if (!family->failed)
            hop_fail(&family->error, HOP_FAILED, "%s would not stop, and was killed", one->name);
        family->failed = true;
    }
    free(family->list);
    family->list = NULL;
    family->count = 0;
    return !family->failed || hop_fail(error, family->error.kind, "%s", family->error.message);
}

static bool start(void *context, hop_error *error)
{
    children *family = context;
    signal(SIGCHLD, SIG_DFL); /* were it ignored, no child's end could be seen */
    family->list = calloc(1 + 2 * family->parent->flowgraph->node_count, sizeof *family->list);
    if (!family->list)
        return hop_fail_memory(error);
    if (spawn_all(family, error))
        return true;
    finish(family, NULL);
    return false;
}

workers children_as_workers(children *family)
{
    return (workers){family, start, check, stop, finish};
}
