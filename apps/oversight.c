#include "apps/oversight.h"

#include "apps/command.h"
#include "apps/interrupt.h"
#include "apps/run_progress.h"
#include "hw/wall_clock.h"
#include "lab/live/gathering.h"
#include "lab/traffic/traffic.h"

/* Finds a bad WAV now, and not in a net process once everything has started. */
static bool check_traffic(const hop_flowgraph *flowgraph, hop_error *error)
{
    for (size_t i = 0; i < flowgraph->node_count; i++) {
        hop_traffic *traffic =
            hop_traffic_create(flowgraph, flowgraph->nodes[i].id, NULL, NULL, error);
        if (!traffic)
            return false;
        hop_traffic_destroy(traffic);
    }
    return true;
}

static bool is_broken(const hop_gathering *gathering)
{
    return hop_gathering_find(gathering, HOP_MEMBER_STOPPED) != NULL;
}

static void show_progress(run_progress *progress, const hop_gathering *gathering)
{
    const char *awaited = hop_gathering_find(gathering, HOP_MEMBER_AWAITED);
    if (awaited)
        run_progress_wait_for(progress, awaited);
    else
        run_progress_show(progress, hop_gathering_time(gathering));
}

/* Gathers until everyone has ended, or has had time to. Fails on a fault in what was gathered. */
static bool watch(hop_gathering *gathering, const workers *own, hop_time duration, hop_error *error)
{
    run_progress progress = run_progress_start(duration);
    hop_time give_up = HOP_NEVER;
    bool faultless = true;
    while (hop_wall_time() < give_up) {
        workers_state state = own->check(own->context);
        faultless &= hop_gathering_sweep(gathering, faultless ? error : NULL);
        if (state == WORKERS_ENDED && !hop_gathering_find(gathering, HOP_MEMBER_RUNNING))
            break;
        if (give_up == HOP_NEVER &&
            (interrupt_signal() || !faultless || state == WORKERS_BROKEN || is_broken(gathering))) {
            own->stop(own->context);
            give_up = hop_wall_time() + OVERSIGHT_GRACE;
        }
        show_progress(&progress, gathering);
        hop_wall_sleep_until(hop_wall_time() + OVERSIGHT_INTERVAL);
    }
    run_progress_end(&progress);
    return faultless;
}

static bool ended_well(const hop_gathering *gathering, hop_time duration, hop_error *error)
{
    const char *lost = hop_gathering_find(gathering, HOP_MEMBER_LOST);
    const char *stopped = hop_gathering_find(gathering, HOP_MEMBER_STOPPED);
    if (interrupt_signal() || (!lost && hop_gathering_time(gathering) >= duration))
        return true;
    if (lost)
        return hop_fail(error, HOP_FAILED, "%s died", lost);
    return hop_fail(error, HOP_FAILED, "%s stopped before the end", stopped ? stopped : "the run");
}

/* Of several failures, the one told is the nearest to the cause. */
static bool conduct(hop_gathering *gathering, const workers *own, hop_time duration,
                    hop_error *error)
{
    if (!own->start(own->context, error))
        return false;
    bool faultless = watch(gathering, own, duration, error);
    return own->finish(own->context, faultless ? error : NULL) && faultless &&
           ended_well(gathering, duration, error);
}

int oversee(live_process *process, const workers *own)
{
    const results_options *results = &process->options.results;
    hop_error error;
    bool ready = check_traffic(process->flowgraph, &error) &&
                 hop_pipe_folder_claim(process->folder, "the channel", &error);
    hop_collector *collector = ready ? results_begin(results, &process->scenario, &error) : NULL;
    if (!collector)
        return command_fail(&error);
    hop_gathering *gathering = hop_gathering_create(&process->live, collector, &error);
    bool whole = gathering && conduct(gathering, own, process->flowgraph->duration, &error);
    hop_time end = gathering ? hop_gathering_time(gathering) : 0;
    hop_gathering_destroy(gathering);
    return results_end(results, &process->scenario, collector, end, whole ? NULL : &error);
}
