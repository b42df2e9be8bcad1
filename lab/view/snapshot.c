#include "lab/view/snapshot.h"

#include <signal.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#define NICENESS 5

/* It lets go of every pipe and lock at once, so that no other process waits for it to end. */
static _Noreturn void make(int file, hop_collector *collector, hop_time time, bool is_last)
{
    FILE *out = dup2(file, STDOUT_FILENO) >= 0 ? fdopen(STDOUT_FILENO, "w") : NULL;
    closefrom(STDERR_FILENO + 1);
    setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + NICENESS);
    _exit(out && hop_collector_print_view(collector, time, is_last, out) && fclose(out) == 0 ? 0
                                                                                             : 1);
}

bool hop_snapshot_begin(hop_snapshot *snapshot, hop_collector *collector, hop_time time,
                        bool is_last)
{
    int file = memfd_create("softhop-view", MFD_CLOEXEC);
    if (file < 0)
        return false;
    pid_t maker = fork();
    if (maker == 0)
        make(file, collector, time, is_last);
    if (maker < 0)
        close(file);
    else
        *snapshot = (hop_snapshot){maker, file};
    return maker > 0;
}

bool hop_snapshot_collect(hop_snapshot *snapshot, int *file)
{
    int status = -1;
    if (!snapshot->maker || waitpid(snapshot->maker, &status, WNOHANG) == 0)
        return false;
    *file = status == 0 ? snapshot->file : -1;
    if (status != 0)
        close(snapshot->file);
    *snapshot = (hop_snapshot){0};
    return true;
}

void hop_snapshot_abandon(hop_snapshot *snapshot)
{
    if (!snapshot->maker)
        return;
    kill(snapshot->maker, SIGKILL);
    waitpid(snapshot->maker, NULL, 0);
    close(snapshot->file);
    *snapshot = (hop_snapshot){0};
}
