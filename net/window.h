/* Which of a stream's latest sequence numbers have been seen. Zeroed, it has seen none. */
#ifndef NET_WINDOW_H
#define NET_WINDOW_H

#include <stdbool.h>
#include <stdint.h>

#define HOP_WINDOW_SIZE 1024

typedef struct {
    uint16_t newest;
    uint64_t seen[HOP_WINDOW_SIZE / 64];
} hop_window;

/* Marks the number, and says whether it is new. One far behind starts the window afresh. */
bool hop_window_admit(hop_window *window, uint16_t sequence);

#endif
