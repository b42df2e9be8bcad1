#include "net/window.h"

#include <stdlib.h>

#include "core/numeric.h"

static uint64_t *word_of(hop_window *window, uint16_t sequence)
{
    return &window->seen[sequence % HOP_WINDOW_SIZE / 64];
}

static uint64_t bit_of(uint16_t sequence)
{
    return UINT64_C(1) << sequence % 64;
}

bool hop_window_admit(hop_window *window, uint16_t sequence)
{
    if (abs(hop_serial_after(sequence, window->newest)) >= HOP_WINDOW_SIZE)
        *window = (hop_window){.newest = sequence};
    while (hop_serial_after(sequence, window->newest) > 0) {
        window->newest++;
        *word_of(window, window->newest) &= ~bit_of(window->newest);
    }
    bool is_new = !(*word_of(window, sequence) & bit_of(sequence));
    *word_of(window, sequence) |= bit_of(sequence);
    return is_new;
}
