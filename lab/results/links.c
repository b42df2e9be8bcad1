/* A table of links, each made when it is first heard or tried. */
#include "lab/results/links.h"

#include "lab/results/hash.h"
#include "lab/results/series.h"

#define TRIES_MAX 16
#define SERIES_MAX 256
#define SMALL_NETWORK 16      /* nodes, all of whose links fit in SERIES_MAX */
#define FADE_PAUSE HOP_SECOND /* lost extra layers further apart belong to different fades */

typedef struct {
    hop_bit_total base, extra;
} layer_errors;

typedef struct {
    UT_hash_handle hh; /* beside the key, so that a look-up touches one line of cache */
    uint32_t key;
    hop_node_id from, to;
    uint64_t bursts, extras_lost, tries;
    double snr_sum_db;
    layer_errors errors;
    hop_link_marks marks;
    hop_time first_loss, last_loss; /* of the latest run of lost extra layers */
    hop_time unheard[TRIES_MAX];    /* the tries since the last heard: the first, and the latest */
    size_t unheard_count;
    hop_series *snr_db; /* may be NULL */
} link_record;

struct hop_links {
    link_record *table;
    size_t series_count;
    bool small;
    layer_errors errors;
};

static const hop_link_marks NO_MARKS = {HOP_NEVER, HOP_NEVER, HOP_NEVER, HOP_NEVER};

hop_links *hop_links_create(const hop_flowgraph *flowgraph)
{
    hop_links *links = calloc(1, sizeof *links);
    if (links)
        links->small = flowgraph->node_count <= SMALL_NETWORK;
    return links;
}

void hop_links_destroy(hop_links *links)
{
    if (!links)
        return;
    link_record *link = links->table;
    HASH_CLEAR(hh, links->table);
    for (link_record *next; link; link = next) {
        next = link->hh.next;
        free(link->snr_db);
        free(link);
    }
    free(links);
}

static uint32_t key_of(hop_node_id from, hop_node_id to)
{
    return (uint32_t)from << 16 | to;
}

static link_record *find(const hop_links *links, uint32_t key)
{
    link_record *link;
    HASH_FIND(hh, links->table, &key, sizeof key, link);
    return link;
}

static link_record *find_or_add(hop_links *links, hop_node_id from, hop_node_id to)
{
    link_record *link = find(links, key_of(from, to));
    if (link)
        return link;
    link = malloc(sizeof *link);
    if (!link)
        return NULL;
    *link = (link_record){.key = key_of(from, to),
                          .from = from,
                          .to = to,
                          .marks = NO_MARKS,
                          .first_loss = HOP_NEVER,
                          .last_loss = INT64_MIN};
    HASH_ADD(hh, links->table, key, sizeof link->key, link);
    if (HOP_HASH_ADDED(link))
        return link;
    free(link);
    return NULL;
}

static void add_errors(layer_errors *total, const hop_burst_summary *burst)
{
    total->base.bits += burst->base_count.bits;
    total->base.errors += burst->base_count.errors;
    total->extra.bits += burst->extra_count.bits;
    total->extra.errors += burst->extra_count.errors;
}

static void forget_tries(link_record *link, size_t first, size_t count)
{
    link->unheard_count -= count;
    memmove(link->unheard + first, link->unheard + first + count,
            (link->unheard_count - first) * sizeof *link->unheard);
}

static void note_heard(link_record *link, hop_time sent)
{
    link->marks.last_heard = sent;
    for (size_t i = 0; i < link->unheard_count; i++)
        if (link->unheard[i] == sent) {
            forget_tries(link, 0, i + 1);
            return;
        }
}

static void note_lost_extra(link_record *link, hop_time start)
{
    link->extras_lost++;
    if (link->last_loss < start - FADE_PAUSE)
        link->first_loss = start;
    link->last_loss = start;
    if (link->marks.warning != HOP_NEVER && link->marks.first_lost_extra == HOP_NEVER)
        link->marks.first_lost_extra = start;
}

