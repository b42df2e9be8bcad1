#include "apps/oversight.h"

#include "apps/command.h"
#include "apps/interrupt.h"
#include "apps/run_progress.h"
#include "hw/wall_clock.h"
#include "lab/live/gathering.h"
#include "lab/traffic/traffic.h"
#include "lab/view/view.h"

/* Where the run's reports go. */
typedef struct {
    hop_gathering *gathering;
    hop_collector *collector;
    hop_view *view; /* or NULL */
} audience;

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
static bool watch(const audience *all, const workers *own, hop_time duration, hop_error *error)
{
    hop_gathering *gathering = all->gathering;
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
        hop_view_serve(all->view, all->collector, hop_gathering_time(gathering));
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
static bool conduct(const audience *all, const workers *own, hop_time duration, hop_error *error)
{
    if (!own->start(own->context, error))
        return false;
    bool faultless = watch(all, own, duration, error);
    return own->finish(own->context, faultless ? error : NULL) && faultless &&
           ended_well(all->gathering, duration, error);
}

static bool open_view(live_process *process, hop_view **view, hop_error *error)
{
    hop_http_address *address = &process->options.view;
    if (!process->options.has_view)
        return true;
    if (process->scenario.on_air)
        return hop_fail(error, HOP_BAD_INPUT,
                        "--http: nodes on the air have no report to show; use `softhop status`");
    *view = hop_view_open(address, error);
    if (!*view)
        return hop_fail_in(error, "--http");
    fprintf(stderr, "softhop: the live view is at %s%s\n", hop_http_url_of(address).text,
            hop_http_address_is_loopback(address) ? "" : ", for anyone who can reach it");
    return true;
}

int oversee(live_process *process, const workers *own)
{
    const results_options *results = &process->options.results;
    hop_error error;
    bool ready = check_traffic(process->flowgraph, &error) &&
                 hop_pipe_folder_claim(process->folder, "the channel", &error);
    if (ready)
        process->live.board->watched =
            (results->folder || process->options.has_view) && !process->scenario.on_air;
    hop_collector *collector = ready ? results_begin(results, &process->scenario, &error) : NULL;
    if (!collector)
        return command_fail(&error);
    audience all = {.collector = collector};
    if (open_view(process, &all.view, &error))
        all.gathering = hop_gathering_create(&process->live, collector, &error);
    bool whole = all.gathering && conduct(&all, own, process->flowgraph->duration, &error);
    hop_time end = all.gathering ? hop_gathering_time(all.gathering) : 0;
    hop_gathering_destroy(all.gathering);
    hop_view_end(all.view, collector, end);
    int status = results_end(results, &process->scenario, collector, end, whole ? NULL : &error);
    fflush(stdout);
    hop_view_close(all.view);
    return status;
}
