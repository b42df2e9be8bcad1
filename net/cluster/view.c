#include "net/cluster/view.h"

#include <stdlib.h>
#include <string.h>

void hop_cluster_view_clear(hop_cluster_view *view)
{
    *view = (hop_cluster_view){.head = HOP_NOBODY};
}

static int by_id(const void *a, const void *b)
{
    return *(const hop_node_id *)a - *(const hop_node_id *)b;
}

static bool has_room(const hop_cluster_view *view, size_t count)
{
    return view->count < HOP_VIEW_CLUSTERS_MAX &&
           view->member_count + count <= HOP_VIEW_MEMBERS_MAX;
}

static hop_node_id *take_room(hop_cluster_view *view, size_t count)
{
    hop_node_id *room = view->members + view->member_count;
    view->sizes[view->count++] = (uint16_t)count;
    view->member_count = (uint16_t)(view->member_count + count);
    return room;
}

void hop_cluster_view_add(hop_cluster_view *view, const hop_node_id *members, size_t count)
{
    if (count && has_room(view, count))
        qsort(memcpy(take_room(view, count), members, count * sizeof *members), count,
              sizeof *members, by_id);
}

void hop_cluster_view_encode(hop_writer *writer, const hop_cluster_view *view)
{
    hop_write_u16(writer, view->head);
    hop_write_address(writer, &view->address);
    hop_write_u32(writer, view->entries);
    hop_write_u8(writer, view->count);
    const hop_node_id *member = view->members;
    for (size_t i = 0; i < view->count; i++) {
        hop_write_u16(writer, view->sizes[i]);
        for (size_t j = 0; j < view->sizes[i]; j++)
            hop_write_u16(writer, *member++);
    }
}

bool hop_cluster_view_decode(hop_reader *reader, hop_cluster_view *view)
{
    hop_cluster_view_clear(view);
    view->head = hop_read_u16(reader);
    view->address = hop_read_address(reader);
    view->entries = hop_read_u32(reader);
    for (int left = hop_read_u8(reader); left > 0; left--) {
        size_t count = hop_read_u16(reader);
        if (!has_room(view, count))
            return false;
        hop_node_id *members = take_room(view, count);
        for (size_t j = 0; j < count; j++)
            members[j] = hop_read_u16(reader);
    }
    return !reader->failed;
}
