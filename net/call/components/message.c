#include "net/call/components/message.h"

#include "net/circuit/message.h"

int hop_lineage_compare(const hop_lineage *a, const hop_lineage *b)
{
    for (size_t i = 0; i < a->joints.length && i < b->joints.length; i++)
        if (a->turns[i] != b->turns[i])
            return (int8_t)(a->turns[i] - b->turns[i]);
    return 0;
}

static void write_setup(hop_writer *writer, const hop_joint_setup *setup)
{
    hop_write_u16(writer, setup->version);
    hop_write_u16(writer, setup->destination);
    hop_write_demand(writer, setup->demand);
    if (setup->demand.max_delay_ms) {
        hop_write_u16(writer, setup->component);
        hop_write_float(writer, setup->delay_spent_ms);
    }
    hop_write_path(writer, &setup->lineage.joints);
    hop_write_bytes(writer, (hop_bytes){setup->lineage.turns, setup->lineage.joints.length});
    hop_write_path(writer, &setup->path);
    hop_write_u16(writer, setup->mending.fault);
    if (setup->mending.fault != HOP_NOBODY) {
        hop_write_u16(writer, setup->mending.lost);
        hop_write_u8(writer, (uint8_t)setup->mending.rung);
    }
    hop_write_directions(writer, &setup->directions);
}

static void read_setup(hop_reader *reader, hop_joint_setup *setup)
{
    *setup = (hop_joint_setup){.version = hop_read_u16(reader), .mending.lost = HOP_NOBODY};
    setup->destination = hop_read_u16(reader);
    setup->demand = hop_read_demand(reader);
    if (setup->demand.max_delay_ms) {
        setup->component = hop_read_u16(reader);
        setup->delay_spent_ms = hop_read_float(reader);
    }
    setup->lineage.joints = hop_read_path(reader);
    for (size_t i = 0; i < setup->lineage.joints.length; i++)
        setup->lineage.turns[i] = hop_read_u8(reader);
    setup->path = hop_read_path(reader);
    setup->mending.fault = hop_read_u16(reader);
    if (setup->mending.fault != HOP_NOBODY) {
        setup->mending.lost = hop_read_u16(reader);
        setup->mending.rung = hop_read_below(reader, HOP_RUNG_KINDS);
    }
    setup->directions = hop_read_directions(reader);
    reader->failed |= setup->destination > HOP_NODE_MAX || !hop_demand_is_valid(setup->demand) ||
                      !(setup->delay_spent_ms >= 0) || setup->lineage.joints.length == 0;
}

static void write_answer(hop_writer *writer, const hop_joint_answer *answer)
{
    hop_write_u16(writer, answer->version);
    hop_write_u8(writer, (uint8_t)answer->verdict);
    hop_write_u8(writer, (uint8_t)answer->refusal);
    hop_write_u16(writer, answer->fault);
    hop_write_path(writer, &answer->peers);
}

static void read_answer(hop_reader *reader, hop_joint_answer *answer)
{
    answer->version = hop_read_u16(reader);
    answer->verdict = hop_read_below(reader, HOP_VERDICT_KINDS);
    answer->refusal = hop_read_below(reader, HOP_REFUSAL_KINDS);
    answer->fault = hop_read_u16(reader);
    answer->peers = hop_read_path(reader);
}

static void write_note(hop_writer *writer, const hop_gateway_note *note)
{
    hop_write_u8(writer, note->count);
    for (size_t i = 0; i < note->count; i++) {
        hop_write_stream(writer, note->calls[i].call);
        hop_write_u16(writer, note->calls[i].next);
    }
}

static void read_note(hop_reader *reader, hop_gateway_note *note)
{
    note->count = hop_read_below(reader, HOP_NOTE_CALLS_MAX + 1);
    for (size_t i = 0; i < note->count; i++) {
        note->calls[i].call = hop_read_stream(reader);
        note->calls[i].next = hop_read_u16(reader);
    }
}

void hop_joint_letter_encode(hop_writer *writer, const hop_joint_letter *letter)
{
    hop_write_u8(writer, (uint8_t)letter->kind);
    if (letter->kind == HOP_JOINT_NOTE) {
        write_note(writer, &letter->note);
        return;
    }
    if (letter->kind == HOP_JOINT_ALARM) {
        hop_write_u16(writer, letter->alarm.component);
        hop_write_u8(writer, letter->alarm.frames);
        return;
    }
    hop_write_stream(writer, letter->call);
    hop_write_u16(writer, letter->token);
    if (letter->kind == HOP_JOINT_SETUP)
        write_setup(writer, &letter->setup);
    else if (letter->kind == HOP_JOINT_ANSWER)
        write_answer(writer, &letter->answer);
}

bool hop_joint_letter_decode(hop_bytes bytes, hop_joint_letter *letter)
{
    hop_reader reader = hop_reader_on(bytes);
    letter->kind = hop_read_below(&reader, HOP_JOINT_LETTER_KINDS);
    if (letter->kind == HOP_JOINT_NOTE) {
        read_note(&reader, &letter->note);
        return hop_reader_done(&reader);
    }
    if (letter->kind == HOP_JOINT_ALARM) {
        letter->alarm.component = hop_read_u16(&reader);
        letter->alarm.frames = hop_read_u8(&reader);
        return hop_reader_done(&reader);
    }
    letter->call = hop_read_stream(&reader);
    letter->token = hop_read_u16(&reader);
    if (letter->kind == HOP_JOINT_SETUP)
        read_setup(&reader, &letter->setup);
    else if (letter->kind == HOP_JOINT_ANSWER)
        read_answer(&reader, &letter->answer);
    return hop_reader_done(&reader) && letter->call.port && !hop_stream_is_carrier(letter->call);
}
