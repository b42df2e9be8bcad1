#include "net/circuit/message.h"

#include "core/numeric.h"
#include "net/predict/forecast.h"

#define BYPASS_STRETCH 4 /* hops that a bypass may add, while the old link still works */
#define FORESEEN 0x80

static void write_fault(hop_writer *writer, const hop_circuit_fault *fault)
{
    hop_write_u16(writer, fault->node);
    if (fault->node == HOP_NOBODY)
        return;
    hop_write_u8(writer,
                 (uint8_t)((fault->foreseen ? FORESEEN : 0) | fault->floor << 1 | fault->hard));
    hop_write_path(writer, &fault->beyond);
}

static void read_fault(hop_reader *reader, hop_circuit_fault *fault)
{
    *fault = (hop_circuit_fault){.node = hop_read_u16(reader)};
    if (fault->node == HOP_NOBODY)
        return;
    uint8_t packed = hop_read_u8(reader);
    fault->foreseen = packed & FORESEEN;
    fault->floor = (packed & ~FORESEEN) >> 1;
    fault->hard = packed & 1;
    fault->beyond = hop_read_path(reader);
}

/* It ends a message, and is left out when there is no bound. */
static void write_lifetime(hop_writer *writer, hop_lifetime lifetime)
{
    if (lifetime.bounded)
        hop_write_seconds(writer, lifetime.seconds);
}

static hop_lifetime read_lifetime(hop_reader *reader)
{
    return reader->rest.size ? (hop_lifetime){true, (float)hop_read_seconds(reader)}
                             : (hop_lifetime){0};
}

static void write_request(hop_writer *writer, const hop_circuit_request *request)
{
    hop_write_u16(writer, request->token);
    hop_write_u16(writer, request->call);
    hop_write_u16(writer, request->destination);
    hop_write_demand(writer, request->demand);
    hop_write_u8(writer, request->hops_left);
    hop_write_path(writer, &request->path);
    write_fault(writer, &request->fault);
    if (request->fault.node != HOP_NOBODY)
        hop_write_u8(writer, (uint8_t)request->rung);
    if (request->demand.max_delay_ms)
        hop_write_float(writer, request->delay_spent_ms);
    hop_write_directions(writer, &request->directions);
}

static void read_request(hop_reader *reader, hop_circuit_request *request)
{
    *request = (hop_circuit_request){.token = hop_read_u16(reader)};
    request->call = hop_read_u16(reader);
    request->destination = hop_read_u16(reader);
    request->demand = hop_read_demand(reader);
    request->hops_left = hop_read_u8(reader);
    request->path = hop_read_path(reader);
    read_fault(reader, &request->fault);
    if (request->fault.node != HOP_NOBODY)
        request->rung = hop_read_below(reader, HOP_RUNG_KINDS);
    request->delay_spent_ms = request->demand.max_delay_ms ? hop_read_float(reader) : 0;
    request->directions = hop_read_directions(reader);
    if (request->destination > HOP_NODE_MAX || !(request->delay_spent_ms >= 0) ||
        !hop_demand_is_valid(request->demand))
        reader->failed = true;
}

bool hop_demand_is_valid(hop_demand demand)
{
    return demand.rate > 0 && demand.rate <= 1e6f && demand.min_rate >= 0 &&
           demand.min_rate <= demand.rate && demand.base_bytes <= HOP_PAYLOAD_MAX &&
           demand.extra_bytes <= HOP_PAYLOAD_MAX;
}

void hop_circuit_request_aim(hop_circuit_request *request, hop_node_id from,
                             const hop_circuit_fault *fault)
{
    int whole = request->path.length;
    request->fault = *fault;
    request->rung = fault->node == from ? HOP_RUNG_HANDOFF : HOP_RUNG_CLIMB;
    request->path.length = (uint8_t)(hop_path_find(&request->path, from) + 1);
    int hops_left = HOP_PATH_MAX - request->path.length;
    if (fault->node != HOP_NOBODY && !fault->hard)
        hops_left = HOP_MIN(hops_left, whole - request->path.length + BYPASS_STRETCH);
    request->hops_left = (uint8_t)hops_left;
}

static void write_brief(hop_writer *writer, const hop_circuit_brief *brief)
{
    hop_write_u16(writer, brief->token);
    hop_write_u16(writer, brief->node);
    hop_write_u8(writer, (uint8_t)(brief->floor << 1 | brief->hard));
    hop_write_u8(writer, brief->digest);
}

static hop_circuit_brief read_brief(hop_reader *reader)
{
    hop_circuit_brief brief = {.present = true, .token = hop_read_u16(reader)};
    brief.node = hop_read_u16(reader);
    uint8_t packed = hop_read_u8(reader);
    brief.floor = packed >> 1;
    brief.hard = packed & 1;
    brief.digest = hop_read_u8(reader);
    return brief;
}

