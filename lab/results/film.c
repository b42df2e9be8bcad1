#include "lab/results/collection.h"

void hop_film_clear(hop_film *film)
{
    for (size_t i = 0; i < film->pose_count; i++)
        free(film->poses[i]);
    for (size_t i = 0; i < film->count; i++)
        json_decref(film->stills[i].text);
    free(film->poses);
    *film = (hop_film){0};
}

static json_t *still_text(const hop_collector *collector)
{
    json_t *still = hop_still_json(collector);
    char *text = still ? json_dumps(still, JSON_COMPACT | HOP_JSON_DIGITS) : NULL;
    json_t *string = text ? json_string_nocheck(text) : NULL;
    free(text);
    json_decref(still);
    return string;
}

static bool is_kept(const hop_collector *collector, hop_time time)
{
    hop_time interval = hop_glimpse_interval(collector->scene.flowgraph);
    return time % (interval << collector->film.doublings) == 0;
}

static void thin(hop_collector *collector)
{
    hop_film *film = &collector->film;
    film->doublings++;
    size_t kept = 0;
    for (size_t i = 0; i < film->count; i++) {
        struct hop_still still = film->stills[i];
        if (is_kept(collector, still.time)) {
            film->stills[kept++] = still;
            continue;
        }
        film->bytes -= json_string_length(still.text);
        json_decref(still.text);
    }
    film->count = kept;
}

static bool shoot(hop_collector *collector)
{
    hop_film *film = &collector->film;
    json_t *text = still_text(collector);
    if (!text)
        return false;
    film->stills[film->count++] = (struct hop_still){film->time, text};
    film->bytes += json_string_length(text);
    while (film->count > HOP_FILM_STILLS_MAX ||
           (film->count > 1 && film->bytes > HOP_FILM_BYTES_MAX))
        thin(collector);
    return true;
}

static bool begin(hop_film *film, size_t node_count)
{
    film->poses = calloc(node_count, sizeof(hop_pose *));
    film->pose_count = film->poses ? node_count : 0;
    return film->poses != NULL;
}

/* The first glimpse of a later time shows that those of the present are all in. */
hop_pose *hop_film_pose(hop_collector *collector, size_t node, hop_time time)
{
    hop_film *film = &collector->film;
    if (film->poses && time > film->time && is_kept(collector, film->time) && !shoot(collector))
        return NULL;
    if (!film->poses && !begin(film, collector->scene.flowgraph->node_count))
        return NULL;
    film->time = hop_later(film->time, time);
    if (!film->poses[node] && (film->poses[node] = malloc(sizeof(hop_pose))))
        film->poses[node]->net_time = film->poses[node]->mac_time = HOP_NEVER;
    return film->poses[node];
}

json_t *hop_film_json(const hop_collector *collector)
{
    const hop_film *film = &collector->film;
    json_t *times = json_array(), *stills = json_array();
    for (size_t i = 0; i < film->count; i++) {
        times = hop_json_append(times, hop_json_seconds(film->stills[i].time));
        stills = hop_json_append(stills, json_incref(film->stills[i].text));
    }
    return json_pack("{so so}", "times_s", hop_json_append(times, hop_json_seconds(film->time)),
                     "stills", hop_json_append(stills, still_text(collector)));
}
