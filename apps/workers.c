#include "apps/workers.h"

#include <errno.h>
#include <sched.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/numeric.h"

/* These lie in memory that the children share, so that each can leave its error. */
typedef struct {
    pid_t process; /* 0 while idle */
    size_t job;
    hop_error error;
} worker;

typedef struct {
    const workers_jobs *jobs;
    worker *workers;
    size_t count, busy;
    cpu_set_t cores;
    sigset_t usual_mask;
} team;

/* A run starts a thread for each core that it may use, so each worker gets only its share. */
static void keep_to_share(const team *self, size_t place)
{
    size_t shares = HOP_MIN(self->count, (size_t)CPU_COUNT(&self->cores)), rank = 0;
    cpu_set_t share;
    CPU_ZERO(&share);
    for (size_t core = 0; core < CPU_SETSIZE; core++)
        if (CPU_ISSET(core, &self->cores) && rank++ % shares == place % shares)
            CPU_SET(core, &share);
    sched_setaffinity(0, sizeof share, &share);
}

static bool start(team *self, worker *hand, hop_error *error)
{
    hand->error.message[0] = '\0';
    pid_t parent = getpid(), child = fork();
    if (child < 0)
        return hop_fail(error, HOP_FAILED, "cannot start a process: %s", strerror(errno));
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        sigprocmask(SIG_SETMASK, &self->usual_mask, NULL);
        keep_to_share(self, (size_t)(hand - self->workers));
        _exit(getppid() != parent ||
              !self->jobs->work(self->jobs->context, hand->job, &hand->error));
    }
    hand->process = child;
    self->busy++;
    return true;
}

static void reap(team *self, worker *hand)
{
    int status;
    if (!hand->process || waitpid(hand->process, &status, WNOHANG) != hand->process)
        return;
    hand->process = 0;
    self->busy--;
    if (WIFSIGNALED(status))
        hop_fail(&hand->error, HOP_FAILED, "it died of signal %d (%s)", WTERMSIG(status),
                 strsignal(WTERMSIG(status)));
    self->jobs->on_end(self->jobs->context, hand->job, status ? &hand->error : NULL);
}

static bool keep_busy(team *self, const sigset_t *awaited, hop_error *error)
{
    const workers_jobs *jobs = self->jobs;
    for (;;) {
        for (worker *hand = self->workers; hand < self->workers + self->count; hand++) {
            reap(self, hand);
            if (!hand->process && jobs->next(jobs->context, &hand->job) &&
                !start(self, hand, error))
                return false;
        }
        if (!self->busy)
            return true;
        jobs->on_wait(jobs->context);
        int signal = sigtimedwait(awaited, NULL, &(struct timespec){.tv_nsec = 250000000});
        if (signal == SIGINT || signal == SIGTERM)
            return hop_fail(error, HOP_FAILED, "interrupted");
    }
}

bool workers_run(const workers_jobs *jobs, size_t count, hop_error *error)
{
    team self = {.jobs = jobs};
    bool knows_cores = sched_getaffinity(0, sizeof self.cores, &self.cores) == 0;
    self.count = count ? count : knows_cores ? (size_t)CPU_COUNT(&self.cores) : 1;
    size_t size = self.count * sizeof *self.workers;
    self.workers = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (self.workers == MAP_FAILED)
        return hop_fail_memory(error);
    sigset_t awaited;
    sigemptyset(&awaited);
    sigaddset(&awaited, SIGCHLD);
    sigaddset(&awaited, SIGINT);
    sigaddset(&awaited, SIGTERM);
    signal(SIGCHLD, SIG_DFL); /* were it inherited as ignored, no child could be waited for */
    sigprocmask(SIG_BLOCK, &awaited, &self.usual_mask);

    bool finished = keep_busy(&self, &awaited, error);
    for (worker *hand = self.workers; hand < self.workers + self.count; hand++)
        if (hand->process && kill(hand->process, SIGKILL) == 0)
            waitpid(hand->process, NULL, 0);
    sigprocmask(SIG_SETMASK, &self.usual_mask, NULL);
    munmap(self.workers, size);
    return finished;
}
