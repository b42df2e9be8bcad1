/* Puts CLOCK_BOOTTIME and SoapyHackRF's waits on the stand-in's time. All else is passed on. */
#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <string.h>
#include <time.h>

#include "tests/standin/hackrf_model.h"

#define REAL(function) ((__typeof__(&(function)))dlsym(RTLD_NEXT, #function))

static hop_time nanoseconds(const struct timespec *time)
{
    return time->tv_sec * HOP_SECOND + time->tv_nsec;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's names are reserved. */
int clock_gettime(clockid_t clock, struct timespec *time)
{
    if (clock != CLOCK_BOOTTIME)
        return REAL(clock_gettime)(clock, time);
    *time = (struct timespec){hackrf_standin.now / HOP_SECOND, hackrf_standin.now % HOP_SECOND};
    return 0;
}

int clock_nanosleep(clockid_t clock, int flags, const struct timespec *time, struct timespec *left)
{
    if (clock != CLOCK_BOOTTIME)
        return REAL(clock_nanosleep)(clock, flags, time, left);
    hackrf_model_pass(nanoseconds(time) - (flags & TIMER_ABSTIME ? hackrf_standin.now : 0));
    return 0;
}

static bool is_in_driver(const void *code)
{
    Dl_info found;
    return dladdr(code, &found) && strstr(found.dli_fname, "HackRFSupport");
}

/* The driver waits only for a transfer, whose callback takes the same mutex. */
int pthread_cond_clockwait(pthread_cond_t *condition, pthread_mutex_t *mutex, clockid_t clock,
                           const struct timespec *deadline)
{
    if (!is_in_driver(__builtin_return_address(0)))
        return REAL(pthread_cond_clockwait)(condition, mutex, clock, deadline);
    struct timespec real_now;
    clock_gettime(clock, &real_now);
    hop_time end = hackrf_standin.now + nanoseconds(deadline) - nanoseconds(&real_now);
    uint64_t completed = hackrf_standin.completed;
    pthread_mutex_unlock(mutex);
    do
        hackrf_model_step();
    while (hackrf_standin.completed == completed && hackrf_standin.now < end);
    pthread_mutex_lock(mutex);
    return hackrf_standin.completed == completed ? ETIMEDOUT : 0;
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
