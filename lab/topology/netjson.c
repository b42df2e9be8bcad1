/* Numbers a graph's nodes in file order, and turns its links' costs into SNRs. */
#include "lab/topology/netjson.h"

#include <ctype.h>
#include <jansson.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lab/text/quantity.h"
#include "lab/text/text_file.h"

/* A perfect link carries every mode; ETX 10 still carries QPSK well; OLSR's 4096 is silence. */
#define PERFECT_SNR_DB 25
#define DB_PER_DECADE 15

typedef struct {
    json_t *numbers; /* from each label to its node's number */
    bool is_etx;
    hop_topology *topology;
    hop_error *error;
} graph_reader;

typedef struct {
    char text[32];
} numeral;

/* An id should be a string, but some tools write whole numbers. NULL for anything else. */
static const char *label_of(const json_t *id, numeral *room)
{
    if (!json_is_number(id))
        return json_string_value(id);
    snprintf(room->text, sizeof room->text, "%.17g", json_number_value(id));
    return room->text;
}

static bool add_label(graph_reader *reader, const char *label, size_t node)
{
    return json_object_set_new(reader->numbers, label, json_integer((json_int_t)node)) == 0 ||
           hop_fail_memory(reader->error);
}

static bool read_id(graph_reader *reader, const json_t *node, size_t index)
{
    numeral room;
    const char *label = label_of(json_object_get(node, "id"), &room);
    if (!label)
        return hop_fail(reader->error, HOP_BAD_INPUT, "expected an \"id\"");
    const json_t *earlier = json_object_get(reader->numbers, label);
    if (earlier)
        return hop_fail(reader->error, HOP_BAD_INPUT, "duplicate id: nodes[%lld] is \"%.60s\" too",
                        json_integer_value(earlier), label);
    return add_label(reader, label, index);
}

/* A link may name a node by any of its interfaces, unless that is another node's id. */
static bool read_addresses(graph_reader *reader, const json_t *node, size_t index)
{
    const json_t *addresses = json_object_get(node, "local_addresses");
    for (size_t i = 0; i < json_array_size(addresses); i++) {
        const char *label = json_string_value(json_array_get(addresses, i));
        if (label && !json_object_get(reader->numbers, label) && !add_label(reader, label, index))
            return false;
    }
    return true;
}

static bool read_end(graph_reader *reader, const json_t *link, const char *key, size_t *node)
{
    numeral room;
    const char *label = label_of(json_object_get(link, key), &room);
    if (!label)
        return hop_fail(reader->error, HOP_BAD_INPUT, "expected a node's id as \"%s\"", key);
    const json_t *number = json_object_get(reader->numbers, label);
    *node = (size_t)json_integer_value(number);
    return number || hop_fail(reader->error, HOP_BAD_INPUT,
                              "its %s \"%.60s\" is not in \"nodes\"; add the node, or remove the "
                              "link",
                              key, label);
}

static bool read_snr(graph_reader *reader, const json_t *cost, double *snr_db)
{
    double etx = 1;
    *snr_db = PERFECT_SNR_DB;
    if (!reader->is_etx || !cost || json_is_null(cost))
        return true;
    if (!json_is_string(cost))
        etx = json_is_number(cost) ? json_number_value(cost) : -1;
    else if (!hop_quantity_parse(json_string_value(cost), HOP_UNIT_NONE, &etx, reader->error))
        return hop_fail_in(reader->error, "cost \"%.40s\"", json_string_value(cost));
    if (etx < 0)
        return hop_fail(reader->error, HOP_BAD_INPUT, "expected a number from 0 as \"cost\"");
    *snr_db -= DB_PER_DECADE * log10(fmin(fmax(etx, 1), 1e15));
    return true;
}

double hop_netjson_cost(double snr_db)
{
    return fmax(pow(10, (PERFECT_SNR_DB - snr_db) / DB_PER_DECADE), 1);
}

/* A link that states its SNR overrules its cost. */
static bool read_stated_snr(graph_reader *reader, const json_t *link, double *snr_db)
{
    const json_t *stated = json_object_get(json_object_get(link, "properties"), "snr_db");
    if (!stated || json_is_null(stated))
        return true;
    *snr_db = json_number_value(stated);
    return (json_is_number(stated) && fabs(*snr_db) <= HOP_TOPOLOGY_SNR_LIMIT_DB) ||
           hop_fail(reader->error, HOP_BAD_INPUT, "expected a number from %g to %g as \"snr_db\"",
                    -HOP_TOPOLOGY_SNR_LIMIT_DB, HOP_TOPOLOGY_SNR_LIMIT_DB);
}

