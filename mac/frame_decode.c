/* Reads a frame, and checks all of it before anyone acts on any of it. */
#include "mac/frame.h"
#include "mac/frame_tags.h"

static bool read_header(hop_reader *reader, hop_frame_header *header)
{
    unsigned first = hop_read_u8(reader);
    header->newcomer = first & HEADER_NEWCOMER;
    header->load = first & LOAD_MASK;
    header->sender = hop_read_u16(reader);
    header->incarnation = hop_read_u8(reader);
    return first >> HEADER_VERSION_SHIFT == HOP_FRAME_VERSION && header->load < HOP_LOAD_KINDS &&
           header->sender <= HOP_NODE_MAX;
}

static hop_time_stamp read_stamp(hop_reader *reader, unsigned flags)
{
    hop_time_stamp stamp = {.disciplined = flags & HELLO_DISCIPLINED};
    stamp.slot = (int64_t)hop_read_u8(reader) << 32;
    stamp.slot |= hop_read_u32(reader);
    stamp.raw_time = hop_read_u32(reader);
    stamp.rate = (int16_t)hop_read_u16(reader) * RATE_STEP;
    if (stamp.disciplined) {
        stamp.pulse.second = hop_read_u16(reader);
        stamp.pulse.hops = hop_read_u8(reader);
    }
    return stamp;
}

static hop_hello_link read_link(hop_reader *reader, unsigned least)
{
    uint8_t gap = hop_read_u8(reader);
    hop_node_id node =
        gap == HOP_HELLO_LONG_GAP ? hop_read_u16(reader) : (hop_node_id)(least + gap);
    uint8_t bits = hop_read_u8(reader);
    return (hop_hello_link){.node = node,
                            .heard = {bits >> LINK_QUALITY_SHIFT, bits & LINK_WEAK},
                            .two_way = bits & LINK_TWO_WAY,
                            .load = bits & LOAD_MASK};
}

static bool read_hello(hop_reader *reader, unsigned flags, hop_hello *hello)
{
    hello->stamp = read_stamp(reader, flags);
    hello->fields = hop_read_bytes(reader, hop_read_below(reader, HOP_BEACON_FIELDS_MAX + 1));
    hello->lowest = flags & HELLO_PARTIAL ? hop_read_u16(reader) : 0;
    hello->highest = flags & HELLO_PARTIAL ? hop_read_u16(reader) : HOP_NODE_MAX;
    hello->link_count = hop_read_below(reader, HOP_NEIGHBOURS_MAX + 1);
    unsigned least = hello->lowest;
    for (unsigned i = 0; i < hello->link_count; i++) {
        hop_hello_link link = read_link(reader, least);
        if (link.node < least || link.node > hello->highest || link.load >= HOP_LOAD_KINDS)
            return false;
        least = link.node + 1U;
        hello->links[i] = link;
    }
    return hello->lowest <= hello->highest && hello->highest <= HOP_NODE_MAX;
}

static bool read_echo(hop_reader *reader, hop_frame *frame)
{
    if (frame->echo_count == HOP_FRAME_ECHOES_MAX)
        return false;
    hop_echo *echo = &frame->echoes[frame->echo_count++];
    echo->to = hop_read_u16(reader);
    echo->reading = hop_read_u16(reader);
    return true;
}

static hop_slots read_slots(hop_reader *reader, unsigned width)
{
    hop_slots slots = 0;
    if (width > sizeof slots)
        reader->failed = true;
    while (width--)
        slots = slots << 8 | hop_read_u8(reader);
    return slots;
}

static void read_claims(hop_reader *reader, unsigned width, hop_claims *claims)
{
    claims->firm = read_slots(reader, width);
    claims->young = read_slots(reader, width);
    claims->nearby = read_slots(reader, width);
}

static bool read_objection(hop_reader *reader, unsigned width, hop_frame *frame)
{
    if (frame->objection_count == HOP_FRAME_OBJECTIONS_MAX)
        return false;
    hop_objection *objection = &frame->objections[frame->objection_count++];
    objection->to = hop_read_u16(reader);
    objection->slots = read_slots(reader, width);
    return true;
}

