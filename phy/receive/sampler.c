/* A mixer, then a polyphase matched filter that gives one output a symbol. */
#include "phy/receive/sampler.h"

#include "core/numeric.h"
#include "phy/waveform.h"

void hop_sampler_tune(hop_sampler *sampler, double frequency)
{
    hop_signal turns = HOP_SIGNAL(sampler->turns);
    double complex turn = cexp(-I * HOP_SAMPLES_PER_SYMBOL * frequency);
    sampler->frequency = frequency;
    turns.re[0] = 1;
    turns.im[0] = 0;
    for (size_t made = 1; made < HOP_SAMPLER_PAIRS; made *= 2, turn *= turn)
        sampler->kernels->rotate(turns, (float complex)turn, 0, hop_signal_from(turns, made),
                                 HOP_MIN(made, HOP_SAMPLER_PAIRS - made));
}

static void mix_down(hop_sampler *self, ptrdiff_t start, size_t pairs)
{
    size_t first = (size_t)HOP_CLAMP(start + HOP_HISTORY, 0, (ptrdiff_t)self->available);
    size_t present = HOP_MIN(pairs, (self->available - first) / 2);
    double phase = -self->frequency * (double)start;
    phase -= 2 * M_PI * rint(phase / (2 * M_PI));
    float complex gain = self->gain * hop_phasor((float)phase) / HOP_SAMPLES_PER_SYMBOL;
    float complex gains[2] = {gain, gain * hop_phasor((float)-self->frequency)};
    self->kernels->mix(hop_signal_from(self->samples, first), self->dc, HOP_SIGNAL(self->turns),
                       gains, HOP_SIGNAL(self->even), HOP_SIGNAL(self->odd), present);
    for (size_t i = present; i < pairs; i++)
        self->even.re[i] = self->even.im[i] = self->odd.re[i] = self->odd.im[i] = 0;
}

void hop_sampler_read(hop_sampler *sampler, ptrdiff_t first, size_t count, double lateness,
                      hop_signal symbols)
{
    double delay = sampler->delay + lateness, whole = rint(delay);
    const hop_pulse *pulse = hop_pulse_delayed(delay - whole);
    mix_down(sampler, HOP_SAMPLES_PER_SYMBOL * first + (ptrdiff_t)whole - HOP_PULSE_REACH,
             count + HOP_PULSE_REACH);
    sampler->kernels->filter(HOP_SIGNAL(sampler->even), pulse->even, HOP_COUNT(pulse->even),
                             symbols, count, false);
    sampler->kernels->filter(HOP_SIGNAL(sampler->odd), pulse->odd, HOP_COUNT(pulse->odd), symbols,
                             count, true);
}
