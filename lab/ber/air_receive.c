/* Takes a device's samples through the receiver to the count. */
#include "lab/ber/air.h"

typedef struct {
    hop_air_reading *reading;
    hop_receiver *receiver;
    int64_t origin, next; /* the first sample since the last gap, and the one expected next */
} listener;

static void on_burst(void *context, const hop_modem_report *report)
{
    const listener *self = context;
    double seconds = ((double)self->origin + report->sample) / self->reading->sample_rate;
    hop_air_count_burst(&self->reading->count, hop_from_seconds(seconds), report);
}

static void take_block(listener *self, const hop_device_block *block)
{
    hop_device_samples received = block->received;
    hop_air_count *count = &self->reading->count;
    if (count->listening_since == HOP_NEVER)
        count->listening_since = block->from;
    if (received.count && received.first != self->next) {
        hop_receiver_flush(self->receiver);
        hop_receiver_reset(self->receiver);
        self->origin = self->next = received.first;
    }
    self->next += (int64_t)received.count;
    hop_receiver_execute(self->receiver, received.samples, received.count);
    hop_air_count_time(count, block->until);
    self->reading->elapsed = block->until - count->listening_since;
}

static bool is_over(const hop_air_listening *listening, const hop_air_reading *reading)
{
    return hop_air_count_is_complete(&reading->count) || reading->elapsed >= listening->duration ||
           (!reading->count.found && reading->elapsed >= listening->patience);
}

static bool listen_on(listener *self, hop_air_radio radio, const hop_air_listening *listening,
                      hop_error *error)
{
    hop_air_reading *reading = self->reading;
    while (!*radio.stop && !is_over(listening, reading)) {
        hop_time second = reading->elapsed / HOP_SECOND;
        hop_device_block block;
        if (!radio.device->receive(radio.device, &block, error))
            return false;
        take_block(self, &block);
        if (reading->elapsed / HOP_SECOND == second)
            continue;
        if (!listening->each_second(listening->context, reading, error))
            return false;
        reading->count.recent = (hop_air_totals){0};
    }
    return true;
}

bool hop_air_receive(hop_air_radio radio, const hop_air_listening *listening,
                     hop_air_reading *reading, hop_error *error)
{
    *reading =
        (hop_air_reading){.count = {.listening_since = HOP_NEVER, .limit = listening->bursts},
                          .sample_rate = radio.profile->symbol_rate * HOP_SAMPLES_PER_SYMBOL};
    listener self = {.reading = reading};
    self.receiver = hop_receiver_create(on_burst, &self);
    bool good = self.receiver ? listen_on(&self, radio, listening, error) : hop_fail_memory(error);
    hop_receiver_destroy(self.receiver);
    return good;
}