static bool read_ack(hop_reader *reader, unsigned flags, hop_frame *frame)
{
    if (frame->ack_count == HOP_FRAME_ACKS_MAX)
        return false;
    hop_ack *ack = &frame->acks[frame->ack_count++];
    ack->has_history = flags & ACK_HISTORY;
    ack->weak = flags & ACK_WEAK;
    ack->asks = flags & ACK_ASKS;
    ack->answers = flags & ACK_ANSWERS;
    ack->to = hop_read_u16(reader);
    ack->snr_db = SNR_FLOOR_DB + SNR_STEP_DB * (float)hop_read_u8(reader);
    ack->latest = hop_read_u8(reader);
    ack->earlier = hop_read_u16(reader);
    return true;
}

static uint16_t read_size(hop_reader *reader)
{
    unsigned size = hop_read_u8(reader);
    if (size >= LONG_SIZE)
        size = (size - LONG_SIZE) << 8 | hop_read_u8(reader);
    if (size > HOP_PACKET_MAX)
        reader->failed = true;
    return (uint16_t)size;
}

static bool read_address(hop_reader *reader, unsigned flags, const hop_piece *previous,
                         hop_piece *piece)
{
    if (flags & PIECE_EVERYONE) {
        piece->to = HOP_EVERYONE;
        piece->burst_number = 0;
        return true;
    }
    if (!(flags & PIECE_SAME_ADDRESSEE)) {
        piece->to = hop_read_u16(reader);
        piece->burst_number = hop_read_u8(reader);
        return piece->to <= HOP_NODE_MAX;
    }
    if (previous)
        *piece = *previous;
    return previous != NULL;
}

/* A lost extra layer fails its reader, which leaves every piece's extra bytes empty. */
static bool read_piece(hop_reader *base, hop_reader *extra, unsigned flags, hop_frame *frame)
{
    if (frame->piece_count == HOP_FRAME_PIECES_MAX)
        return false;
    hop_piece *piece = &frame->pieces[frame->piece_count];
    if (!read_address(base, flags, frame->piece_count++ ? piece - 1 : NULL, piece))
        return false;
    piece->serial = hop_read_u16(base);
    piece->base_size = read_size(base);
    piece->extra_size = flags & PIECE_EXTRA ? read_size(base) : 0;
    uint8_t first = flags & PIECE_PART ? hop_read_u8(base) : 0;
    uint8_t count = flags & PIECE_PART ? hop_read_u8(base) : HOP_PACKET_UNITS;
    piece->first_unit = first;
    piece->unit_count = count;
    piece->layers.base = hop_read_bytes(base, hop_units_size(piece->base_size, first, count));
    piece->layers.extra = hop_read_bytes(extra, hop_units_size(piece->extra_size, first, count));
    return count > 0 && first + count <= HOP_PACKET_UNITS;
}

static bool read_record(hop_reader *base, hop_reader *extra, hop_frame *frame)
{
    unsigned tag = hop_read_u8(base);
    unsigned flags = tag & RECORD_FLAGS;
    switch (tag >> RECORD_SHIFT) {
    case RECORD_PIECE:
        return read_piece(base, extra, flags, frame);
    case RECORD_ACK:
        return read_ack(base, flags, frame);
    case RECORD_HELLO:
        frame->has_hello = true;
        return read_hello(base, flags, &frame->hello);
    case RECORD_CLAIMS:
        frame->has_claims = true;
        read_claims(base, flags, &frame->claims);
        return true;
    case RECORD_OBJECTION:
        return read_objection(base, flags, frame);
    case RECORD_ECHO:
        return read_echo(base, frame);
    case RECORD_BOOST:
        frame->boost_db = flags;
        return true;
    default:
        return false;
    }
}

bool hop_frame_decode(hop_layers layers, hop_frame *frame)
{
    hop_reader base = hop_reader_on(layers.base);
    hop_reader extra = hop_reader_on(layers.extra);
    frame->has_hello = frame->has_claims = false;
    frame->boost_db = 0;
    frame->claims = (hop_claims){0};
    frame->objection_count = frame->ack_count = frame->piece_count = frame->echo_count = 0;
    if (!read_header(&base, &frame->header))
        return false;
    while (!base.failed && base.rest.size > 0)
        if (!read_record(&base, &extra, frame))
            return false;
    return !base.failed && (layers.extra.size == 0 || hop_reader_done(&extra));
}
