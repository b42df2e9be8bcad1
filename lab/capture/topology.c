/* Writes as a stream, since a tree of JSON for a large network would be many times the file. */
#include "lab/capture/topology.h"

#include "core/numeric.h"
#include "lab/results/array.h"
#include "lab/topology/netjson.h"

typedef struct {
    const hop_scenario *scenario;
    const json_t *result;
    hop_time end;
    hop_topology_link *links;
    size_t count, capacity;
} graph;

static bool add_link(graph *self, size_t from, size_t to, double snr_db, hop_error *error)
{
    hop_topology_link *links =
        hop_array_grow(self->links, self->count, &self->capacity, sizeof *links);
    if (!links)
        return hop_fail_memory(error);
    links[self->count++] = (hop_topology_link){.from = from, .to = to, .snr_db = snr_db};
    self->links = links;
    return true;
}

static bool is_on(const graph *self, size_t node)
{
    return hop_world_is_on(self->scenario->world, node, hop_later(self->end - 1, 0));
}

static bool add_true_links(graph *self, hop_error *error)
{
    const hop_world *world = self->scenario->world;
    hop_earshot *earshot = hop_earshot_create(world, error);
    bool good = earshot != NULL;
    for (size_t from = 0; good && from < self->scenario->flowgraph->node_count; from++) {
        hop_hearings heard = hop_earshot_find(earshot, from, self->end);
        for (size_t i = 0; good && i < heard.count; i++)
            if (is_on(self, from) && is_on(self, heard.items[i].to))
                good = add_link(self, from, heard.items[i].to, hop_to_db(heard.items[i].mean_snr),
                                error);
    }
    hop_earshot_destroy(earshot);
    return good;
}

static int place_of(const graph *self, const json_t *id)
{
    return hop_flowgraph_node_index(self->scenario->flowgraph, (hop_node_id)json_integer_value(id));
}

static bool add_measured_links(graph *self, hop_error *error)
{
    const json_t *links = json_object_get(self->result, "links");
    for (size_t i = 0; i < json_array_size(links); i++) {
        const json_t *link = json_array_get(links, i);
        int from = place_of(self, json_object_get(link, "from"));
        int to = place_of(self, json_object_get(link, "to"));
        double snr_db = json_number_value(json_object_get(link, "snr_db"));
        if (from >= 0 && to >= 0 && !add_link(self, (size_t)from, (size_t)to, snr_db, error))
            return false;
    }
    return true;
}

static int by_ends(const void *left, const void *right)
{
    const hop_topology_link *a = left, *b = right;
    if (a->from != b->from)
        return a->from < b->from ? -1 : 1;
    return (a->to > b->to) - (a->to < b->to);
}

/* A reader takes a link that is listed once to work both ways, so silence must be spelt out. */
static bool add_silent_directions(graph *self, hop_error *error)
{
    size_t heard = self->count;
    if (heard == 0)
        return true;
    qsort(self->links, heard, sizeof *self->links, by_ends);
    for (size_t i = 0; i < heard; i++) {
        hop_topology_link back = {.from = self->links[i].to, .to = self->links[i].from};
        if (!bsearch(&back, self->links, heard, sizeof back, by_ends) &&
            !add_link(self, back.from, back.to, -HOP_TOPOLOGY_SNR_LIMIT_DB, error))
            return false;
    }
    qsort(self->links, self->count, sizeof *self->links, by_ends);
    return true;
}

/* NULL for a node that another process gathers. */
static const json_t *state_of(const graph *self, size_t node)
{
    return json_array_get(json_object_get(self->result, "nodes"),
                          node - self->scenario->first_node);
}

static const char *word_for(bool truth)
{
    return truth ? "true" : "false";
}

static void write_node(FILE *out, const graph *self, size_t node)
{
    fprintf(out, "%s\n    {\"id\": \"%u\", \"properties\": {\"on\": %s, \"backbone\": %s",
            node ? "," : "", self->scenario->flowgraph->nodes[node].id, word_for(is_on(self, node)),
            word_for(json_is_true(json_object_get(state_of(self, node), "backbone"))));
    if (!self->scenario->on_air) {
        hop_position at = hop_world_position(self->scenario->world, node, self->end);
        fprintf(out, ", \"x\": %.2f, \"y\": %.2f", at.x, at.y);
    }
    fputs("}}", out);
}

static bool is_neighbour(const graph *self, const hop_topology_link *link)
{
    const json_t *ids = json_object_get(state_of(self, link->to), "neighbours");
    for (size_t i = 0; i < json_array_size(ids); i++)
        if (place_of(self, json_array_get(ids, i)) == (int)link->from)
            return true;
    return false;
}

static void write_link(FILE *out, const graph *self, const hop_topology_link *link)
{
    const hop_node_spec *nodes = self->scenario->flowgraph->nodes;
    double snr_db = HOP_CLAMP(link->snr_db, -HOP_TOPOLOGY_SNR_LIMIT_DB, HOP_TOPOLOGY_SNR_LIMIT_DB);
    fprintf(out,
            "%s\n    {\"source\": \"%u\", \"target\": \"%u\", \"cost\": %.4g, "
            "\"properties\": {\"snr_db\": %.2f, \"neighbours\": %s}}",
            link == self->links ? "" : ",", nodes[link->from].id, nodes[link->to].id,
            hop_netjson_cost(snr_db), snr_db, word_for(is_neighbour(self, link)));
}

static void write_graph(FILE *out, const graph *self)
{
    fputs("{\n"
          "  \"type\": \"NetworkGraph\",\n"
          "  \"protocol\": \"softhop\",\n"
          "  \"version\": \"" SOFTHOP_VERSION "\",\n"
          "  \"metric\": \"etx\",\n"
          "  \"nodes\": [",
          out);
    for (size_t node = 0; node < self->scenario->flowgraph->node_count; node++)
        write_node(out, self, node);
    fputs("\n  ],\n  \"links\": [", out);
    for (size_t i = 0; i < self->count; i++)
        write_link(out, self, &self->links[i]);
    fputs("\n  ]\n}\n", out);
}

bool hop_topology_write(FILE *out, const hop_scenario *scenario, const json_t *result, hop_time end,
                        hop_error *error)
{
    graph self = {.scenario = scenario, .result = result, .end = end};
    bool good =
        (scenario->on_air ? add_measured_links(&self, error) : add_true_links(&self, error)) &&
        add_silent_directions(&self, error);
    if (good)
        write_graph(out, &self);
    free(self.links);
    return good;
}
