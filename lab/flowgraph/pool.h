/* Memory that is freed all at once, so that a reader can stop at any error without leaking. */
#ifndef LAB_FLOWGRAPH_POOL_H
#define LAB_FLOWGRAPH_POOL_H

#include <stddef.h>

#include "core/error.h"

/* NULL is an empty pool. */
typedef struct hop_pool hop_pool;

/* Zeroed, and NULL only when out of memory. */
void *hop_pool_take(hop_pool **pool, size_t count, size_t size, hop_error *error);
__attribute__((format(printf, 3, 4))) char *hop_pool_print(hop_pool **pool, hop_error *error,
                                                           const char *format, ...);
void hop_pool_free(hop_pool *pool);

#endif
