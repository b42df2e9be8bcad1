#include "core/mode.h"

#include <strings.h>

static const char *const names[HOP_MODE_COUNT] = {
    [HOP_MODE_BPSK_1_2] = "bpsk-1/2", [HOP_MODE_QPSK_1_2] = "qpsk-1/2",
    [HOP_MODE_QPSK_3_4] = "qpsk-3/4", [HOP_MODE_8PSK_1_2] = "8psk-1/2",
    [HOP_MODE_8PSK_2_3] = "8psk-2/3", [HOP_MODE_8PSK_5_6] = "8psk-5/6",
    [HOP_MODE_LAYERED] = "layered",   [HOP_MODE_BPSK] = "bpsk",
    [HOP_MODE_QPSK] = "qpsk",         [HOP_MODE_8PSK] = "8psk",
};

const char *hop_mode_name(hop_mode mode)
{
    return (unsigned)mode < HOP_MODE_COUNT ? names[mode] : "unknown";
}

bool hop_mode_from_name(const char *name, hop_mode *mode)
{
    for (hop_mode candidate = 0; candidate < HOP_MODE_COUNT; candidate++) {
        if (strcasecmp(name, names[candidate]) == 0) {
            *mode = candidate;
            return true;
        }
    }
    return false;
}