static bool read_link(graph_reader *reader, const json_t *item, size_t index)
{
    (void)index;
    hop_topology *topology = reader->topology;
    hop_topology_link link = {0};
    if (!read_end(reader, item, "source", &link.from) ||
        !read_end(reader, item, "target", &link.to) ||
        !read_snr(reader, json_object_get(item, "cost"), &link.snr_db) ||
        !read_stated_snr(reader, item, &link.snr_db))
        return false;
    if (link.from == link.to)
        return true;
    topology->links[topology->link_count++] = link;
    topology->links[topology->link_count++] =
        (hop_topology_link){link.to, link.from, link.snr_db, .implied = true};
    return true;
}

static bool read_each(graph_reader *reader, const json_t *graph, const char *key,
                      bool (*read)(graph_reader *, const json_t *, size_t))
{
    const json_t *list = json_object_get(graph, key);
    if (!json_is_array(list))
        return hop_fail(reader->error, HOP_BAD_INPUT, "expected a list as \"%s\"", key);
    for (size_t i = 0; i < json_array_size(list); i++)
        if (!read(reader, json_array_get(list, i), i))
            return hop_fail_in(reader->error, "%s[%zu]", key, i);
    return true;
}

/* Within one direction: what the file lists before what it implies, and then the strongest. */
static int compare_links(const void *left, const void *right)
{
    const hop_topology_link *a = left, *b = right;
    if (a->from != b->from)
        return a->from < b->from ? -1 : 1;
    if (a->to != b->to)
        return a->to < b->to ? -1 : 1;
    if (a->implied != b->implied)
        return a->implied - b->implied;
    return (a->snr_db < b->snr_db) - (a->snr_db > b->snr_db);
}

static void drop_repeats(hop_topology *topology)
{
    hop_topology_link *links = topology->links;
    qsort(links, topology->link_count, sizeof *links, compare_links);
    size_t kept = 0;
    for (size_t i = 0; i < topology->link_count; i++)
        if (!kept || links[i].from != links[kept - 1].from || links[i].to != links[kept - 1].to)
            links[kept++] = links[i];
    topology->link_count = kept;
}

static bool read_graph(hop_topology *topology, const json_t *graph, hop_error *error)
{
    const char *metric = json_string_value(json_object_get(graph, "metric"));
    topology->node_count = json_array_size(json_object_get(graph, "nodes"));
    if (!topology->node_count)
        return hop_fail(error, HOP_BAD_INPUT, "expected a NetJSON NetworkGraph with \"nodes\"");
    topology->links =
        calloc(2 * json_array_size(json_object_get(graph, "links")) + 1, sizeof *topology->links);
    graph_reader reader = {json_object(), !metric || !metric[0] || strcasestr(metric, "etx"),
                           topology, error};
    bool good = reader.numbers && topology->links
                    ? read_each(&reader, graph, "nodes", read_id) &&
                          read_each(&reader, graph, "nodes", read_addresses) &&
                          read_each(&reader, graph, "links", read_link)
                    : hop_fail_memory(error);
    if (good && topology->links)
        drop_repeats(topology);
    json_decref(reader.numbers);
    return good;
}

static bool has_type(const json_t *object, const char *expected)
{
    const char *type = json_string_value(json_object_get(object, "type"));
    return type && strcasecmp(type, expected) == 0;
}

static bool read_root(hop_topology *topology, const json_t *root, hop_error *error)
{
    if (!has_type(root, "NetworkCollection"))
        return read_graph(topology, root, error);
    const json_t *collection = json_object_get(root, "collection"), *graph = NULL;
    size_t graphs = 0;
    for (size_t i = 0; i < json_array_size(collection); i++) {
        if (has_type(json_array_get(collection, i), "NetworkGraph")) {
            graph = json_array_get(collection, i);
            graphs++;
        }
    }
    if (graphs != 1)
        return hop_fail(error, HOP_BAD_INPUT,
                        "the collection holds %zu NetworkGraphs; save the one to use by itself",
                        graphs);
    return read_graph(topology, graph, error);
}

static const char *remark_on(const json_error_t *fault, const char *text)
{
    if (json_error_code(fault) == json_error_premature_end_of_input)
        return "; the file is cut short";
    const char *at = text + fault->position;
    while (at > text && isdigit((unsigned char)at[-1]))
        at--;
    if (at > text + 1 && at[-1] == ',' && isdigit((unsigned char)at[-2]))
        return "; write a decimal comma as a point";
    return "";
}

bool hop_netjson_read(hop_topology *topology, const char *path, hop_error *error)
{
    *topology = (hop_topology){0};
    char *text = hop_text_read(path, HOP_TOPOLOGY_BYTES_MAX, error);
    if (!text)
        return false;
    json_error_t fault;
    json_t *root = json_loads(text, JSON_REJECT_DUPLICATES, &fault);
    bool good = root ? read_root(topology, root, error) || hop_fail_in(error, "%s", path)
                     : hop_fail(error, HOP_BAD_INPUT, "%s:%d: expected NetJSON: %s%s", path,
                                fault.line, fault.text, remark_on(&fault, text));
    json_decref(root);
    free(text);
    return good;
}
