/* Turns Ctrl-C and its kin into a flag, so that a run can stop in good order. */
#ifndef APPS_INTERRUPT_H
#define APPS_INTERRUPT_H

#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>

/* How a supervisor tells its children to stop, apart from the signals that users send. */
#define INTERRUPT_FROM_SUPERVISOR SIGUSR1

/* Returns the flag. */
const atomic_bool *interrupt_catch(void);

/* The first signal caught, or 0. */
int interrupt_signal(void);

#endif
