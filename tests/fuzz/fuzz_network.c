/*
 * Network messages. Random bytes seldom name a circuit or a cluster that exists, so five nodes run,
 * and the input is a script that repeats their own messages with changes, between other events.
 */
#include <string.h>

#include "lab/flowgraph/flowgraph.h"
#include "net/net.h"
#include "tests/fuzz/fuzz.h"

#define NODES 5 /* the last is an endpoint */
#define FRAME (20 * HOP_MILLISECOND)
#define TAPE 256
#define TICKS_IN_PLACE_MAX 10000

typedef struct {
    hop_node_id id;
    hop_net *net;
    uint8_t fields[HOP_BEACON_FIELDS_MAX];
    size_t field_count;
} station;

/* A request of a network layer, until the next frame; after that, something to repeat. */
typedef struct {
    hop_node_id from;
    hop_request request;
    uint8_t bytes[2 * HOP_PACKET_MAX];
} entry;

static station stations[NODES + 1];
static bool linked[NODES + 1][NODES + 1];
static entry tape[TAPE];
static size_t taped, played;
static hop_time now;
static uint16_t sequence;

static void on_request(void *context, const hop_request *request)
{
    station *self = context;
    static uint8_t buffer[16384];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_request_encode(&writer, request);
    hop_reader reader = hop_reader_on(hop_written(&writer));
    hop_request copy;
    INSIST(hop_request_decode(&reader, &copy)); /* or it would stop the node at the pipe */
    hop_layers layers = copy.send.layers;
    if (copy.kind == HOP_REQUEST_FIELDS) {
        self->field_count = copy.fields.size;
        memcpy(self->fields, copy.fields.data, copy.fields.size);
    } else if (copy.kind != HOP_REQUEST_RELEASE && taped - played < TAPE / 2 &&
               layers.base.size + layers.extra.size <= sizeof tape->bytes) {
        entry *next = &tape[taped++ % TAPE];
        next->from = self->id;
        next->request = copy;
        next->request.send.layers = hop_layers_copy(next->bytes, layers);
    }
}

static void on_app_notice(void *context, const hop_app_notice *notice)
{
    (void)context, (void)notice;
}

static void on_event(void *context, const hop_event *event)
{
    (void)context;
    static uint8_t buffer[16384];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_event_encode(&writer, event);
    hop_reader reader = hop_reader_on(hop_written(&writer));
    hop_event copy;
    INSIST(hop_event_decode(&reader, &copy));
}

static void tell(hop_node_id node, hop_notice notice)
{
    hop_net_on_notice(stations[node].net, now, &notice);
}

/* Whether anyone took it. */
static bool transmit(hop_node_id from, hop_node_id to, hop_layers layers)
{
    bool taken = to == HOP_EVERYONE;
    for (hop_node_id node = 1; node <= NODES && layers.base.size; node++) {
        if (!linked[from][node] || (to != node && to != HOP_EVERYONE))
            continue;
        tell(node, (hop_notice){HOP_NOTICE_PACKET, .packet = {from, to == HOP_EVERYONE, layers}});
        taken = true;
    }
    return taken;
}

static void send_hello(hop_node_id from, hop_bytes fields)
{
    hop_notice notice = {HOP_NOTICE_BEACON, .beacon = {from, fields}};
    for (hop_node_id node = 1; node <= NODES; node++)
        if (linked[from][node])
            notice.beacon.links[notice.beacon.link_count++] = (hop_far_link){node, {12, false}};
    for (size_t i = 0; i < notice.beacon.link_count; i++)
        tell(notice.beacon.links[i].node, notice);
}

static void play(const entry *each)
{
    const hop_request *request = &each->request;
    const hop_send *send = &request->send;
    if (send->layers.base.size && !transmit(each->from, send->to, send->layers))
        tell(each->from, (hop_notice){HOP_NOTICE_FAILURE, .failure = {*send, HOP_DROP_NO_LINK}});
    if (request->kind == HOP_REQUEST_RESERVE)
        tell(each->from, (hop_notice){HOP_NOTICE_RESERVATION,
                                      .reservation = {request->reserve.circuit, request->reserve.to,
                                                      HOP_RESERVATION_FIRM}});
}

static void run_frame(void)
{
    now += FRAME;
    for (size_t end = taped; played < end; played++)
        play(&tape[played % TAPE]);
    for (station *each = stations + 1; each <= stations + NODES; each++) {
        if ((now / FRAME + each->id) % 10 == 0) {
            double walked = each->id == 4 ? 5 * hop_to_seconds(now) : 0;
            hop_net_on_fix(each->net, now, (hop_position){60.0 * each->id + walked, 100});
            send_hello(each->id, (hop_bytes){each->fields, each->field_count});
        }
        for (int ticks = 0; hop_net_deadline(each->net) <= now; ticks++) {
            INSIST(ticks < TICKS_IN_PLACE_MAX);
            hop_net_tick(each->net, now);
        }
    }
}

static void set_link(hop_node_id a, hop_node_id b, bool up, bool weak)
{
    linked[a][b] = linked[b][a] = up;
    hop_link link = {b, up ? HOP_LINK_UP : HOP_LINK_GONE, {12, weak}, {12, weak}};
    tell(a, (hop_notice){HOP_NOTICE_LINK, .link = link});
    link.neighbour = a;
    tell(b, (hop_notice){HOP_NOTICE_LINK, .link = link});
}

