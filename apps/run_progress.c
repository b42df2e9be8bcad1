#include "apps/run_progress.h"

#include <stdio.h>
#include <unistd.h>

#include "hw/wall_clock.h"

#define TERMINAL_QUIET HOP_SECOND
#define TERMINAL_INTERVAL (250 * HOP_MILLISECOND)
#define LOG_QUIET (3 * HOP_SECOND)
#define LOG_INTERVAL (10 * HOP_SECOND)
#define CLEAR_LINE "\r\033[K"

run_progress run_progress_start(hop_time duration)
{
    run_progress progress = {.duration = duration, .started = hop_wall_time()};
    progress.on_terminal = isatty(STDERR_FILENO);
    progress.next = progress.started + (progress.on_terminal ? TERMINAL_QUIET : LOG_QUIET);
    return progress;
}

static void print_line(run_progress *progress, hop_time now, const char *line)
{
    fprintf(stderr, progress->on_terminal ? CLEAR_LINE "%s" : "%s\n", line);
    progress->next = now + (progress->on_terminal ? TERMINAL_INTERVAL : LOG_INTERVAL);
    progress->shown = true;
}

void run_progress_show(run_progress *progress, hop_time reached)
{
    hop_time now = hop_wall_time();
    if (now < progress->next || reached == 0)
        return;
    double done_s = hop_to_seconds(reached), whole_s = hop_to_seconds(progress->duration);
    double speed = done_s / hop_to_seconds(now - progress->started);
    char line[128];
    if (progress->duration == HOP_NEVER) {
        snprintf(line, sizeof line, "%.1f s, %.2fx real time; Ctrl-C stops", done_s, speed);
    } else {
        long left_s = lround(ceil((whole_s - done_s) / speed));
        snprintf(line, sizeof line, "%.0f%% (%.1f of %g s), %.2fx real time, %ld:%02ld left",
                 floor(100 * done_s / whole_s), done_s, whole_s, speed, left_s / 60, left_s % 60);
    }
    print_line(progress, now, line);
}

void run_progress_count(run_progress *progress, size_t ended, size_t all)
{
    hop_time now = hop_wall_time();
    if (now < progress->next)
        return;
    char line[128];
    int length = snprintf(line, sizeof line, "%zu of %zu runs", ended, all);
    if (ended) {
        double each_s = hop_to_seconds(now - progress->started) / (double)ended;
        long left_s = lround(ceil(each_s * (double)(all - ended)));
        snprintf(line + length, sizeof line - (size_t)length, ", %ld:%02ld left", left_s / 60,
                 left_s % 60);
    }
    print_line(progress, now, line);
}

void run_progress_wait_for(run_progress *progress, const char *whom)
{
    progress->started = hop_wall_time();
    if (progress->started < progress->next)
        return;
    char line[128];
    snprintf(line, sizeof line, "waiting for %s", whom);
    print_line(progress, progress->started, line);
}

void run_progress_end(run_progress *progress)
{
    if (progress->on_terminal && progress->shown)
        fputs(CLEAR_LINE, stderr);
    progress->shown = false;
}
