/* Threads draw packet numbers from one counter. A point can end only between rounds. */
#include "lab/ber/meter.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "core/numeric.h"
#include "lab/run/crew.h"

#define ROUND_PACKETS 250
#define LANES ROUND_PACKETS /* only as many as there are cores find work, and get a rig */

typedef struct {
    hop_ber_rig *rig;
    hop_ber_counts counts;
} lane;

struct hop_ber_meter {
    hop_ber_trial trial;
    hop_crew *crew;
    double snr_db;
    atomic_size_t next_packet;
    size_t round_end;
    lane lanes[LANES];
};

static void run_lane(void *context, size_t index)
{
    hop_ber_meter *meter = context;
    lane *own = &meter->lanes[index];
    for (size_t packet = meter->next_packet++; packet < meter->round_end;
         packet = meter->next_packet++) {
        if (!own->rig)
            own->rig = hop_ber_rig_create(&meter->trial.packet);
        if (!own->rig)
            return;
        hop_ber_rig_send(own->rig, hop_random_stream(meter->trial.seed, "ber", packet),
                         meter->snr_db, &own->counts);
    }
}

hop_ber_meter *hop_ber_meter_create(const hop_ber_trial *trial)
{
    hop_ber_meter *meter = calloc(1, sizeof *meter);
    if (!meter)
        return NULL;
    meter->trial = *trial;
    meter->crew = hop_crew_create(run_lane, meter, LANES);
    if (meter->crew)
        return meter;
    free(meter);
    return NULL;
}

void hop_ber_meter_destroy(hop_ber_meter *meter)
{
    if (!meter)
        return;
    hop_crew_destroy(meter->crew);
    for (size_t i = 0; i < LANES; i++)
        hop_ber_rig_destroy(meter->lanes[i].rig);
    free(meter);
}

static void move_counts(hop_layer_counts *to, hop_layer_counts *from)
{
    hop_tally_add(&to->all, &from->all);
    hop_tally_add(&to->heard, &from->heard);
    hop_tally_add(&to->channel, &from->channel);
    to->lost += from->lost;
    *from = (hop_layer_counts){0};
}

bool hop_ber_meter_advance(hop_ber_meter *meter, hop_ber_point *point, hop_error *error)
{
    size_t sent = hop_ber_packets(point);
    meter->snr_db = point->snr_db;
    meter->next_packet = sent;
    meter->round_end = HOP_MIN(sent + ROUND_PACKETS, meter->trial.packets);
    hop_crew_run(meter->crew);
    for (size_t i = 0; i < LANES; i++) {
        move_counts(&point->counts.base, &meter->lanes[i].counts.base);
        move_counts(&point->counts.extra, &meter->lanes[i].counts.extra);
    }
    return hop_ber_packets(point) == meter->round_end || hop_fail_memory(error);
}

bool hop_ber_is_complete(const hop_ber_trial *trial, const hop_ber_point *point)
{
    uint64_t lost = point->counts.base.lost;
    if (trial->packet.extra_size)
        lost = HOP_MIN(lost, point->counts.extra.lost);
    return hop_ber_packets(point) >= trial->packets ||
           (trial->enough_lost && lost >= trial->enough_lost);
}
