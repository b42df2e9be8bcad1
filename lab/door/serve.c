#include "lab/door/serve.h"

#include <string.h>

#include "lab/door/request.h"
#include "lab/door/status.h"

#define BASE_BYTES_MAX (HOP_PAYLOAD_MAX - HOP_APP_LABEL_BYTES)
#define GROUP_MAX 49999
#define DELAY_MS_MAX 60000
#define RATE_MIN 0.01
#define RATE_MAX 10000.0

/* One request being served. */
typedef struct {
    hop_apps *apps;
    hop_app *app; /* NULL for a stranger that asks for nothing lasting */
    const hop_app_message *message;
    hop_app_reading reading;
    bool adds; /* an interest, rather than dropping it */
} errand;

/* Takes over `fields`. */
static void reply(errand *self, const char *type, json_t *fields)
{
    json_t *id = json_object_get(self->reading.header, "id");
    json_t *header = json_pack("{ss sO*}", "type", type, "id", id);
    json_object_update(header, fields);
    json_decref(fields);
    if (self->app) {
        hop_apps_tell(self->apps, self->app, header);
        return;
    }
    hop_app_socket_send(self->apps->socket, &self->message->peer, header, NULL);
    json_decref(header);
}

static bool may_go_on(errand *self)
{
    if (!hop_doors_net(self->apps->doors))
        hop_app_refuse(&self->reading, "off", "node %u is switched off", self->apps->id);
    return !self->reading.code;
}

static hop_app_circuit *read_circuit(errand *self)
{
    uint16_t stream = hop_app_read_whole(&self->reading, "circuit", 1, UINT16_MAX);
    hop_app_circuit *circuit = stream ? hop_app_find_circuit(self->app, stream) : NULL;
    if (circuit && !circuit->refused)
        return circuit;
    hop_app_refuse(&self->reading, "no_circuit", "this connection has no circuit %u; open one",
                   stream);
    return NULL;
}

static hop_demand read_demand(hop_app_reading *reading)
{
    hop_demand demand = {.rate = (float)hop_app_read_number(reading, "rate", RATE_MIN, RATE_MAX)};
    demand.base_bytes = hop_app_read_whole(reading, "bytes", 0, BASE_BYTES_MAX);
    if (json_object_get(reading->header, "extra_bytes"))
        demand.extra_bytes = hop_app_read_whole(reading, "extra_bytes", 0, HOP_PAYLOAD_MAX);
    if (json_object_get(reading->header, "max_delay_ms"))
        demand.max_delay_ms = hop_app_read_whole(reading, "max_delay_ms", 1, DELAY_MS_MAX);
    if (json_object_get(reading->header, "priority"))
        demand.priority = (uint8_t)hop_app_read_whole(reading, "priority", 0, HOP_PRIORITY_MAX);
    return demand;
}

static hop_call_form read_form(hop_app_reading *reading)
{
    hop_call_form form = {.paths = 1};
    if (json_object_get(reading->header, "spread")) {
        form.spread = (hop_spread)hop_app_read_choice(reading, "spread", hop_spread_name,
                                                      "standby, duplicate or stripe");
        form.paths = 2;
    }
    if (json_object_get(reading->header, "paths"))
        form.paths = (uint8_t)hop_app_read_whole(reading, "paths", 1, HOP_PATHS_MAX);
    if (json_object_get(reading->header, "two_way"))
        form.two_way = hop_app_read_flag(reading, "two_way");
    if (json_object_get(reading->header, "answers"))
        form.answers = hop_app_read_whole(reading, "answers", HOP_APP_FIRST_CIRCUIT,
                                          HOP_APP_FIRST_DATAGRAMS - 1);
    return form;
}

/* Here and below the reply goes first, since the network layer may answer at once. */
static void begin_call(errand *self, hop_app_request request, uint16_t port)
{
    hop_app_circuit *circuit = hop_app_find_circuit(self->app, 0);
    if (!circuit)
        hop_app_refuse(&self->reading, "limit", "a connection may have %d circuits; close one",
                       HOP_APP_CIRCUITS_MAX);
    if (!circuit || !may_go_on(self))
        return;
    request.port = HOP_APP_FIRST_CIRCUIT + hop_apps_next_serial(self->apps);
    *circuit =
        (hop_app_circuit){.stream = request.port,
                          .port = port,
                          .demand = request.demand,
                          .hosts = request.kind == HOP_APP_HOST,
                          .is_mute = request.kind == HOP_APP_ENTER && request.demand.rate == 0};
    reply(self, "ok", json_pack("{si}", "circuit", request.port));
    request.demand.base_bytes += HOP_APP_LABEL_BYTES;
    hop_doors_request(self->apps->doors, &request);
}

