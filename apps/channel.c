/* softhop channel: the loopback channel. With no supervisor above it, it also gives the results. */
#include <pthread.h>

#include "apps/command.h"
#include "apps/oversight.h"

typedef struct {
    const live_process *process;
    pthread_t thread;
    hop_time reached;
    bool faultless;
    hop_error error;
    atomic_bool ended;
} channel_job;

static void *run_channel(void *context)
{
    channel_job *job = context;
    job->faultless = hop_live_channel(&job->process->live, !job->process->options.fast,
                                      &job->reached, &job->error);
    job->process->live.board->channel.over = true;
    job->ended = true;
    return NULL;
}

static bool start(void *context, hop_error *error)
{
    channel_job *job = context;
    return pthread_create(&job->thread, NULL, run_channel, job) == 0 ||
           hop_fail(error, HOP_FAILED, "cannot start a thread for the channel");
}

static workers_state check(void *context)
{
    return ((channel_job *)context)->ended ? WORKERS_ENDED : WORKERS_BUSY;
}

static void stop(void *context)
{
    hop_pipes_halt(((channel_job *)context)->process->live.pipes);
}

static bool finish(void *context, hop_error *error)
{
    channel_job *job = context;
    pthread_join(job->thread, NULL);
    return job->faultless || hop_fail(error, job->error.kind, "%s", job->error.message);
}

static int work(live_process *process)
{
    channel_job job = {.process = process};
    if (process->scenario.on_air) {
        hop_fail(&job.error, HOP_BAD_INPUT,
                 "nodes with a device need no channel; use `softhop up`");
        return command_fail(&job.error);
    }
    if (!process->options.supervisor)
        return oversee(process, &(workers){&job, start, check, stop, finish});
    run_channel(&job);
    return job.faultless ? live_process_status(process, job.reached) : command_fail(&job.error);
}

int command_channel(int argc, char **argv)
{
    static const live_command command = {
        .doc =
            "Runs the loopback channel, and gathers the results.\v"
            "It waits for every node's `softhop radio` and `softhop net`, or `softhop up --node`.",
        .keeps_time = true,
        .work = work,
    };
    return live_process_main(&command, argc, argv);
}
