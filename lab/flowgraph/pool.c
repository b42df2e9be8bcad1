/* A pool is a chain of allocations, the newest first. */
#include "lab/flowgraph/pool.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

struct hop_pool {
    hop_pool *older;
    max_align_t data[];
};

void *hop_pool_take(hop_pool **pool, size_t count, size_t size, hop_error *error)
{
    hop_pool *block = count < SIZE_MAX / 2 / size ? calloc(1, sizeof *block + count * size) : NULL;
    if (!block) {
        hop_fail_memory(error);
        return NULL;
    }
    block->older = *pool;
    *pool = block;
    return block->data;
}

char *hop_pool_print(hop_pool **pool, hop_error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);

    char *text = hop_pool_take(pool, size, 1, error);
    if (text) {
        va_start(arguments, format);
        vsnprintf(text, size, format, arguments);
        va_end(arguments);
    }
    return text;
}

void hop_pool_free(hop_pool *pool)
{
    while (pool) {
        hop_pool *older = pool->older;
        free(pool);
        pool = older;
    }
}