static void use(hop_node_id node, hop_node_id to, unsigned choice, unsigned form)
{
    static const uint8_t payload[46];
    hop_app_request request = {
        .kind = choice % HOP_APP_REQUEST_KINDS,
        .port = 1 + form % 2,
        .sequence = sequence++,
        .to = to,
        .demand = {.rate = 50, .base_bytes = 46, .extra_bytes = 24, .priority = form >> 6},
        .layers = {{payload, 46}, {payload, 24}},
        .form = {.paths = 1 + (form >> 1 & 1), .spread = (form >> 2 & 3) % HOP_SPREAD_KINDS},
        .direction = form >> 4 & 3};
    hop_net_on_app(stations[node].net, now, &request);
}

/* Copies the bytes, and writes a patch over them, which may lengthen them or cut them short. */
static hop_bytes patched(hop_bytes original, hop_reader *input, uint8_t *to, size_t capacity)
{
    size_t size = HOP_MIN(original.size, capacity), place = hop_read_u8(input) % (size + 1);
    unsigned how = hop_read_u8(input);
    hop_bytes patch = hop_read_bytes(input, HOP_MIN(how % 32, input->rest.size));
    hop_writer writer = hop_writer_on(to, capacity);
    hop_write_bytes(&writer, (hop_bytes){original.data, size});
    writer.size = place;
    hop_write_bytes(&writer, patch);
    return (hop_bytes){to, how >= 224 ? writer.size : HOP_MAX(writer.size, size)};
}

static void repeat(hop_reader *input, hop_node_id from)
{
    size_t back = hop_read_u8(input);
    const entry *old = &tape[(taped - 1 - back % HOP_MIN(taped, TAPE)) % TAPE];
    uint8_t bytes[HOP_PACKET_MAX];
    hop_bytes base = patched(old->request.send.layers.base, input, bytes, sizeof bytes);
    uint8_t *exact = malloc(base.size + !base.size); /* so that a read past the end is caught */
    INSIST(exact);
    base.data = memcpy(exact, bytes, base.size);
    transmit(from ? from : old->from, old->request.send.to, (hop_layers){.base = base});
    free(exact);
}

static void take_step(hop_reader *input)
{
    unsigned step = hop_read_u8(input), pair = hop_read_u8(input);
    hop_node_id a = 1 + pair % NODES, b = 1 + (a + pair / NODES % (NODES - 1)) % NODES;
    uint8_t fields[HOP_BEACON_FIELDS_MAX];
    if (step % 8 == 0)
        for (unsigned frames = 1 + pair / 4; frames--;)
            run_frame();
    else if (step % 8 == 1)
        set_link(a, b, step & 8, step & 16);
    else if (step % 8 == 2)
        use(a, b, step / 8, hop_read_u8(input));
    else if (step % 8 == 3)
        send_hello(a, patched((hop_bytes){stations[a].fields, stations[a].field_count}, input,
                              fields, sizeof fields));
    else if (step % 8 == 4)
        transmit(a, step & 8 ? HOP_EVERYONE : b, (hop_layers){.base = fuzz_bytes(input)});
    else if (taped)
        repeat(input, step & 8 ? a : 0);
}

static const char *name_at(const char *(*name)(size_t), size_t index)
{
    size_t count = 1;
    while (name(count))
        count++;
    return name(index % count);
}

static void switch_on(hop_reader *input)
{
    static hop_flowgraph *defaults;
    if (!defaults)
        defaults = hop_flowgraph_parse("", (hop_bytes){(const uint8_t *)"nodes: 1", 8},
                                       (hop_overrides){0}, NULL);
    hop_net_config config = {.frame = FRAME, .settings = defaults->network, .slot_room = {88, 42}};
    config.settings.routing = name_at(hop_router_name, hop_read_u8(input));
    unsigned choices = hop_read_u8(input);
    config.settings.clustering = name_at(hop_clusterer_name, choices % 16);
    config.settings.circuits.components = choices & 16;
    config.settings.circuits.early_data = choices & 32;
    config.settings.circuits.capacity_news = choices & 64 ? HOP_NEWS_BY_FLOOD : 0;
    config.settings.hierarchy = (hop_hierarchy_settings){3, 1, 2};
    for (config.id = 1; config.id <= NODES; config.id++) {
        station *each = &stations[config.id];
        config.endpoint = config.id == NODES;
        hop_net_outputs outputs = {each, on_request, on_app_notice, {on_event, NULL}};
        *each = (station){.id = config.id, .net = hop_net_create(&config, outputs, now)};
        tell(config.id, (hop_notice){HOP_NOTICE_CAPACITY, .free_slots = 15});
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    now = (hop_time)(taped = played = sequence = 0);
    memset(linked, 0, sizeof linked);
    hop_reader input = hop_reader_on((hop_bytes){data, size});
    switch_on(&input);
    for (hop_node_id node = 1; node < NODES; node++)
        set_link(node, node + 1, true, false);
    set_link(2, 4, true, false);
    while (input.rest.size && !input.failed && now < 60 * HOP_SECOND)
        take_step(&input);
    for (int frames = 0; frames < 10; frames++)
        run_frame();
    static hop_cluster_view view;
    for (hop_node_id node = 1; node <= NODES; node++) {
        hop_route routes[16];
        hop_net_routes(stations[node].net, routes, HOP_COUNT(routes));
        hop_net_clusters(stations[node].net, &view);
        hop_net_destroy(stations[node].net);
    }
    return 0;
}
