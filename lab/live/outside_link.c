#include "lab/live/outside_link.h"

#include <stdlib.h>

#include "core/numeric.h"
#include "phy/modem.h"

/*
 * While a block is mixed, every burst is known up to the lead time less two blocks beyond it. The
 * model is fed this share of that, so that its filters can hold samples back and delay nothing.
 */
#define LOOK_AHEAD_SHARE 0.8
#define DRAIN_TIME (300 * HOP_MILLISECOND)

bool hop_outside_link_open(hop_outside_link *link, const hop_live *live,
                           const hop_outside_link_spec *spec, hop_error *error)
{
    const hop_scenario *scenario = live->scenario;
    const hop_flowgraph *flowgraph = scenario->flowgraph;
    hop_time known = scenario->plan.lead - 4 * scenario->pipe_delay;
    link->from = (size_t)hop_flowgraph_node_index(flowgraph, spec->from);
    link->to = (size_t)hop_flowgraph_node_index(flowgraph, spec->to);
    link->sender_clock = hop_world_clock(scenario->world, link->from);
    link->receiver_clock = hop_world_clock(scenario->world, link->to);
    link->sample_rate = flowgraph->radio.profile.symbol_rate * HOP_SAMPLES_PER_SYMBOL;
    link->look_ahead = llround(LOOK_AHEAD_SHARE * hop_to_seconds(known) * link->sample_rate);

    hop_time patience = flowgraph->gnuradio.timeout;
    link->out = hop_gnuradio_open(
        (hop_gnuradio_settings){HOP_GNURADIO_PUSH, spec->send, patience, live->pipes}, error);
    if (link->out)
        link->back = hop_gnuradio_open(
            (hop_gnuradio_settings){HOP_GNURADIO_PULL, spec->receive, patience, live->pipes},
            error);
    return link->back;
}

void hop_outside_link_close(hop_outside_link *link)
{
    hop_gnuradio_close(link->out);
    hop_gnuradio_close(link->back);
    free(link->unsent.samples);
}

/* The receiver's last sample at or before a true time. */
static int64_t sample_at(const hop_outside_link *link, hop_time time)
{
    return (int64_t)(hop_to_seconds(hop_clock_reading(link->receiver_clock, time)) *
                     link->sample_rate);
}

bool hop_outside_link_transmit(hop_outside_link *link, hop_device_samples burst, hop_error *error)
{
    hop_time reading = hop_from_seconds((double)burst.first / link->sample_rate);
    int64_t first = sample_at(link, hop_clock_true_time(link->sender_clock, reading));
    int64_t end = first + (int64_t)burst.count;
    if (!link->started)
        return true;
    if (!hop_window_extend(&link->unsent, end, error))
        return false;
    for (int64_t sample = HOP_MAX(first, link->unsent.first); sample < end; sample++)
        *hop_window_at(&link->unsent, sample) += burst.samples[sample - first];
    return true;
}

/* A model that has served an earlier run may still hold the end of it. */
static bool start(hop_outside_link *link, int64_t first, hop_error *error)
{
    if (!hop_gnuradio_await_reader(link->out, error))
        return false;
    hop_gnuradio_drain(link->back, DRAIN_TIME);
    link->origin = link->unsent.first = link->unsent.end = first;
    link->started = true;
    return true;
}

bool hop_outside_link_feed(hop_outside_link *link, hop_span block, hop_error *error)
{
    hop_sample_window *unsent = &link->unsent;
    /* Fetching nothing keeps the model in step even while the receiver is switched off. */
    hop_device_samples passed = {.first = sample_at(link, block.from)};
    int64_t end = sample_at(link, block.until) + link->look_ahead;
    if (!(link->started || start(link, passed.first, error)) ||
        !hop_window_extend(unsent, end, error) ||
        !hop_gnuradio_write(link->out, unsent->samples, (size_t)(end - unsent->first), error))
        return false;
    hop_window_drop(unsent, end);
    return hop_outside_link_fetch(link, &passed, error);
}

bool hop_outside_link_fetch(hop_outside_link *link, hop_device_samples *wanted, hop_error *error)
{
    hop_device_samples in_stream = {wanted->first - link->origin, wanted->count, NULL};
    bool came = hop_gnuradio_read(link->back, &in_stream, error);
    long long sent = link->unsent.first - link->origin, returned = hop_gnuradio_count(link->back);
    wanted->samples = in_stream.samples;
    if (came && returned <= sent + link->look_ahead)
        return true;
    if (came)
        hop_fail(error, HOP_FAILED, "it gives too many");
    return hop_fail_in(error,
                       "the model gave %lld samples for %lld, and must give one for one, at most "
                       "%lld behind",
                       returned, sent, (long long)link->look_ahead);
}
