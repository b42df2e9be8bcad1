/* Named network namespaces, kept where `ip netns` keeps them. A failure leaves errno set. */
#ifndef HW_NETNS_H
#define HW_NETNS_H

#include <stdbool.h>

/* Makes the namespace if it is absent. Returns a descriptor that holds it, or -1. */
int hop_netns_hold(const char *name);

/* The last holder removes a namespace that softhop made, even in a process that has since died. */
void hop_netns_release(int held, const char *name);

/* Does the work with this thread inside the namespace, and returns what that returned. */
bool hop_netns_visit(int held, bool (*work)(void *context), void *context);

/* Removes one that was made here, if its last holder was killed. */
void hop_netns_clear_up(const char *name);

#endif