static void open_circuit(errand *self)
{
    hop_node_id to = hop_app_read_whole(&self->reading, "to", 0, HOP_NODE_MAX);
    uint16_t port = hop_app_read_whole(&self->reading, "port", 0, UINT16_MAX);
    hop_demand demand = read_demand(&self->reading);
    hop_call_form form = read_form(&self->reading);
    if (json_object_get(self->reading.header, "min_rate"))
        demand.min_rate =
            (float)hop_app_read_number(&self->reading, "min_rate", RATE_MIN, RATE_MAX);
    begin_call(self, (hop_app_request){HOP_APP_OPEN, .to = to, .demand = demand, .form = form},
               port);
}

static hop_direction read_direction(hop_app_reading *reading)
{
    if (!json_object_get(reading->header, "direction"))
        return HOP_DIRECTION_DOWN;
    return (hop_direction)hop_app_read_choice(reading, "direction", hop_direction_name,
                                              "down, up, both or none");
}

static void host_call(errand *self)
{
    uint16_t group = hop_app_read_whole(&self->reading, "group", 0, GROUP_MAX);
    uint16_t port = hop_app_read_whole(&self->reading, "port", 0, UINT16_MAX);
    hop_demand demand = read_demand(&self->reading);
    begin_call(self, (hop_app_request){HOP_APP_HOST, .to = group, .demand = demand}, port);
}

static void enter_call(errand *self)
{
    hop_app_request request = {HOP_APP_ENTER,
                               .to = hop_app_read_whole(&self->reading, "group", 0, GROUP_MAX)};
    request.direction = read_direction(&self->reading);
    uint16_t port = 0;
    if (request.direction != HOP_DIRECTION_DOWN) {
        port = hop_app_read_whole(&self->reading, "port", 0, UINT16_MAX);
        request.demand = read_demand(&self->reading);
    }
    begin_call(self, request, port);
}

static void name_target(errand *self)
{
    hop_app_circuit *circuit = read_circuit(self);
    hop_node_id to = hop_app_read_whole(&self->reading, "to", 0, HOP_NODE_MAX);
    hop_direction direction = read_direction(&self->reading);
    if (circuit && !circuit->hosts)
        hop_app_refuse(&self->reading, "bad_request", "only a circuit from \"host\" has targets");
    if (!circuit || !may_go_on(self))
        return;
    reply(self, "ok", NULL);
    hop_doors_request(self->apps->doors, &(hop_app_request){HOP_APP_NAME, circuit->stream, .to = to,
                                                            .direction = direction});
}

static void close_circuit(errand *self)
{
    hop_app_circuit *circuit = read_circuit(self);
    if (!circuit)
        return;
    reply(self, "ok", NULL);
    hop_apps_close_circuit(self->apps, circuit);
}

static void offer(errand *self, hop_app_request request, uint16_t label, uint16_t *sequence)
{
    hop_layers layers = self->message->layers;
    hop_demand most = request.kind == HOP_APP_SEND ? request.demand
                                                   : (hop_demand){.base_bytes = BASE_BYTES_MAX,
                                                                  .extra_bytes = HOP_PAYLOAD_MAX};
    if (layers.base.size > most.base_bytes || layers.extra.size > most.extra_bytes)
        hop_app_refuse(&self->reading, "too_big",
                       "layers of %zu and %zu bytes, where the most is %u and %u", layers.base.size,
                       layers.extra.size, most.base_bytes, most.extra_bytes);
    if (!may_go_on(self))
        return;
    uint8_t buffer[HOP_PAYLOAD_MAX];
    hop_writer base = hop_writer_on(buffer, sizeof buffer);
    hop_write_u16(&base, label);
    hop_write_bytes(&base, layers.base);
    request.layers = (hop_layers){hop_written(&base), layers.extra};
    request.sequence = (*sequence)++;
    reply(self, "ok", json_pack("{si si}", "stream", request.port, "sequence", request.sequence));

    hop_packet_id id = {{self->apps->id, request.port}, request.sequence};
    bool stays = request.kind == HOP_APP_DATAGRAM && request.to == self->apps->id;
    if (stays || request.kind == HOP_APP_MULTICAST)
        hop_apps_deliver(self->apps, id, request.layers, stays ? NULL : self->app);
    if (!stays)
        hop_doors_request(self->apps->doors, &request);
}

static void send_on_circuit(errand *self)
{
    hop_app_circuit *circuit = read_circuit(self);
    if (circuit && circuit->is_mute)
        hop_app_refuse(&self->reading, "bad_request",
                       "this member only receives; enter with \"direction\": \"both\"");
    else if (circuit)
        offer(self, (hop_app_request){HOP_APP_SEND, circuit->stream, .demand = circuit->demand},
              circuit->port, &circuit->sequence);
}

