#include "apps/children.h"

#include <errno.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "apps/interrupt.h"

enum { FIXED_ARGUMENTS_MAX = 12 };

typedef struct child {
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

/* `node` is NULL for the channel. */
static bool spawn(children *family, const char *program, const char *command,
                  const hop_node_spec *node, hop_error *error)
{
    const live_options *options = &family->parent->options;
    child *one = &family->list[family->count];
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
    family->count++;
    return true;
}

static bool spawn_all(children *family, hop_error *error)
{
    char program[PATH_MAX];
    if (!realpath("/proc/self/exe", program))
        return hop_fail(error, HOP_FAILED, "cannot find this program: %s", strerror(errno));
    const live_process *parent = family->parent;
    bool whole_run = !parent->options.has_node;
    if (whole_run && !parent->scenario.on_air && !spawn(family, program, "channel", NULL, error))
        return false;
    for (size_t i = 0; i < parent->flowgraph->node_count; i++) {
        const hop_node_spec *node = &parent->flowgraph->nodes[i];
        if ((whole_run || i == parent->node) && !(spawn(family, program, "radio", node, error) &&
                                                  spawn(family, program, "net", node, error)))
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

static workers_state check(void *context)
{
    children *family = context;
    bool any_alive = false;
    for (child *one = family->list; one < family->list + family->count; one++) {
        int status;
        if (one->pid && waitpid(one->pid, &status, WNOHANG) == one->pid)
            note_end(family, one, status);
        any_alive |= one->pid != 0;
    }
    if (!any_alive)
        return WORKERS_ENDED;
    return family->cut_short ? WORKERS_BROKEN : WORKERS_BUSY;
}

static void stop(void *context)
{
    const children *family = context;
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
