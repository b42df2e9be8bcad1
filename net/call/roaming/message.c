#include "net/call/roaming/message.h"

#include "net/circuit/message.h"

uint64_t hop_branch_label(hop_branch branch)
{
    return (uint64_t)branch.call << 48 | (uint64_t)branch.head << 32 | (uint64_t)branch.via << 16 |
           branch.tail;
}

hop_branch hop_branch_labelled(uint64_t label)
{
    return (hop_branch){(uint16_t)(label >> 48), (hop_node_id)(label >> 32),
                        (hop_node_id)(label >> 16), (hop_node_id)label};
}

bool hop_branch_order_names(const hop_branch_order *order, hop_stream circuit, hop_branch branch)
{
    return hop_stream_equal(order->circuit, circuit) &&
           hop_branch_label(order->branch) == hop_branch_label(branch);
}

void hop_branch_order_encode(hop_writer *writer, const hop_branch_order *order)
{
    hop_write_stream(writer, order->circuit);
    hop_write_u64(writer, hop_branch_label(order->branch));
    hop_write_u16(writer, order->serial);
    hop_write_u8(writer, (uint8_t)order->use);
    hop_write_demand(writer, order->demand);
}

static bool is_sound(hop_branch branch)
{
    return branch.head <= HOP_NODE_MAX && branch.via <= HOP_NODE_MAX &&
           branch.tail <= HOP_NODE_MAX && branch.head != branch.via && branch.head != branch.tail;
}

bool hop_branch_order_decode(hop_bytes letter, hop_branch_order *order)
{
    hop_reader reader = hop_reader_on(letter);
    order->circuit = hop_read_stream(&reader);
    order->branch = hop_branch_labelled(hop_read_u64(&reader));
    order->serial = hop_read_u16(&reader);
    order->use = hop_read_below(&reader, HOP_BRANCH_USES);
    order->demand = hop_read_demand(&reader);
    return !reader.failed && !reader.rest.size && is_sound(order->branch) &&
           hop_demand_is_valid(order->demand);
}
