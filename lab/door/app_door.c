#include "lab/door/app_door.h"

#include <stdlib.h>

#include "core/random.h"
#include "hw/wall_clock.h"
#include "lab/door/serve.h"
#include "lab/door/status.h"

#define REQUESTS_PER_POLL 32
#define REVIEW_INTERVAL HOP_SECOND

/* How a link last stood, so that apps hear only of changes. */
typedef struct {
    hop_node_id neighbour;
    const char *word;
} known_link;

typedef struct {
    hop_door door;
    hop_apps apps;
    hop_time next_review;
    bool has_refusals;
    known_link links[HOP_NEIGHBOURS_MAX];
    size_t link_count;
} app_door;

static app_door *at_time(hop_door *door, hop_time now)
{
    app_door *self = (app_door *)door;
    self->apps.now = now;
    return self;
}

static void close_refused(hop_apps *apps)
{
    for (hop_app *app = apps->all; app < apps->all + HOP_APPS_MAX; app++)
        for (size_t i = 0; i < HOP_APP_CIRCUITS_MAX; i++)
            if (app->circuits[i].refused)
                hop_apps_close_circuit(apps, &app->circuits[i]);
}

static bool poll_apps(hop_door *door, hop_time now)
{
    app_door *self = at_time(door, now);
    if (self->has_refusals) {
        self->has_refusals = false;
        close_refused(&self->apps);
    }
    hop_app_message message;
    int served = 0;
    for (; served < REQUESTS_PER_POLL && hop_app_socket_receive(self->apps.socket, &message);
         served++)
        hop_apps_serve(&self->apps, &message);
    if (now >= self->next_review) {
        self->next_review = now + REVIEW_INTERVAL;
        hop_apps_review(&self->apps);
    }
    return served > 0;
}

static void refuse(app_door *self, hop_app *app, hop_app_circuit *circuit, const char *reason)
{
    if (circuit->refused)
        return;
    circuit->refused = self->has_refusals = true;
    hop_apps_tell(
        &self->apps, app,
        json_pack("{ss si ss}", "type", "refused", "circuit", circuit->stream, "reason", reason));
}

static json_t *member_verdict(const hop_app_notice *notice)
{
    bool refused = notice->kind == HOP_APP_MEMBER_REFUSED;
    return json_pack("{ss si si ss*}", "type", refused ? "member_refused" : "member_admitted",
                     "circuit", notice->id.stream.port, "member", notice->member, "reason",
                     refused ? hop_refusal_name(notice->refusal) : NULL);
}

static void on_notice(hop_door *door, hop_time now, const hop_app_notice *notice)
{
    app_door *self = at_time(door, now);
    if (notice->kind == HOP_APP_DELIVERED) {
        hop_apps_deliver(&self->apps, notice->id, notice->layers, NULL);
        return;
    }
    for (hop_app *app = self->apps.all; app < self->apps.all + HOP_APPS_MAX; app++) {
        hop_app_circuit *circuit = hop_app_find_circuit(app, notice->id.stream.port);
        if (circuit && notice->kind == HOP_APP_REFUSED)
            refuse(self, app, circuit, hop_refusal_name(notice->refusal));
        else if (circuit && notice->kind != HOP_APP_ADMITTED && notice->kind != HOP_APP_NARROWED)
            hop_apps_tell(&self->apps, app, member_verdict(notice));
        else if (circuit)
            hop_apps_tell(&self->apps, app,
                          json_pack("{ss si}", "type",
                                    notice->kind == HOP_APP_ADMITTED ? "admitted" : "narrowed",
                                    "circuit", circuit->stream));
    }
}

static void on_restart(hop_door *door, hop_time now)
{
    app_door *self = at_time(door, now);
    self->link_count = 0;
    self->next_review = now; /* which joins the groups again */
    for (hop_app *app = self->apps.all; app < self->apps.all + HOP_APPS_MAX; app++)
        for (size_t i = 0; i < HOP_APP_CIRCUITS_MAX; i++)
            if (app->circuits[i].stream)
                refuse(self, app, &app->circuits[i], "restart");
}

/* Takes over the event. */
static void announce(app_door *self, json_t *event)
{
    if (!event)
        return;
    json_object_set_new(event, "time_s", json_real(hop_to_seconds(self->apps.now)));
    hop_apps_publish(&self->apps, (hop_interest){HOP_INTEREST_EVENTS, 0}, event, NULL, NULL);
}

static void on_event(hop_door *door, hop_time now, const hop_event *event)
{
    app_door *self = at_time(door, now);
    if (event->kind == HOP_EVENT_DROPPED)
        self->apps.drops[event->drop]++;
    announce(self, hop_app_event(event));
}

/* Returns the word that the link had before, or NULL. */
static const char *note_link(app_door *self, const hop_link *link)
{
    size_t place = 0;
    while (place < self->link_count && self->links[place].neighbour != link->neighbour)
        place++;
    const char *before = place < self->link_count ? self->links[place].word : NULL;
    if (before)
        self->links[place] = self->links[--self->link_count];
    if (link->state != HOP_LINK_GONE && self->link_count < HOP_NEIGHBOURS_MAX)
        self->links[self->link_count++] = (known_link){link->neighbour, hop_link_word(link)};
    return before;
}

static void on_link(hop_door *door, hop_time now, const hop_link *link)
{
    app_door *self = at_time(door, now);
    if (note_link(self, link) != hop_link_word(link))
        announce(self, json_pack("{ss si ss}", "type", "link", "neighbour", link->neighbour,
                                 "state", hop_link_word(link)));
}

static void close_door(hop_door *door)
{
    hop_app_socket_close(((app_door *)door)->apps.socket);
    free(door);
}

bool hop_app_door_open(hop_doors *doors, const hop_live *live, size_t node, hop_door **door,
                       hop_error *error)
{
    app_door *self = calloc(1, sizeof *self);
    if (!self)
        return hop_fail_memory(error);
    self->door = (hop_door){.first_port = HOP_APP_DOOR_FIRST_PORT,
                            .last_port = HOP_APP_DOOR_LAST_PORT,
                            .poll = poll_apps,
                            .on_notice = on_notice,
                            .on_restart = on_restart,
                            .on_event = on_event,
                            .on_link = on_link,
                            .close = close_door};
    hop_apps *apps = &self->apps;
    apps->doors = doors;
    apps->id = live->scenario->flowgraph->nodes[node].id;
    apps->node_count = live->scenario->flowgraph->node_count;
    /* Packets on the streams of an earlier process would be taken for duplicates. */
    apps->serial = (uint16_t)(hop_hash(0, (uint64_t)hop_wall_time()) % HOP_APP_STREAMS);

    char name[16], address[HOP_PIPE_ADDRESS_MAX];
    snprintf(name, sizeof name, HOP_APP_SOCKET_NAME, apps->id);
    hop_pipe_folder_address(live->folder, name, address);
    apps->socket =
        hop_app_socket_open(address, &live->scenario->flowgraph->nodes[node].apps, error);
    if (!apps->socket) {
        free(self);
        return false;
    }
    *door = &self->door;
    return true;
}