void hop_circuit_message_encode(hop_writer *writer, const hop_circuit_message *message)
{
    bool briefed = message->type == HOP_MESSAGE_CIRCUIT_DATA && message->data.brief.present;
    hop_write_u8(writer, (uint8_t)(briefed ? HOP_MESSAGE_CIRCUIT_BRIEFED_DATA : message->type));
    hop_write_stream(writer, message->circuit);
    switch (message->type) {
    case HOP_MESSAGE_CIRCUIT_DATA:
        hop_write_u16(writer, message->data.sequence);
        if (briefed)
            write_brief(writer, &message->data.brief);
        break;
    case HOP_MESSAGE_CIRCUIT_CAPACITY:
        hop_write_u8(writer, message->free_slots);
        break;
    case HOP_MESSAGE_CIRCUIT_DIFFUSION:
    case HOP_MESSAGE_CIRCUIT_REQUEST:
        write_request(writer, &message->request);
        if (hop_stream_is_carrier(message->circuit)) {
            hop_write_u64(writer, message->request.label);
            hop_write_path(writer, &message->request.avoid);
        }
        break;
    case HOP_MESSAGE_CIRCUIT_ACCEPT:
        hop_write_u16(writer, message->accept.token);
        hop_write_u8(writer, message->accept.free_slots);
        hop_write_u8(writer, message->accept.narrowed);
        hop_write_path(writer, &message->accept.path);
        write_lifetime(writer, message->accept.lifetime);
        break;
    case HOP_MESSAGE_CIRCUIT_LIFETIME:
        write_lifetime(writer, message->lifetime);
        break;
    case HOP_MESSAGE_CIRCUIT_REPORT:
        hop_write_u8(writer, message->report.narrowed);
        hop_write_receipt(writer, message->report.receipt);
        break;
    case HOP_MESSAGE_CIRCUIT_REFUSE:
        hop_write_u16(writer, message->refusal.token);
        hop_write_u8(writer, (uint8_t)message->refusal.reason);
        break;
    case HOP_MESSAGE_CIRCUIT_CLIMB:
        write_fault(writer, &message->climb.fault);
        hop_write_u16(writer, message->climb.resume);
        break;
    case HOP_MESSAGE_CIRCUIT_ROUTE:
        hop_write_path(writer, &message->route);
        break;
    default:
        break;
    }
}

bool hop_circuit_message_decode(hop_layers layers, hop_circuit_message *message)
{
    hop_reader reader = hop_reader_on(layers.base);
    message->type = hop_read_u8(&reader);
    message->circuit = hop_read_stream(&reader);
    switch (message->type) {
    case HOP_MESSAGE_CIRCUIT_DATA:
    case HOP_MESSAGE_CIRCUIT_BRIEFED_DATA:
        message->data.sequence = hop_read_u16(&reader);
        message->data.brief = message->type == HOP_MESSAGE_CIRCUIT_DATA ? (hop_circuit_brief){0}
                                                                        : read_brief(&reader);
        message->data.payload = (hop_layers){hop_read_rest(&reader), layers.extra};
        message->type = HOP_MESSAGE_CIRCUIT_DATA;
        break;
    case HOP_MESSAGE_CIRCUIT_CAPACITY:
        message->free_slots = hop_read_u8(&reader);
        break;
    case HOP_MESSAGE_CIRCUIT_DIFFUSION:
    case HOP_MESSAGE_CIRCUIT_REQUEST:
        read_request(&reader, &message->request);
        if (hop_stream_is_carrier(message->circuit)) {
            message->request.label = hop_read_u64(&reader);
            message->request.avoid = hop_read_path(&reader);
        }
        break;
    case HOP_MESSAGE_CIRCUIT_ACCEPT:
        message->accept.token = hop_read_u16(&reader);
        message->accept.free_slots = hop_read_u8(&reader);
        message->accept.narrowed = hop_read_below(&reader, 2);
        message->accept.path = hop_read_path(&reader);
        message->accept.lifetime = read_lifetime(&reader);
        break;
    case HOP_MESSAGE_CIRCUIT_LIFETIME:
        message->lifetime = read_lifetime(&reader);
        break;
    case HOP_MESSAGE_CIRCUIT_REPORT:
        message->report.narrowed = hop_read_below(&reader, 2);
        message->report.receipt = hop_read_receipt(&reader);
        break;
    case HOP_MESSAGE_CIRCUIT_REFUSE:
        message->refusal.token = hop_read_u16(&reader);
        message->refusal.reason = hop_read_below(&reader, HOP_REFUSAL_KINDS);
        break;
    case HOP_MESSAGE_CIRCUIT_CLIMB:
        read_fault(&reader, &message->climb.fault);
        message->climb.resume = hop_read_u16(&reader);
        reader.failed |= message->climb.fault.node == HOP_NOBODY;
        break;
    case HOP_MESSAGE_CIRCUIT_ROUTE:
        message->route = hop_read_path(&reader);
        break;
    case HOP_MESSAGE_CIRCUIT_PREEMPT:
    case HOP_MESSAGE_CIRCUIT_TEARDOWN:
    case HOP_MESSAGE_CIRCUIT_UNKNOWN:
        break;
    default:
        return false;
    }
    return hop_reader_done(&reader);
}
