/* Sends one layered packet from a transmitter straight into a receiver.
 *     cc loopback.c $(pkg-config --cflags --libs softhop-modem) */
#include <softhop/modem.h>
#include <stdio.h>
#include <stdlib.h>

static void print_burst(void *stream, const hop_modem_report *report)
{
    const hop_modem_layer *base = &report->base, *extra = &report->extra;
    if (base->passed)
        fprintf(stream, "base: %.*s\n", (int)base->size, (const char *)base->data);
    if (extra->passed)
        fprintf(stream, "extra: %.*s\n", (int)extra->size, (const char *)extra->data);
}

int main(void)
{
    const uint8_t base[] = "what must arrive", extra[] = "a bonus";
    hop_modem_packet packet = {.mode = HOP_MODE_LAYERED,
                               .theta_degrees = HOP_THETA_DEFAULT,
                               .base = base,
                               .base_size = sizeof base,
                               .extra = extra,
                               .extra_size = sizeof extra};
    size_t count = hop_burst_samples(packet.mode, packet.base_size, packet.extra_size);
    hop_sample *samples = calloc(count, sizeof *samples);
    hop_transmitter *transmitter = hop_transmitter_create();
    hop_receiver *receiver = hop_receiver_create(print_burst, stdout);

    bool sent = samples && transmitter && receiver &&
                hop_transmitter_execute(transmitter, &packet, samples) == count;
    if (sent) {
        hop_receiver_execute(receiver, samples, count); /* a radio or a channel goes here */
        hop_receiver_flush(receiver);
    }
    hop_receiver_destroy(receiver);
    hop_transmitter_destroy(transmitter);
    free(samples);
    return sent ? EXIT_SUCCESS : EXIT_FAILURE;
}
