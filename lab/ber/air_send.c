/* Sends the test's bursts, each at its own time. */
#include <stdlib.h>

#include "lab/ber/air.h"

#define SETTLING (100 * HOP_MILLISECOND) /* before the first burst, and after the last */

typedef struct {
    hop_air_radio radio;
    hop_modem_packet packet;
    hop_air_label *label;
    hop_time next_start;
    hop_transmitter *transmitter;
    float complex *samples;
    uint8_t bytes[2 * HOP_MODEM_BYTES_MAX];
} sender;

static size_t samples_in(const hop_modem_packet *shape)
{
    return hop_burst_samples(shape->mode, shape->base_size, shape->extra_size);
}

hop_time hop_air_interval(const hop_profile *profile, const hop_modem_packet *shape)
{
    double symbols = (double)samples_in(shape) / HOP_SAMPLES_PER_SYMBOL;
    hop_time needed = hop_from_seconds(symbols / profile->symbol_rate) + profile->guard;
    hop_time interval = 2 * profile->slot * ((needed + profile->slot - 1) / profile->slot);
    return (interval + HOP_AIR_TICK - 1) / HOP_AIR_TICK * HOP_AIR_TICK;
}

static bool send_next(sender *self, hop_error *error)
{
    double rate = self->radio.profile->symbol_rate * HOP_SAMPLES_PER_SYMBOL;
    hop_air_fill(*self->label, self->bytes, self->packet.base_size + self->packet.extra_size);
    size_t count = hop_transmitter_execute(self->transmitter, &self->packet, self->samples);
    hop_device_samples burst = {llround(hop_to_seconds(self->next_start) * rate), count,
                                self->samples};
    self->label->number++;
    self->next_start += self->label->interval;
    return self->radio.device->transmit(self->radio.device, burst, error);
}

static bool has_more(const sender *self)
{
    return self->label->number < self->label->total;
}

static bool send_all(sender *self, hop_error *error)
{
    hop_device *device = self->radio.device;
    hop_time lead = self->radio.profile->lead;
    hop_device_block block;
    if (!device->receive(device, &block, error))
        return false;
    self->next_start = block.until + lead + SETTLING;
    while (!*self->radio.stop && (has_more(self) || block.until < self->next_start + SETTLING)) {
        while (has_more(self) && self->next_start < block.until + lead)
            if (!send_next(self, error))
                return false;
        if (!device->receive(device, &block, error))
            return false;
    }
    return true;
}

bool hop_air_send(hop_air_radio radio, const hop_modem_packet *shape, hop_air_label *label,
                  hop_error *error)
{
    sender self = {.radio = radio, .packet = *shape, .label = label};
    self.packet.base = self.bytes;
    self.packet.extra = self.bytes + shape->base_size;
    self.transmitter = hop_transmitter_create();
    self.samples = calloc(samples_in(shape), sizeof *self.samples);
    bool sent = self.transmitter && self.samples ? send_all(&self, error) : hop_fail_memory(error);
    hop_transmitter_destroy(self.transmitter);
    free(self.samples);
    return sent;
}
