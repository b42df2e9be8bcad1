/* Packet to burst: encode the layers, map them, add the opening and pilots, shape the pulses. */
#include <stdlib.h>
#include <string.h>

#include "core/numeric.h"
#include "phy/header.h"
#include "phy/waveform.h"

#define LEAD HOP_PULSE_REACH /* silent symbols on each side, which the pulse filter runs over */

struct hop_transmitter {
    const hop_kernels *kernels;
    hop_soft bits[HOP_PLANES_MAX][HOP_DATA_MAX];
    HOP_SIGNAL_STORE(HOP_DATA_MAX) data;
    HOP_SIGNAL_STORE(HOP_SYMBOLS_MAX + 2 * LEAD) symbols;
    HOP_SIGNAL_STORE(HOP_SYMBOLS_MAX + LEAD) even, odd;
};

hop_transmitter *hop_transmitter_create(void)
{
    hop_transmitter *transmitter = calloc(1, sizeof *transmitter);
    if (transmitter)
        transmitter->kernels = hop_kernels_best();
    (void)hop_waveform_get();
    return transmitter;
}

void hop_transmitter_destroy(hop_transmitter *transmitter)
{
    free(transmitter);
}

static void map_payload(hop_transmitter *self, const hop_modem_packet *packet,
                        const hop_layout *layout)
{
    hop_planes bits = {{self->bits[0], self->bits[1], self->bits[2]}};
    hop_layer_encode(&layout->base, packet->base, bits);
    if (layout->extra.size)
        hop_layer_encode(&layout->extra, packet->extra, bits);
    else if (packet->mode == HOP_MODE_LAYERED)
        hop_layer_fill(&layout->extra, bits);
    hop_scramble(bits, bits, layout->constellation.bits, layout->data_symbols);
    self->kernels->modulate(layout->constellation, bits, HOP_SIGNAL(self->data),
                            layout->data_symbols);
}

static void assemble(hop_transmitter *self, const hop_header *header, const hop_layout *layout)
{
    const int8_t *pilots = hop_waveform_get()->pilots;
    hop_signal symbols = hop_signal_from(HOP_SIGNAL(self->symbols), LEAD);
    memset(symbols.re, 0, (layout->symbols + LEAD) * sizeof(float));
    memset(symbols.im, 0, (layout->symbols + LEAD) * sizeof(float));
    hop_opening_encode(header, symbols.re);
    for (size_t block = 0; block < layout->blocks; block++) {
        size_t pilot = HOP_OPENING_SYMBOLS + block * HOP_BLOCK_SYMBOLS;
        size_t first = block * HOP_BLOCK_DATA;
        size_t count = HOP_MIN(HOP_BLOCK_DATA, layout->data_symbols - first);
        symbols.re[pilot] = pilots[block];
        memcpy(symbols.re + pilot + 1, self->data.re + first, count * sizeof(float));
        memcpy(symbols.im + pilot + 1, self->data.im + first, count * sizeof(float));
    }
}

/* The pulse is symmetric, so the kernel's correlation is also the convolution wanted here. */
static void shape(hop_transmitter *self, size_t pairs, float complex *samples)
{
    const hop_pulse *pulse = hop_pulse_delayed(0);
    hop_signal symbols = HOP_SIGNAL(self->symbols);
    self->kernels->filter(symbols, pulse->even, HOP_COUNT(pulse->even), HOP_SIGNAL(self->even),
                          pairs, false);
    self->kernels->filter(hop_signal_from(symbols, 1), pulse->odd, HOP_COUNT(pulse->odd),
                          HOP_SIGNAL(self->odd), pairs, false);
    for (size_t i = 0; i < pairs; i++) {
        samples[2 * i] = hop_signal_at(HOP_SIGNAL(self->even), i);
        samples[2 * i + 1] = hop_signal_at(HOP_SIGNAL(self->odd), i);
    }
}

size_t hop_transmitter_execute(hop_transmitter *transmitter, const hop_modem_packet *packet,
                               float complex *samples)
{
    hop_header header = {packet->mode, packet->theta_degrees, packet->base_size,
                         packet->extra_size};
    hop_layout layout;
    if (!hop_layout_of(&header, &layout))
        return 0;
    map_payload(transmitter, packet, &layout);
    assemble(transmitter, &header, &layout);
    shape(transmitter, layout.samples / HOP_SAMPLES_PER_SYMBOL, samples);
    return layout.samples;
}
