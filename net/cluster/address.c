#include "net/cluster/address.h"

int hop_address_common_level(const hop_address *a, const hop_address *b)
{
    for (int level = 0; a->top && b->top && level <= a->top && level <= b->top; level++)
        if (a->at[level] == b->at[level])
            return level;
    return -1;
}

bool hop_address_equal(const hop_address *a, const hop_address *b)
{
    bool equal = a->top == b->top;
    for (int level = 0; equal && a->top && level <= a->top; level++)
        equal = a->at[level] == b->at[level];
    return equal;
}

void hop_write_address(hop_writer *writer, const hop_address *address)
{
    hop_write_u8(writer, address->top);
    for (int level = 0; address->top && level <= address->top; level++)
        hop_write_u16(writer, address->at[level]);
}

hop_address hop_read_address(hop_reader *reader)
{
    hop_address address = {.top = hop_read_below(reader, HOP_LEVELS_MAX + 1)};
    for (int level = 0; address.top && level <= address.top; level++)
        address.at[level] = hop_read_u16(reader);
    return address;
}
