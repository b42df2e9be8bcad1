/* The receiver. Random samples never make a preamble, so the input makes bursts and spoils them. */
#include <string.h>

#include "phy/modem.h"
#include "tests/fuzz/fuzz.h"

#define SAMPLES 16384

enum { ADD_BURST, ADD_SAMPLES, SCALE, TURN, EDITS };

static hop_sample stream[SAMPLES], burst[SAMPLES];

static void on_report(void *context, const hop_modem_report *report)
{
    (void)context;
    INSIST(report->mode < HOP_MODE_COUNT && report->base.size > 0);
    INSIST(report->base.size <= HOP_MODEM_BYTES_MAX && report->extra.size <= HOP_MODEM_BYTES_MAX);
    INSIST(isfinite(report->sample) && isfinite(report->snr_db) &&
           isfinite(report->carrier_offset));
}

static void add_burst(hop_reader *input, size_t place)
{
    static hop_transmitter *transmitter;
    if (!transmitter)
        transmitter = hop_transmitter_create();
    hop_mode mode = hop_read_u8(input) % HOP_MODE_COUNT;
    hop_bytes base = fuzz_bytes(input), extra = fuzz_bytes(input);
    hop_modem_packet packet = {mode,       HOP_THETA_DEFAULT,
                               base.data,  base.size,
                               extra.data, mode == HOP_MODE_LAYERED ? extra.size : 0};
    if (hop_burst_samples(mode, packet.base_size, packet.extra_size) > SAMPLES)
        return;
    size_t count = hop_transmitter_execute(transmitter, &packet, burst);
    for (size_t i = 0; i < count && place + i < SAMPLES; i++)
        stream[place + i] += burst[i];
}

static void edit(hop_reader *input)
{
    unsigned kind = hop_read_u8(input) % EDITS;
    size_t place = hop_read_u16(input) % SAMPLES;
    if (kind == ADD_BURST) {
        add_burst(input, place);
        return;
    }
    size_t count = hop_read_u16(input), end = HOP_MIN(place + count, SAMPLES);
    float value = hop_read_float(input); /* of any size, or not a number */
    hop_sample turn = cexpf(I * value), phase = 1;
    for (size_t i = place; i < end; i++)
        stream[i] = kind == ADD_SAMPLES ? stream[i] + value
                    : kind == SCALE     ? stream[i] * value
                                        : stream[i] * (phase *= turn);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static hop_receiver *receiver;
    if (!receiver)
        receiver = hop_receiver_create(on_report, NULL);
    hop_reader input = hop_reader_on((hop_bytes){data, size});
    size_t length = SAMPLES - hop_read_u16(&input) % SAMPLES, piece = 1 + hop_read_u16(&input);
    memset(stream, 0, sizeof stream);
    for (int edits = 0; edits < 8 && input.rest.size && !input.failed; edits++)
        edit(&input);
    hop_receiver_reset(receiver);
    for (size_t done = 0; done < length; done += piece)
        hop_receiver_execute(receiver, stream + done, HOP_MIN(piece, length - done));
    hop_receiver_flush(receiver);
    return 0;
}
