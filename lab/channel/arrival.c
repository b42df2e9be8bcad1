/* Carries an emission from its sender's clock to a receiver's, through a ray's delay and gain. */
#include "lab/channel/arrival.h"

#include "core/numeric.h"
#include "phy/modem.h"

int64_t hop_medium_sample_at(const hop_medium *medium, hop_clock clock, hop_time time)
{
    return (int64_t)ceil((double)hop_clock_reading(clock, time) / medium->sample_period_ns);
}

static double exact_time_ns(const hop_medium *medium, hop_clock clock, int64_t sample)
{
    return (double)clock.origin + (double)sample * medium->sample_period_ns / (1 + clock.error);
}

hop_time hop_medium_time_of(const hop_medium *medium, hop_clock clock, int64_t sample)
{
    return llround(exact_time_ns(medium, clock, sample));
}

double complex hop_phasor_of(double cycles)
{
    return cexp(2 * M_PI * I * (cycles - floor(cycles)));
}

void hop_tile_fill_tone(hop_tile *tile, double cycles_per_sample)
{
    double complex phasor = 1, step = hop_phasor_of(cycles_per_sample);
    for (size_t i = 0; i < HOP_TILE; i++, phasor *= step) {
        tile->real[i] = (float)creal(phasor);
        tile->imaginary[i] = (float)cimag(phasor);
    }
}

/*
 * The delay filter would ring before the burst starts, in time that may have been received already.
 * So an arrival begins with the first sample that its burst has reached, and rings only at its end.
 */
hop_arrival_plan hop_arrival_plan_for(const hop_medium *medium, const hop_emission *emission,
                                      const hop_ray *ray)
{
    hop_clock sender = hop_world_clock(medium->world, emission->sender);
    hop_clock receiver = hop_world_clock(medium->world, ray->to);
    double start_ns = exact_time_ns(medium, sender, emission->first) + (double)ray->delay;
    hop_arrival_plan arrival = {
        .emission = emission,
        .ray = *ray,
        .clock = receiver,
        .first = hop_medium_sample_at(medium, receiver, llround(start_ns)),
        .step = (1 + sender.error) / (1 + receiver.error),
    };
    double missed_ns = exact_time_ns(medium, receiver, arrival.first) - start_ns;
    arrival.position = missed_ns * (1 + sender.error) / medium->sample_period_ns;
    size_t ringing_end = emission->count + HOP_DELAY_TAPS / 2;
    arrival.end = arrival.first + (int64_t)ceil((double)ringing_end / arrival.step);
    double period_s = medium->sample_period_ns * 1e-9 / (1 + receiver.error);
    hop_tile_fill_tone(&arrival.turn, ray->carrier_offset_hz * period_s);
    return arrival;
}

/* The ray's gain is exact at the tile's two ends, and a straight line between them. */
static hop_tile_gain gain_across(const hop_medium *medium, const hop_arrival_plan *arrival,
                                 int64_t tile_first)
{
    double start_ns = exact_time_ns(medium, arrival->clock, tile_first);
    hop_time end = hop_medium_time_of(medium, arrival->clock, tile_first + HOP_TILE);
    double complex at_start = hop_world_gain(medium->world, &arrival->ray, llround(start_ns));
    double complex at_end = hop_world_gain(medium->world, &arrival->ray, end);
    double complex carrier = hop_phasor_of(arrival->ray.carrier_offset_hz * start_ns * 1e-9);
    carrier /= sqrt(HOP_SAMPLES_PER_SYMBOL); /* a symbol's energy is spread over its samples */
    return (hop_tile_gain){
        .start = (float complex)(carrier * at_start),
        .slope = (float complex)(carrier * (at_end - at_start) / HOP_TILE),
        .turn = &arrival->turn,
    };
}

void hop_tile_erase(hop_tile *tile, int64_t tile_first, int64_t first, int64_t end)
{
    int64_t stop = HOP_MIN(end - tile_first, HOP_TILE);
    for (int64_t i = HOP_MAX(first - tile_first, 0); i < stop; i++)
        tile->real[i] = tile->imaginary[i] = 0;
}

void hop_arrival_add(const hop_medium *medium, const hop_arrival_plan *arrival, int64_t tile_first,
                     hop_tile *sum)
{
    if (arrival->end <= tile_first || arrival->first >= tile_first + HOP_TILE)
        return;
    const hop_tile_source source = {
        .real = arrival->emission->real,
        .imaginary = arrival->emission->imaginary,
        .position = arrival->position + (double)(tile_first - arrival->first) * arrival->step,
        .step = arrival->step,
    };
    hop_tile signal;
    medium->kernels->resample(&medium->delays, source, &signal);
    hop_tile_erase(&signal, tile_first, tile_first, arrival->first);
    hop_tile_erase(&signal, tile_first, arrival->end, tile_first + HOP_TILE);
    medium->kernels->mix(&signal, gain_across(medium, arrival, tile_first), sum);
}
