/* Reassembles packets from runs of units, and delivers each serial once. */
#include "mac/inbox.h"

#include <stdlib.h>
#include <string.h>

#include "core/numeric.h"

struct hop_partial {
    hop_node_id to;
    uint16_t serial;
    uint16_t base_size, extra_size;
    uint64_t base_units, extra_units;
    uint8_t bytes[]; /* the base layer, then the extra */
};

void hop_inbox_clear(hop_inbox *inbox)
{
    for (unsigned i = 0; i < HOP_PARTIALS_MAX; i++)
        free(inbox->partials[i]);
    free(inbox->finished);
    *inbox = (hop_inbox){0};
}

void hop_inbox_note_burst(hop_inbox *inbox, uint8_t number)
{
    unsigned step = (uint8_t)(number - inbox->latest);
    if (!inbox->has_history || step > HOP_ACK_HISTORY)
        inbox->earlier = 0;
    else if (step > 0)
        inbox->earlier = (uint16_t)(((unsigned)inbox->earlier << 1 | 1) << (step - 1));
    inbox->latest = number;
    inbox->has_history = true;
}

static uint64_t *serial_word(hop_inbox *inbox, uint16_t serial)
{
    return &inbox->delivered[serial % HOP_SERIAL_WINDOW / 64];
}

static uint64_t serial_bit(uint16_t serial)
{
    return UINT64_C(1) << serial % 64;
}

/* Moves the window to hold the serial. One far outside it means that the sender began afresh. */
static void slide_window(hop_inbox *inbox, uint16_t serial)
{
    int ahead = hop_serial_after(serial, inbox->newest_serial);
    if (!inbox->has_serials || abs(ahead) >= HOP_SERIAL_WINDOW) {
        memset(inbox->delivered, 0, sizeof inbox->delivered);
        inbox->newest_serial = serial;
        inbox->has_serials = true;
        return;
    }
    for (; ahead > 0; ahead--) {
        inbox->newest_serial++;
        *serial_word(inbox, inbox->newest_serial) &= ~serial_bit(inbox->newest_serial);
    }
}

static bool belongs(const hop_piece *piece, const hop_partial *partial)
{
    return partial && partial->to == piece->to && partial->serial == piece->serial &&
           partial->base_size == piece->base_size;
}

/* Brings the piece's packet to the front. A new one displaces the one left alone for longest. */
static hop_partial *partial_for(hop_inbox *inbox, const hop_piece *piece)
{
    unsigned at = 0;
    while (at < HOP_PARTIALS_MAX - 1 && inbox->partials[at] && !belongs(piece, inbox->partials[at]))
        at++;
    hop_partial *partial = inbox->partials[at];
    if (!belongs(piece, partial)) {
        partial = malloc(sizeof *partial + piece->base_size + piece->extra_size);
        if (!partial)
            return NULL;
        *partial =
            (hop_partial){piece->to, piece->serial, piece->base_size, piece->extra_size, 0, 0};
        free(inbox->partials[at]);
    }
    for (; at > 0; at--)
        inbox->partials[at] = inbox->partials[at - 1];
    inbox->partials[0] = partial;
    return partial;
}

/* Returns the units that it filled: none when the piece lacks this layer. */
static uint64_t fill_layer(uint8_t *layer, size_t size, const hop_piece *piece, hop_bytes bytes)
{
    if (bytes.size != hop_units_size(size, piece->first_unit, piece->unit_count))
        return 0;
    if (bytes.size > 0)
        memcpy(layer + hop_unit_offset(size, piece->first_unit), bytes.data, bytes.size);
    return hop_units(piece->first_unit, piece->unit_count);
}

static void retire_front(hop_inbox *inbox)
{
    free(inbox->finished);
    inbox->finished = inbox->partials[0];
    for (unsigned i = 1; i < HOP_PARTIALS_MAX; i++)
        inbox->partials[i - 1] = inbox->partials[i];
    inbox->partials[HOP_PARTIALS_MAX - 1] = NULL;
}

static hop_intake assemble(hop_inbox *inbox, const hop_piece *piece, hop_layers *packet)
{
    if (piece->unit_count == HOP_PACKET_UNITS) {
        *packet = piece->layers;
        return HOP_INTAKE_PACKET;
    }
    hop_partial *partial = partial_for(inbox, piece);
    if (!partial)
        return HOP_INTAKE_NO_ROOM;
    uint8_t *extra = partial->bytes + partial->base_size;
    partial->base_units |=
        fill_layer(partial->bytes, partial->base_size, piece, piece->layers.base);
    partial->extra_units |= fill_layer(extra, partial->extra_size, piece, piece->layers.extra);
    if (partial->base_units != UINT64_MAX)
        return HOP_INTAKE_PART;
    *packet = (hop_layers){.base = {partial->bytes, partial->base_size}};
    if (partial->extra_units == UINT64_MAX)
        packet->extra = (hop_bytes){extra, partial->extra_size};
    retire_front(inbox);
    return HOP_INTAKE_PACKET;
}

hop_intake hop_inbox_take(hop_inbox *inbox, const hop_piece *piece, hop_layers *packet)
{
    if (piece->to == HOP_EVERYONE)
        return assemble(inbox, piece, packet);
    slide_window(inbox, piece->serial);
    if (*serial_word(inbox, piece->serial) & serial_bit(piece->serial))
        return HOP_INTAKE_DUPLICATE;
    hop_intake intake = assemble(inbox, piece, packet);
    if (intake == HOP_INTAKE_PACKET)
        *serial_word(inbox, piece->serial) |= serial_bit(piece->serial);
    return intake;
}
