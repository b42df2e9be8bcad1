#include "lab/position/position_door.h"

#include <stdlib.h>

#include "hw/gpsd.h"
#include "lab/position/trie_file.h"

#define REDIAL_INTERVAL HOP_SECOND
#define SAVE_INTERVAL (60 * HOP_SECOND)

typedef struct {
    hop_door door;
    hop_doors *doors;
    hop_remark_sink remarks;
    hop_trie_map map;

    uint16_t port; /* 0 for no gpsd */
    hop_gpsd *gpsd;
    hop_time dial_at;
    bool said_absent;

    const char *path; /* NULL for no file */
    hop_predictor *predictor;
    hop_time save_at;
} position_door;

static void say(const position_door *self, const char *remark)
{
    self->remarks.say(self->remarks.context, remark);
}

/* gpsd may start after the node, or restart. Meanwhile the node works without a fix. */
static void dial(position_door *self, hop_time now)
{
    hop_error error;
    self->dial_at = now + REDIAL_INTERVAL;
    self->gpsd = hop_gpsd_open(self->port, &error);
    if (!self->gpsd && !self->said_absent) {
        hop_fail_in(&error, "working without a fix");
        say(self, error.message);
    }
    self->said_absent = !self->gpsd;
}

static void listen_to_gpsd(position_door *self)
{
    hop_location location;
    hop_gpsd_news news = hop_gpsd_poll(self->gpsd, &location.latitude, &location.longitude);
    if (news == HOP_GPSD_FIX) {
        hop_doors_fix(self->doors, hop_project(self->map.origin, location));
    } else if (news == HOP_GPSD_GONE) {
        hop_gpsd_close(self->gpsd);
        self->gpsd = NULL;
    }
}

static void save(const position_door *self)
{
    hop_error error;
    if (self->path && !hop_trie_file_save(self->path, self->map, self->predictor, &error))
        say(self, error.message);
}

static bool poll_position(hop_door *door, hop_time now)
{
    position_door *self = (position_door *)door;
    if (self->port && !self->gpsd && now >= self->dial_at)
        dial(self, now);
    if (self->gpsd)
        listen_to_gpsd(self);
    if (now >= self->save_at) {
        save(self);
        self->save_at = now + SAVE_INTERVAL;
    }
    return false; /* a fix calls for no answer */
}

static void close_door(hop_door *door)
{
    position_door *self = (position_door *)door;
    save(self);
    hop_gpsd_close(self->gpsd);
    free(self);
}

/* Saving at once finds out, while the user is watching, whether the file can be written. */
static bool load(position_door *self, hop_error *error)
{
    hop_error warning;
    if (!hop_trie_file_load(self->path, self->map, self->predictor, &warning, error))
        return false;
    if (warning.message[0])
        say(self, warning.message);
    return hop_trie_file_save(self->path, self->map, self->predictor, error);
}

bool hop_position_door_open(hop_doors *doors, const hop_live *live, size_t node, hop_door **door,
                            hop_error *error)
{
    const hop_flowgraph *flowgraph = live->scenario->flowgraph;
    const hop_node_spec *spec = &flowgraph->nodes[node];
    hop_predictor *predictor = hop_doors_predictor(doors);
    position_door made = {.door = {.first_port = 1, .poll = poll_position, .close = close_door},
                          .doors = doors,
                          .remarks = live->remarks,
                          .map = {flowgraph->network.grid, flowgraph->origin},
                          .port = hop_net_uses_positions(&flowgraph->network) ? spec->gpsd : 0,
                          .path = predictor ? spec->trie : NULL,
                          .predictor = predictor,
                          .save_at = SAVE_INTERVAL};
    *door = NULL;
    if (!made.port && !made.path)
        return true;
    if (made.path && !load(&made, error))
        return false;
    position_door *self = malloc(sizeof *self);
    if (!self)
        return hop_fail_memory(error);
    *self = made;
    *door = &self->door;
    return true;
}
