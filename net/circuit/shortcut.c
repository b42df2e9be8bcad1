#include "net/circuit/shortcut.h"

#include "net/circuit/search.h"

/* Going straight to a node further on gives slots back and takes none, so a weak link will do. */
static bool find_straight_way(const hop_circuit *circuit, hop_circuit_fault *stretch)
{
    const hop_path *path = &circuit->path;
    for (int place = path->length - 1; place > hop_path_find(path, circuit->out); place--) {
        const hop_neighbour *ahead =
            hop_neighbours_usable(&circuit->node->neighbours, path->nodes[place]);
        if (ahead && hop_neighbour_quality(ahead) > HOP_QUALITY_TAKEN_IN_CROWD) {
            stretch->floor = HOP_QUALITY_TAKEN_IN_CROWD;
            stretch->beyond = hop_path_after(path, path->nodes[place - 1]);
            return true;
        }
    }
    return false;
}

/* Where there is room, only a route that has grown is shortened, and over strong links alone. */
static bool find_stretch(const hop_circuit *circuit, hop_circuit_fault *stretch)
{
    /* Relays in a crowd are slow to pass on a call's first packets, and lose them if cut out. */
    if (hop_node_is_crowded(circuit->node))
        return !hop_node_within(circuit->node, circuit->opened, HOP_FRAMES_BACKLOG) &&
               find_straight_way(circuit, stretch);
    stretch->floor = HOP_QUALITY_MAX + 1;
    stretch->beyond = hop_path_after(&circuit->path, circuit->out);
    return circuit->path.length >
               circuit->least_length + circuit->node->settings.circuits.stretch &&
           stretch->beyond.length > 0;
}

void hop_shortcut_review(hop_circuit *circuit)
{
    hop_node *node = circuit->node;
    hop_circuit_fault stretch = {.node = node->id};
    if (node->now < circuit->shorten_at || !circuit->reserved || circuit->search.active ||
        circuit->retiring != HOP_NOBODY || !find_stretch(circuit, &stretch))
        return;
    circuit->shorten_at =
        node->now + hop_random_jitter(&node->random, HOP_FRAMES_SHORTCUT * node->frame);
    hop_search_shorten(circuit, &stretch);
}