static bool note_snr(hop_links *links, link_record *link, const hop_burst_summary *burst)
{
    link->bursts++;
    link->snr_sum_db += burst->snr_db;
    if (!link->snr_db && (links->small || link->tries) && links->series_count < SERIES_MAX) {
        link->snr_db = calloc(1, sizeof *link->snr_db);
        if (!link->snr_db)
            return false;
        links->series_count++;
    }
    if (link->snr_db)
        hop_series_add(link->snr_db, burst->start, burst->snr_db);
    return true;
}

bool hop_links_on_heard(hop_links *links, const hop_event *event, hop_time sent)
{
    add_errors(&links->errors, &event->burst);
    if (event->peer == HOP_NOBODY)
        return true;
    link_record *link = find_or_add(links, event->peer, event->node);
    if (!link)
        return false;
    add_errors(&link->errors, &event->burst);
    note_heard(link, sent);
    if (event->burst.had_extra && !event->burst.extra_passed)
        note_lost_extra(link, event->burst.start);
    return note_snr(links, link, &event->burst);
}

bool hop_links_on_try(hop_links *links, const hop_event *event)
{
    link_record *link = find_or_add(links, event->node, event->peer);
    if (!link)
        return false;
    link->tries++;
    if (link->unheard_count && link->unheard[link->unheard_count - 1] == event->burst.start)
        return true; /* another packet in the same burst */
    if (link->unheard_count == TRIES_MAX)
        forget_tries(link, 1, 1);
    link->unheard[link->unheard_count++] = event->burst.start;
    return true;
}

bool hop_links_on_weak(hop_links *links, const hop_event *event)
{
    link_record *link = find_or_add(links, event->peer, event->node);
    if (!link)
        return false;
    bool losing = link->last_loss >= event->burst.start - FADE_PAUSE;
    link->marks.warning = event->burst.start;
    link->marks.first_lost_extra = losing ? link->first_loss : HOP_NEVER;
    return true;
}

hop_link_marks hop_links_marks(const hop_links *links, hop_node_id from, hop_node_id to)
{
    const link_record *link = find(links, key_of(from, to));
    if (!link)
        return NO_MARKS;
    hop_link_marks marks = link->marks;
    marks.first_unheard_try = link->unheard_count ? link->unheard[0] : HOP_NEVER;
    return marks;
}

static int by_key(const link_record *a, const link_record *b)
{
    return (a->key > b->key) - (a->key < b->key);
}

void hop_links_finish(hop_links *links)
{
    HASH_SORT(links->table, by_key);
}

static json_t *errors_json(layer_errors errors)
{
    return json_pack("{so so}", "base", hop_json_error_rate(errors.base), "extra",
                     hop_json_error_rate(errors.extra));
}

static json_t *link_json(const link_record *link)
{
    double snr_db = link->bursts ? link->snr_sum_db / (double)link->bursts : NAN;
    json_t *json = json_pack("{si si}", "from", link->from, "to", link->to);
    json = hop_json_set(json, "packet_tries", hop_json_count(link->tries));
    json = hop_json_set(json, "bursts_heard", hop_json_count(link->bursts));
    json = hop_json_set(json, "extra_layers_lost", hop_json_count(link->extras_lost));
    json = hop_json_set(json, "snr_db", hop_json_rounded(snr_db, 1));
    return hop_json_set(json, "ber", errors_json(link->errors));
}

json_t *hop_links_json(const hop_links *links, bool with_idle)
{
    json_t *list = json_array();
    for (const link_record *link = links->table; link; link = link->hh.next)
        if (with_idle || link->tries)
            list = hop_json_append(list, link_json(link));
    return list;
}

json_t *hop_links_ber_json(const hop_links *links)
{
    return errors_json(links->errors);
}

json_t *hop_links_timeline_json(const hop_links *links, hop_time end)
{
    json_t *list = json_array();
    for (const link_record *link = links->table; link; link = link->hh.next)
        if (link->snr_db)
            list = hop_json_append(
                list, json_pack("{si si so}", "from", link->from, "to", link->to, "snr_db",
                                hop_series_json(link->snr_db, HOP_SERIES_MEAN, end)));
    return list;
}
