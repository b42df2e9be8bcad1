/* Asks the modem how much each mode fits into each span of slots. */
#include "lab/radio_plan.h"

#include "core/numeric.h"
#include "phy/modem.h"

/* The most bytes in one layer that fit beside the other's. A burst never shrinks as they grow. */
static uint16_t most_bytes(hop_mode mode, size_t samples, bool extra)
{
    size_t fits = 0, too_many = HOP_MODEM_BYTES_MAX + 1;
    while (too_many - fits > 1) {
        size_t size = (fits + too_many) / 2;
        size_t needed = extra ? hop_burst_samples(mode, 1, size) : hop_burst_samples(mode, size, 0);
        if (needed && needed <= samples)
            fits = size;
        else
            too_many = size;
    }
    return (uint16_t)fits;
}

static hop_burst_room room_in(hop_mode mode, size_t samples, bool sealed)
{
    int base = most_bytes(mode, samples, false) - (sealed ? HOP_SEAL_BASE_BYTES : 0);
    int extra = most_bytes(mode, samples, true) - (sealed ? HOP_SEAL_EXTRA_BYTES : 0);
    return (hop_burst_room){(uint16_t)HOP_MAX(base, 0), (uint16_t)HOP_MAX(extra, 0)};
}

hop_slot_plan hop_radio_plan(const hop_flowgraph *flowgraph)
{
    const hop_radio_spec *radio = &flowgraph->radio;
    const hop_profile *profile = &radio->profile;
    float theta = (float)radio->theta_degrees;
    hop_slot_plan plan = {.slot = profile->slot,
                          .guard = profile->guard,
                          .lead = profile->lead,
                          .slots_per_frame = profile->slots_per_frame,
                          .extra_snr_db = hop_extra_snr_db(theta)};
    for (hop_mode mode = 0; mode < HOP_MODE_COUNT; mode++) {
        plan.needed_snr_db[mode] = hop_base_snr_db(mode, theta);
        for (unsigned slots = 1; slots <= HOP_SPAN_MAX; slots++) {
            double seconds = hop_to_seconds(slots * profile->slot - profile->guard);
            double rate = profile->symbol_rate * HOP_SAMPLES_PER_SYMBOL;
            size_t samples = (size_t)fmax(0, seconds * rate + 1e-6);
            plan.room[mode][slots - 1] = room_in(mode, samples, flowgraph->key != NULL);
        }
    }
    return plan;
}
