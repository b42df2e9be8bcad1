#include "net/cluster/hierarchy/groups.h"

#include <string.h>

bool hop_groups_has(const hop_groups *groups, uint16_t group)
{
    size_t place = hop_id_place(groups->numbers, groups->count, group);
    return place < groups->count && groups->numbers[place] == group;
}

bool hop_groups_add(hop_groups *groups, uint16_t group)
{
    if (hop_groups_has(groups, group))
        return true;
    if (groups->count == HOP_LISTED_GROUPS_MAX)
        return false;
    size_t place = groups->count++;
    for (; place > 0 && groups->numbers[place - 1] > group; place--)
        groups->numbers[place] = groups->numbers[place - 1];
    groups->numbers[place] = group;
    return true;
}

bool hop_groups_equal(const hop_groups *a, const hop_groups *b)
{
    return a->count == b->count &&
           memcmp(a->numbers, b->numbers, a->count * sizeof *a->numbers) == 0;
}

void hop_write_groups(hop_writer *writer, const hop_groups *groups)
{
    for (size_t i = 0; i < groups->count; i++)
        hop_write_u16(writer, groups->numbers[i]);
}

hop_groups hop_read_groups(hop_reader *reader)
{
    hop_groups groups = {0};
    while (!reader->failed && reader->rest.size > 0)
        if (!hop_groups_add(&groups, hop_read_u16(reader)))
            reader->failed = true;
    return groups;
}
