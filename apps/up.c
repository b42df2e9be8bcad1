/* softhop up: starts and supervises a flowgraph's live processes. */
#include "apps/children.h"
#include "apps/command.h"
#include "apps/interrupt.h"
#include "hw/wall_clock.h"

static bool keep_node(const workers *pair, hop_error *error)
{
    if (!pair->start(pair->context, error))
        return false;
    hop_time give_up = HOP_NEVER;
    workers_state state;
    while ((state = pair->check(pair->context)) != WORKERS_ENDED && hop_wall_time() < give_up) {
        if (give_up == HOP_NEVER && (interrupt_signal() || state == WORKERS_BROKEN)) {
            pair->stop(pair->context);
            give_up = hop_wall_time() + OVERSIGHT_GRACE;
        }
        hop_wall_sleep_until(hop_wall_time() + OVERSIGHT_INTERVAL);
    }
    return pair->finish(pair->context, error);
}

static bool wants_no_results(const live_options *options, hop_error *error)
{
    return (!options->results.folder && !options->results.json && !options->has_view) ||
           hop_fail(error, HOP_BAD_INPUT,
                    "one node has no results; give --out, --json and --http to `softhop channel`");
}

static int work(live_process *process)
{
    children family = {.parent = process};
    workers all = children_as_workers(&family);
    if (!process->options.has_node || process->scenario.on_air)
        return oversee(process, &all);
    hop_error error;
    if (!wants_no_results(&process->options, &error) || !keep_node(&all, &error))
        return command_fail(&error);
    return family.cut_short ? live_process_status(process, 0) : 0;
}

int command_up(int argc, char **argv)
{
    static const live_command command = {
        .doc =
            "Starts the loopback channel, and a radio and a net process for each node.\v"
            "Ctrl-C stops them all, and gives the results so far. With --node it starts only that "
            "node's two, which join a `softhop channel` started apart. A node with a `device` "
            "goes on the air, with no channel.",
        .keeps_time = true,
        .takes_node = true,
        .supervises = true,
        .work = work,
    };
    return live_process_main(&command, argc, argv);
}
