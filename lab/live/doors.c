#include "lab/live/doors.h"

#include <stdlib.h>

#include "lab/door/app_door.h"
#include "lab/ip/ip_door.h"
#include "lab/node/net_stage.h"
#include "lab/position/position_door.h"

/* Waking for a block costs CPU time, so doors that have long been quiet are polled less often. */
#define QUIET_AFTER (5 * HOP_SECOND)
#define QUIET_INTERVAL (25 * HOP_MILLISECOND)

#define DOORS_MAX 4

static hop_door_opener *const openers[DOORS_MAX + 1] = {
    hop_app_door_open,
    hop_ip_door_open,
    hop_position_door_open,
    NULL,
};

struct hop_doors {
    hop_stage *stage;
    hop_door *open[DOORS_MAX + 1];  /* ends with NULL */
    size_t polled;                  /* the door whose requests these are */
    uint8_t joined[UINT16_MAX + 1]; /* by group, a bit for each door */
    hop_radio_news radio;
    hop_time now, busy_until;
};

static void on_notice(void *context, hop_time now, const hop_app_notice *notice)
{
    hop_doors *doors = context;
    uint16_t port = notice->id.stream.port;
    for (hop_door **door = doors->open; *door; door++) {
        if (port < (*door)->first_port || port > (*door)->last_port)
            continue;
        doors->busy_until = now + QUIET_AFTER; /* an answer is likely */
        (*door)->on_notice(*door, now, notice);
    }
}

static void on_restart(void *context, hop_time now)
{
    for (hop_door **door = ((hop_doors *)context)->open; *door; door++)
        if ((*door)->on_restart)
            (*door)->on_restart(*door, now);
}

static void on_event(void *context, hop_time now, const hop_event *event)
{
    for (hop_door **door = ((hop_doors *)context)->open; *door; door++)
        if ((*door)->on_event)
            (*door)->on_event(*door, now, event);
}

static void on_link(void *context, hop_time now, const hop_link *link)
{
    for (hop_door **door = ((hop_doors *)context)->open; *door; door++)
        if ((*door)->on_link)
            (*door)->on_link(*door, now, link);
}

hop_doors *hop_doors_open(const hop_live *live, size_t node, hop_stage *stage, hop_error *error)
{
    hop_doors *doors = calloc(1, sizeof *doors);
    if (!doors) {
        hop_fail_memory(error);
        return NULL;
    }
    doors->stage = stage;
    hop_door **place = doors->open;
    for (hop_door_opener *const *opener = openers; *opener; opener++) {
        if (!(*opener)(doors, live, node, place, error)) {
            *place = NULL;
            hop_doors_close(doors);
            return NULL;
        }
        place += *place != NULL;
    }
    hop_net_stage_watch(stage, (hop_net_watcher){doors, on_notice, on_restart, on_event, on_link});
    return doors;
}

void hop_doors_close(hop_doors *doors)
{
    if (!doors)
        return;
    hop_net_stage_watch(doors->stage, (hop_net_watcher){0});
    for (hop_door **door = doors->open; *door; door++)
        (*door)->close(*door);
    free(doors);
}

static bool post(void *context, const hop_message *message, hop_error *error)
{
    hop_doors *doors = context;
    if (message->kind != HOP_MESSAGE_SLOTS && message->kind != HOP_MESSAGE_COUNTERS) {
        hop_message_sink inbox = hop_stage_inbox(doors->stage);
        return inbox.post(inbox.context, message, error);
    }
    hop_reader body = hop_reader_on(message->body);
    if (message->kind == HOP_MESSAGE_SLOTS)
        return hop_slot_table_decode(&body, &doors->radio.slots) ||
               hop_message_fail(message, error);
    for (int i = 0; i < HOP_COUNTER_KINDS; i++)
        doors->radio.counters[i] = hop_read_u64(&body);
    return hop_reader_done(&body) || hop_message_fail(message, error);
}

hop_message_sink hop_doors_inbox(hop_doors *doors)
{
    return (hop_message_sink){post, doors};
}

void hop_doors_poll(hop_doors *doors, hop_span block)
{
    doors->now = hop_later(block.until, hop_net_stage_time(doors->stage));
    for (doors->polled = 0; doors->open[doors->polled]; doors->polled++) {
        hop_door *door = doors->open[doors->polled];
        if (door->poll(door, doors->now))
            doors->busy_until = doors->now + QUIET_AFTER;
    }
}

hop_time hop_doors_due(const hop_doors *doors)
{
    return doors->now + (doors->now < doors->busy_until ? 0 : QUIET_INTERVAL);
}

bool hop_doors_request(hop_doors *doors, const hop_app_request *request)
{
    uint8_t *joined = &doors->joined[request->to];
    if (request->kind == HOP_APP_JOIN)
        *joined |= (uint8_t)(1u << doors->polled);
    if (request->kind == HOP_APP_LEAVE)
        *joined &= (uint8_t) ~(1u << doors->polled);
    if (request->kind == HOP_APP_LEAVE && *joined)
        return hop_doors_net(doors) != NULL;
    return hop_net_stage_request(doors->stage, doors->now, request);
}

void hop_doors_fix(hop_doors *doors, hop_position at)
{
    hop_net_stage_fix(doors->stage, doors->now, at);
}

struct hop_predictor *hop_doors_predictor(hop_doors *doors)
{
    return hop_net_stage_predictor(doors->stage);
}

const hop_radio_news *hop_doors_radio(const hop_doors *doors)
{
    return &doors->radio;
}

const hop_net *hop_doors_net(const hop_doors *doors)
{
    return hop_net_stage_net(doors->stage);
}

void hop_doors_count(hop_doors *doors, hop_counter counter)
{
    hop_net_stage_count(doors->stage, counter);
}
