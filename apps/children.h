/* The processes that `up` starts: a channel and two a node, or with --node just that node's two.
 * One that is killed or crashes is started again. */
#ifndef APPS_CHILDREN_H
#define APPS_CHILDREN_H

#include "apps/oversight.h"

typedef struct {
    const live_process *parent;
    struct child *list;
    size_t count;
    char program[PATH_MAX];
    bool stopping;
    bool cut_short; /* one ended before the run's duration */
    bool failed;
    hop_error error; /* the first failure */
} children;

/* `family` begins with its parent set, and the rest zero. */
workers children_as_workers(children *family);

#endif
