/* Nobody spins, and the caller never waits for a thread that took no job: a busy host loses little.
 */
#include "lab/run/crew.h"

#include <pthread.h>
#include <sched.h>
#include <stdbool.h>
#include <stdlib.h>

#include "core/numeric.h"

struct hop_crew {
    hop_crew_job *job;
    void *context;
    size_t job_count;

    pthread_mutex_t lock;
    pthread_cond_t work_waiting, all_done;
    size_t untaken, unfinished;
    bool dismissed;

    size_t thread_count;
    pthread_t threads[];
};

/* Called, and returns, with the lock held. */
static void take_jobs(hop_crew *crew)
{
    while (crew->untaken > 0) {
        size_t index = --crew->untaken;
        pthread_mutex_unlock(&crew->lock);
        crew->job(crew->context, index);
        pthread_mutex_lock(&crew->lock);
        if (--crew->unfinished == 0)
            pthread_cond_signal(&crew->all_done);
    }
}

static void *work(void *context)
{
    hop_crew *crew = context;
    pthread_mutex_lock(&crew->lock);
    for (take_jobs(crew); !crew->dismissed; take_jobs(crew))
        pthread_cond_wait(&crew->work_waiting, &crew->lock);
    pthread_mutex_unlock(&crew->lock);
    return NULL;
}

static size_t usable_cores(void)
{
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? (size_t)CPU_COUNT(&cores) : 1;
}

hop_crew *hop_crew_create(hop_crew_job *job, void *context, size_t job_count)
{
    size_t cores = usable_cores();
    size_t hands = HOP_MIN(cores, job_count);
    hop_crew *crew = calloc(1, sizeof *crew + hands * sizeof *crew->threads);
    if (!crew)
        return NULL;
    crew->job = job;
    crew->context = context;
    crew->job_count = job_count;
    pthread_mutex_init(&crew->lock, NULL);
    pthread_cond_init(&crew->work_waiting, NULL);
    pthread_cond_init(&crew->all_done, NULL);
    while (crew->thread_count + 1 < hands && /* a thread that cannot start only costs speed */
           pthread_create(&crew->threads[crew->thread_count], NULL, work, crew) == 0)
        crew->thread_count++;
    return crew;
}

void hop_crew_destroy(hop_crew *crew)
{
    if (!crew)
        return;
    pthread_mutex_lock(&crew->lock);
    crew->dismissed = true;
    pthread_cond_broadcast(&crew->work_waiting);
    pthread_mutex_unlock(&crew->lock);
    for (size_t i = 0; i < crew->thread_count; i++)
        pthread_join(crew->threads[i], NULL);
    pthread_cond_destroy(&crew->all_done);
    pthread_cond_destroy(&crew->work_waiting);
    pthread_mutex_destroy(&crew->lock);
    free(crew);
}

void hop_crew_run(hop_crew *crew)
{
    pthread_mutex_lock(&crew->lock);
    crew->untaken = crew->unfinished = crew->job_count;
    pthread_cond_broadcast(&crew->work_waiting);
    take_jobs(crew);
    while (crew->unfinished > 0)
        pthread_cond_wait(&crew->all_done, &crew->lock);
    pthread_mutex_unlock(&crew->lock);
}
