/* uthash, set to report a lack of memory instead of exiting. */
#ifndef LAB_RESULTS_HASH_H
#define LAB_RESULTS_HASH_H

#define HASH_NONFATAL_OOM 1
#include <uthash.h>

/* Whether the HASH_ADD of this item, just made, found the memory that it needed. */
#define HOP_HASH_ADDED(item) ((item)->hh.tbl != NULL)

#endif