static void send_datagram(errand *self)
{
    hop_app_request request = {HOP_APP_DATAGRAM, HOP_APP_FIRST_DATAGRAMS + self->app->serial,
                               .to = hop_app_read_whole(&self->reading, "to", 0, HOP_NODE_MAX)};
    offer(self, request, hop_app_read_whole(&self->reading, "port", 0, UINT16_MAX),
          &self->app->datagram_sequence);
}

static void send_multicast(errand *self)
{
    hop_app_request request = {HOP_APP_MULTICAST, HOP_APP_FIRST_MULTICASTS + self->app->serial,
                               .to = hop_app_read_whole(&self->reading, "group", 0, GROUP_MAX)};
    offer(self, request, request.to, &self->app->multicast_sequence);
}

static void change_interest(errand *self, hop_interest_kind kind, uint16_t number)
{
    if (self->reading.code)
        return;
    if (!self->adds)
        hop_apps_drop_interest(self->apps, self->app, (hop_interest){kind, number});
    if (!self->adds || hop_apps_add_interest(self->apps, self->app, (hop_interest){kind, number}))
        reply(self, "ok", NULL);
    else
        hop_app_refuse(&self->reading, "limit", "a connection may have %d ports and groups",
                       HOP_APP_INTERESTS_MAX);
}

static void change_port(errand *self)
{
    change_interest(self, HOP_INTEREST_PORT,
                    hop_app_read_whole(&self->reading, "port", 0, UINT16_MAX));
}

static void change_group(errand *self)
{
    change_interest(self, HOP_INTEREST_GROUP,
                    hop_app_read_whole(&self->reading, "group", 0, GROUP_MAX));
}

static void change_following(errand *self)
{
    change_interest(self, HOP_INTEREST_EVENTS, 0);
}

static void give_status(errand *self)
{
    json_t *status = hop_apps_status(self->apps);
    if (status)
        reply(self, "ok", status);
    else
        hop_app_refuse(&self->reading, "limit", "the node is out of memory");
}

typedef struct {
    const char *type;
    void (*serve)(errand *self); /* it replies, or refuses */
    const char *keys[13];
    bool carries_layers, adds, is_for_strangers;
} request_row;

static const request_row rows[] = {
    {"open", open_circuit,
     .keys = {"to", "port", "rate", "bytes", "extra_bytes", "max_delay_ms", "paths", "spread",
              "two_way", "answers", "priority", "min_rate"}},
    {"host", host_call, .keys = {"group", "port", "rate", "bytes", "extra_bytes", "priority"}},
    {"name", name_target, .keys = {"circuit", "to", "direction"}},
    {"enter", enter_call,
     .keys = {"group", "direction", "port", "rate", "bytes", "extra_bytes", "priority"}},
    {"send", send_on_circuit, {"circuit"}, .carries_layers = true},
    {"close", close_circuit, .keys = {"circuit"}},
    {"datagram", send_datagram, {"to", "port"}, .carries_layers = true},
    {"multicast", send_multicast, {"group"}, .carries_layers = true},
    {"listen", change_port, {"port"}, .adds = true},
    {"unlisten", change_port, {"port"}, .adds = false},
    {"join", change_group, {"group"}, .adds = true},
    {"leave", change_group, {"group"}, .adds = false},
    {"follow", change_following, .adds = true},
    {"unfollow", change_following, .adds = false},
    {"status", give_status, .is_for_strangers = true},
    {0},
};

static const request_row *find_row(errand *self)
{
    const char *type = hop_app_read_type(&self->reading, self->message->header);
    if (!type)
        return NULL;
    const request_row *row = rows;
    while (row->type && strcmp(row->type, type) != 0)
        row++;
    size_t layers = self->message->layer_count;
    if (!row->type)
        hop_app_refuse(&self->reading, "bad_request", "there is no request \"%.40s\"", type);
    else if (row->carries_layers ? layers < 1 || layers > 2 : layers > 0)
        hop_app_refuse(&self->reading, "bad_request", "\"%s\" takes %s after the header", type,
                       row->carries_layers ? "one or two frames" : "no frame");
    return !self->reading.code && hop_app_read_only(&self->reading, row->keys) ? row : NULL;
}

static bool enrol(errand *self)
{
    self->app = hop_apps_add(self->apps, &self->message->peer);
    return self->app || hop_app_refuse(&self->reading, "limit",
                                       "%d apps are using this node already", HOP_APPS_MAX);
}

void hop_apps_serve(hop_apps *apps, const hop_app_message *message)
{
    errand self = {apps, hop_apps_find(apps, &message->peer), .message = message};
    if (self.app)
        self.app->stuck_since = HOP_NEVER;
    const request_row *row = find_row(&self);
    if (row && (self.app || row->is_for_strangers || enrol(&self))) {
        self.adds = row->adds;
        row->serve(&self);
    }
    if (self.reading.code)
        reply(&self, "error",
              json_pack("{ss ss}", "code", self.reading.code, "message", self.reading.reason));
    json_decref(self.reading.header);
}
