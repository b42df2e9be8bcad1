#include "apps/interrupt.h"

#include <stddef.h>

static atomic_bool interrupted;
static atomic_int first_signal;

static void on_signal(int number)
{
    int none = 0;
    atomic_compare_exchange_strong(&first_signal, &none, number);
    interrupted = true;
}

const atomic_bool *interrupt_catch(void)
{
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART}, hangup;
    sigfillset(&action.sa_mask);
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    sigaction(INTERRUPT_FROM_SUPERVISOR, &action, NULL);
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN) /* nohup */
        sigaction(SIGHUP, &action, NULL);
    return &interrupted;
}

int interrupt_signal(void)
{
    return first_signal;
}
