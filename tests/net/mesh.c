#include "tests/net/mesh.h"

#include <stdio.h>
#include <string.h>

#include "net/message.h"
#include "net/predict/predictor.h"
#include "tests/support/test.h"

#define HOP_DELAY (7 * HOP_MILLISECOND)
#define NOTICE_DELAY (2 * MESH_FRAME)
#define BEACON_INTERVAL (10 * MESH_FRAME)
#define RESERVATIONS_MAX 64
#define BASE_BYTES 46
#define EXTRA_BYTES 24

/* A notice on its way to a node. */
typedef struct letter {
    struct letter *next;
    hop_time due;
    hop_node_id to;
    size_t size;
    uint8_t bytes[];
} letter;

typedef struct {
    mesh *mesh;
    hop_node_id id;
    hop_net *net;
    bool endpoint;
    uint8_t roaming_level;
    hop_predictor *predictor;
    hop_motion course;
    int room, held, packets_sent;
    hop_reserve reservations[RESERVATIONS_MAX];
    uint8_t fields[HOP_BEACON_FIELDS_MAX];
    size_t field_count;
} station;

struct mesh {
    hop_node_id count;
    uint64_t seed;
    hop_net_settings settings;
    hop_time now;
    hop_random random;
    mesh_mishaps mishaps;
    double range;
    station stations[MESH_NODES + 1];
    mesh_link links[MESH_NODES + 1][MESH_NODES + 1];
    letter *letters;
    mesh_flow flows[MESH_FLOWS];
    int flow_count;
    int drops[HOP_DROP_KINDS], messages[UINT8_MAX + 1];
    hop_app_notice verdict;
};

static void post(mesh *m, hop_node_id to, hop_time delay, const hop_notice *notice)
{
    uint8_t buffer[2 * HOP_PACKET_MAX + 64];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_notice_encode(&writer, notice);
    letter *item = malloc(sizeof *item + writer.size);
    REQUIRE(item);
    letter **place = &m->letters;
    while (*place && (*place)->due <= m->now + delay)
        place = &(*place)->next;
    *item = (letter){*place, m->now + delay, to, writer.size};
    memcpy(item->bytes, buffer, writer.size);
    *place = item;
}

static void carry(mesh *m, hop_node_id from, hop_node_id to, const hop_send *send)
{
    hop_notice notice = {HOP_NOTICE_PACKET,
                         .packet = {from, send->to == HOP_EVERYONE, send->layers}};
    if (m->links[from][to] != MESH_STRONG)
        notice.packet.layers.extra = (hop_bytes){0};
    mesh_mishaps odds = send->class == HOP_CLASS_CONTROL ? m->mishaps : (mesh_mishaps){0};
    int copies =
        !hop_random_chance(&m->random, odds.loss) + hop_random_chance(&m->random, odds.repeat);
    for (int i = 0; i < copies; i++) {
        bool late = hop_random_chance(&m->random, odds.delay);
        post(m, to, HOP_DELAY + (late ? hop_random_below(&m->random, 10 * MESH_FRAME) : 0),
             &notice);
    }
}

static void transmit(mesh *m, hop_node_id from, const hop_send *send)
{
    m->stations[from].packets_sent += send->id.stream.port != 0;
    m->messages[send->layers.base.data[0]]++;
    for (hop_node_id to = 1; to <= m->count; to++)
        if (m->links[from][to] && (send->to == to || send->to == HOP_EVERYONE))
            carry(m, from, to, send);
    if (send->to != HOP_EVERYONE && (send->to > m->count || !m->links[from][send->to]))
        post(m, from, NOTICE_DELAY,
             &(hop_notice){HOP_NOTICE_FAILURE, .failure = {*send, HOP_DROP_UNANSWERED}});
}

static void tell_room(station *s)
{
    post(s->mesh, s->id, 0,
         &(hop_notice){HOP_NOTICE_CAPACITY, .free_slots = (uint8_t)(s->room - s->held)});
}

static void tell_outcome(station *s, hop_time delay, const hop_reserve *reserve,
                         hop_reservation_outcome outcome)
{
    post(s->mesh, s->id, delay,
         &(hop_notice){HOP_NOTICE_RESERVATION,
                       .reservation = {reserve->circuit, reserve->to, outcome}});
}

static void release(station *s, const hop_reserve *reserve)
{
    for (int i = 0; i < s->held; i++)
        if (hop_stream_equal(s->reservations[i].circuit, reserve->circuit) &&
            s->reservations[i].to == reserve->to)
            s->reservations[i] = s->reservations[--s->held];
}

static void on_request(void *context, const hop_request *request)
{
    station *s = context;
    if (request->kind == HOP_REQUEST_FIELDS) {
        s->field_count =
            hop_layers_copy(s->fields, (hop_layers){.base = request->fields}).base.size;
    } else if (request->kind == HOP_REQUEST_SEND) {
        transmit(s->mesh, s->id, &request->send);
    } else {
        release(s, &request->reserve);
        if (request->kind == HOP_REQUEST_RESERVE && s->held >= s->room) {
            tell_outcome(s, HOP_MILLISECOND, &request->reserve, HOP_RESERVATION_REFUSED);
        } else if (request->kind == HOP_REQUEST_RESERVE) {
            s->reservations[s->held++] = request->reserve;
            tell_outcome(s, NOTICE_DELAY, &request->reserve, HOP_RESERVATION_FIRM);
            if (request->send.layers.base.size)
                transmit(s->mesh, s->id, &request->send);
        }
        tell_room(s);
    }
}

static mesh_flow *flow_of(mesh *m, hop_stream stream)
{
    return stream.port >= 1 && stream.port <= m->flow_count ? &m->flows[stream.port - 1] : NULL;
}

static hop_layers payload(uint8_t *buffer, uint16_t port, uint16_t sequence)
{
    for (unsigned i = 0; i < BASE_BYTES + EXTRA_BYTES; i++)
        buffer[i] = (uint8_t)hop_hash(hop_hash(port, sequence), i);
    return (hop_layers){{buffer, BASE_BYTES}, {buffer + BASE_BYTES, EXTRA_BYTES}};
}

static void on_delivery(station *s, mesh_flow *flow, const hop_app_notice *notice)
{
    uint8_t buffer[BASE_BYTES + EXTRA_BYTES];
    int sequence = notice->id.sequence;
    hop_layers expected = payload(buffer, notice->id.stream.port, notice->id.sequence);
    REQUIRE((s->id == flow->to || flow->group >= 0) && sequence < flow->sent);
    REQUIRE(hop_bytes_equal(notice->layers.base, expected.base));
    REQUIRE(!(flow->arrived[sequence] >> s->id & 1));
    REQUIRE(!flow->is_circuit || sequence >= flow->next_in_order[s->id]);
    flow->next_in_order[s->id] = sequence + 1;
    if (flow->delivered++)
        flow->longest_gap = hop_later(flow->longest_gap, s->mesh->now - flow->last_delivery);
    flow->delivered_full += hop_bytes_equal(notice->layers.extra, expected.extra);
    flow->arrived[sequence] |= UINT64_C(1) << s->id;
    flow->received[s->id]++;
    flow->last_delivered = sequence;
    flow->last_delivery = s->mesh->now;
}

static void on_app_notice(void *context, const hop_app_notice *notice)
{
    station *s = context;
    mesh_flow *flow = flow_of(s->mesh, notice->id.stream);
    if (notice->kind != HOP_APP_DELIVERED)
        s->mesh->verdict = *notice;
    if (!flow)
        return;
    if (notice->kind == HOP_APP_DELIVERED)
        on_delivery(s, flow, notice);
    if (notice->member <= MESH_NODES) {
        flow->admissions[notice->member] += notice->kind == HOP_APP_MEMBER_ADMITTED;
        flow->refusals[notice->member] += notice->kind == HOP_APP_MEMBER_REFUSED;
    }
    flow->admitted |= notice->kind == HOP_APP_ADMITTED;
    flow->refused |= notice->kind == HOP_APP_REFUSED;
    if (notice->kind == HOP_APP_REFUSED || notice->kind == HOP_APP_MEMBER_REFUSED)
        flow->refusal = notice->refusal;
}

static void note_strand(mesh_flow *flow, const hop_event *event)
{
    REQUIRE(event->packet.sequence < HOP_PATHS_MAX);
    flow->path_count = event->packet.sequence + 1;
    flow->paths[event->packet.sequence] = event->path;
    flow->path = flow->paths[0];
}

static void on_event(void *context, const hop_event *event)
{
    mesh *m = context;
    mesh_flow *flow = flow_of(m, event->packet.stream);
    if (event->kind == HOP_EVENT_DROPPED)
        m->drops[event->drop]++;
    else if (flow && event->kind == HOP_EVENT_PATH)
        flow->path = event->path;
    else if (flow && event->kind == HOP_EVENT_STRAND)
        note_strand(flow, event);
    else if (flow && event->kind == HOP_EVENT_FAULT)
        flow->faults[event->cause]++;
    else if (flow && event->kind == HOP_EVENT_OUTLASTED)
        flow->outlasted++;
    if (flow && event->kind == HOP_EVENT_REJOINED) {
        flow->rejoins++;
        flow->rung = event->rung;
    }
}

static hop_link_quality quality_of(mesh_link link)
{
    if (link == MESH_FAINT)
        return (hop_link_quality){0, true};
    return (hop_link_quality){link == MESH_WEAK ? 4 : 12, link == MESH_WEAK};
}

static void tell_link(mesh *m, hop_node_id node, hop_node_id neighbour)
{
    mesh_link link = m->links[node][neighbour];
    post(m, node, NOTICE_DELAY,
         &(hop_notice){HOP_NOTICE_LINK, .link = {neighbour, link ? HOP_LINK_UP : HOP_LINK_GONE,
                                                 quality_of(link), quality_of(link)}});
}

void mesh_restart(mesh *m, hop_node_id node)
{
    station *s = &m->stations[node];
    hop_net_destroy(s->net);
    hop_net_config config = {node,        m->seed,          MESH_FRAME,           m->settings,
                             s->endpoint, s->roaming_level, .slot_room = {88, 42}};
    config.predictor = m->settings.prediction ? s->predictor : NULL;
    s->net = hop_net_create(&config, (hop_net_outputs){s, on_request, on_app_notice, {on_event, m}},
                            m->now);
    REQUIRE(s->net);
    s->held = 0;
    tell_room(s);
    for (hop_node_id other = 1; other <= m->count; other++)
        if (m->links[node][other])
            tell_link(m, node, other);
}

static const char *story_router = "reversal";

void mesh_under_each_router(void (*story)(void))
{
    story_router = "backbone";
    story();
    story_router = "clique";
    story();
    story_router = "predictive";
    story();
    story_router = "aodv";
    story();
    story_router = "longevity";
    story();
    story_router = "reversal";
    story();
}

void mesh_outlast_damping(mesh *m)
{
    if (strcmp(m->settings.routing, "clique") == 0)
        mesh_run(m, 3);
}

mesh *mesh_create(int nodes, uint64_t seed)
{
    return mesh_routed_by(story_router, nodes, seed);
}

hop_net_settings mesh_settings(const char *router)
{
    return (hop_net_settings){.routing = router,
                              .wire_hops = 3,
                              .cell_size = 16,
                              .grid = 200,
                              .prediction = true,
                              .hierarchy = {6, 3, 4},
                              .circuits = {.local_hops = 4, .branches = 2, .branch_share = 0.25}};
}

void mesh_make_endpoint(mesh *m, hop_node_id node, uint8_t roaming_level)
{
    m->stations[node].endpoint = true;
    m->stations[node].roaming_level = roaming_level;
    mesh_restart(m, node);
}

void mesh_set_course(mesh *m, hop_node_id node, hop_position at, hop_position velocity)
{
    station *s = &m->stations[node];
    s->course = (hop_motion){.time = m->now, .at = at, .velocity = velocity};
    if (s->predictor)
        return;
    s->predictor = hop_predictor_create(m->settings.grid);
    REQUIRE(s->predictor);
    mesh_restart(m, node);
}

static hop_position position_of(const mesh *m, hop_node_id node)
{
    return hop_motion_at(&m->stations[node].course, m->now);
}

void mesh_steer(mesh *m, hop_node_id node, hop_position velocity)
{
    mesh_set_course(m, node, position_of(m, node), velocity);
}

hop_predictor *mesh_predictor(mesh *m, hop_node_id node)
{
    return m->stations[node].predictor;
}

void mesh_set_range(mesh *m, double metres)
{
    m->range = metres;
}

hop_time mesh_now(const mesh *m)
{
    return m->now;
}

static void locate(mesh *m, hop_node_id node)
{
    hop_net_on_fix(m->stations[node].net, m->now, position_of(m, node));
    for (hop_node_id other = 1; other <= m->count && m->range > 0; other++) {
        bool is_near = hop_distance(position_of(m, node), position_of(m, other)) <= m->range;
        if (other != node && m->stations[other].predictor &&
            is_near != (m->links[node][other] != MESH_DOWN))
            mesh_set_link(m, node, other, is_near ? MESH_STRONG : MESH_DOWN);
    }
}

const hop_net *mesh_net(const mesh *m, hop_node_id node)
{
    return m->stations[node].net;
}

mesh *mesh_routed_by(const char *router, int nodes, uint64_t seed)
{
    return mesh_configured(mesh_settings(router), nodes, seed);
}

mesh *mesh_configured(hop_net_settings settings, int nodes, uint64_t seed)
{
    mesh *m = calloc(1, sizeof *m);
    REQUIRE(m);
    m->count = nodes;
    m->seed = seed;
    m->settings = settings;
    m->now = 100 * HOP_SECOND;
    m->random = hop_random_stream(seed, "mesh", 0);
    for (hop_node_id id = 1; id <= m->count; id++) {
        m->stations[id] = (station){.mesh = m, .id = id, .room = 16};
        mesh_restart(m, id);
    }
    return m;
}

void mesh_destroy(mesh *m)
{
    for (int id = 1; id <= m->count; id++) {
        hop_net_destroy(m->stations[id].net);
        hop_predictor_destroy(m->stations[id].predictor);
    }
    for (letter *item; (item = m->letters); free(item))
        m->letters = item->next;
    free(m);
}

void mesh_set_link(mesh *m, hop_node_id a, hop_node_id b, mesh_link link)
{
    m->links[a][b] = m->links[b][a] = link;
    tell_link(m, a, b);
    tell_link(m, b, a);
}

void mesh_join(mesh *m, const char *chains)
{
    char *end;
    for (long node = strtol(chains, &end, 10); *end;) {
        bool joined = *end == '-';
        long next = strtol(end + 1, &end, 10);
        if (joined)
            mesh_set_link(m, (hop_node_id)node, (hop_node_id)next, MESH_STRONG);
        node = next;
    }
}

void mesh_interrupt(mesh *m, hop_node_id a, hop_node_id b, double seconds)
{
    mesh_link link = m->links[a][b];
    m->links[a][b] = m->links[b][a] = MESH_DOWN;
    mesh_run(m, seconds);
    m->links[a][b] = m->links[b][a] = link;
}

void mesh_cut_off(mesh *m, hop_node_id node)
{
    for (hop_node_id other = 1; other <= m->count; other++)
        if (m->links[node][other])
            mesh_set_link(m, node, other, MESH_DOWN);
}

void mesh_set_room(mesh *m, hop_node_id node, int slots)
{
    m->stations[node].room = slots;
    tell_room(&m->stations[node]);
}

void mesh_set_mishaps(mesh *m, mesh_mishaps mishaps)
{
    m->mishaps = mishaps;
}

void mesh_take_slots_away(mesh *m, hop_node_id node)
{
    for (station *s = &m->stations[node]; s->held;)
        tell_outcome(s, 0, &s->reservations[--s->held], HOP_RESERVATION_LOST);
}

void mesh_app(mesh *m, hop_node_id node, hop_app_request request)
{
    hop_net_on_app(m->stations[node].net, m->now, &request);
}

void mesh_inject(mesh *m, hop_node_id from, hop_node_id to, hop_bytes packet)
{
    hop_notice notice = {HOP_NOTICE_PACKET, .packet = {from, false, {.base = packet}}};
    hop_net_on_notice(m->stations[to].net, m->now, &notice);
}

static uint16_t port_of(const mesh *m, const mesh_flow *flow)
{
    return (uint16_t)(flow - m->flows + 1);
}

mesh_flow *mesh_datagrams(mesh *m, hop_node_id from, hop_node_id to)
{
    REQUIRE(m->flow_count < MESH_FLOWS);
    mesh_flow *flow = &m->flows[m->flow_count++];
    *flow = (mesh_flow){.from = from, .to = to, .group = -1, .running = true, .next = m->now};
    return flow;
}

mesh_flow *mesh_multicast(mesh *m, hop_node_id from, uint16_t group)
{
    mesh_flow *flow = mesh_datagrams(m, from, group);
    flow->group = group;
    return flow;
}

static mesh_flow *open_call(mesh *m, hop_node_id from, hop_node_id to, uint8_t priority,
                            hop_call_form form)
{
    mesh_flow *flow = mesh_datagrams(m, from, to);
    flow->is_circuit = true;
    mesh_app(m, from,
             (hop_app_request){HOP_APP_OPEN, port_of(m, flow), .to = to,
                               .demand = {50, BASE_BYTES, EXTRA_BYTES, .priority = priority},
                               .form = form});
    return flow;
}

mesh_flow *mesh_call(mesh *m, hop_node_id from, hop_node_id to)
{
    return mesh_urgent_call(m, from, to, 0);
}

mesh_flow *mesh_urgent_call(mesh *m, hop_node_id from, hop_node_id to, uint8_t priority)
{
    return open_call(m, from, to, priority, (hop_call_form){0});
}

mesh_flow *mesh_formed_call(mesh *m, hop_node_id from, hop_node_id to, hop_call_form form)
{
    return open_call(m, from, to, 0, form);
}

mesh_flow *mesh_roaming_call(mesh *m, hop_node_id from, hop_node_id to, hop_roaming roaming,
                             float rate)
{
    mesh_flow *flow = mesh_datagrams(m, from, to);
    flow->is_circuit = true;
    mesh_app(m, from,
             (hop_app_request){HOP_APP_OPEN, port_of(m, flow), .to = to,
                               .demand = {rate, BASE_BYTES, EXTRA_BYTES, .roaming = roaming}});
    return flow;
}

static mesh_flow *take_part(mesh *m, hop_node_id node, hop_app_request request)
{
    mesh_flow *flow = mesh_multicast(m, node, request.to);
    flow->is_circuit = true;
    flow->running = request.direction != HOP_DIRECTION_DOWN;
    request.port = port_of(m, flow);
    request.demand = (hop_demand){.rate = 50, .base_bytes = BASE_BYTES, .extra_bytes = EXTRA_BYTES};
    mesh_app(m, node, request);
    return flow;
}

mesh_flow *mesh_host(mesh *m, hop_node_id from, uint16_t group)
{
    return take_part(m, from, (hop_app_request){HOP_APP_HOST, .to = group});
}

void mesh_name(mesh *m, const mesh_flow *call, hop_node_id target, hop_direction direction)
{
    mesh_app(
        m, call->from,
        (hop_app_request){HOP_APP_NAME, port_of(m, call), .to = target, .direction = direction});
}

mesh_flow *mesh_enter(mesh *m, hop_node_id member, uint16_t group, hop_direction direction)
{
    return take_part(m, member,
                     (hop_app_request){HOP_APP_ENTER, .to = group, .direction = direction});
}

void mesh_end(mesh *m, mesh_flow *flow)
{
    flow->running = false;
    if (flow->is_circuit)
        mesh_app(m, flow->from, (hop_app_request){.kind = HOP_APP_CLOSE, .port = port_of(m, flow)});
}

static void offer(mesh *m, mesh_flow *flow)
{
    uint8_t buffer[BASE_BYTES + EXTRA_BYTES];
    REQUIRE(flow->sent < MESH_PACKETS);
    uint16_t sequence = (uint16_t)flow->sent++;
    hop_app_request_kind connectionless = flow->group < 0 ? HOP_APP_DATAGRAM : HOP_APP_MULTICAST;
    flow->next = m->now + MESH_FRAME;
    mesh_app(m, flow->from,
             (hop_app_request){flow->is_circuit ? HOP_APP_SEND : connectionless, port_of(m, flow),
                               sequence, flow->to,
                               .layers = payload(buffer, port_of(m, flow), sequence)});
}

static void send_beacon(mesh *m, hop_node_id from)
{
    if (m->stations[from].predictor)
        locate(m, from);
    hop_notice notice = {
        HOP_NOTICE_BEACON,
        .beacon = {from, {m->stations[from].fields, m->stations[from].field_count}}};
    for (hop_node_id id = 1; id <= m->count; id++)
        if (m->links[from][id])
            notice.beacon.links[notice.beacon.link_count++] =
                (hop_far_link){id, quality_of(m->links[from][id])};
    for (int i = 0; i < notice.beacon.link_count; i++)
        post(m, notice.beacon.links[i].node, HOP_DELAY, &notice);
}

static void deliver_letters(mesh *m)
{
    for (letter *item; (item = m->letters) && item->due <= m->now; free(item)) {
        m->letters = item->next;
        hop_reader reader = hop_reader_on((hop_bytes){item->bytes, item->size});
        hop_notice notice;
        REQUIRE(hop_notice_decode(&reader, &notice));
        hop_net_on_notice(m->stations[item->to].net, m->now, &notice);
    }
}

void mesh_run(mesh *m, double seconds)
{
    for (hop_time end = m->now + hop_from_seconds(seconds); m->now < end;
         m->now += HOP_MILLISECOND) {
        for (int i = 0; i < m->flow_count; i++)
            if (m->flows[i].running && m->flows[i].next <= m->now)
                offer(m, &m->flows[i]);
        deliver_letters(m);
        for (hop_node_id id = 1; id <= m->count; id++) {
            hop_net *net = m->stations[id].net;
            if ((m->now + id * HOP_MILLISECOND) % BEACON_INTERVAL == 0)
                send_beacon(m, id);
            for (int ticks = 0; hop_net_deadline(net) <= m->now; ticks++) {
                REQUIRE(ticks < 16); /* a deadline that never moves would hang a runner */
                hop_net_tick(net, m->now);
            }
        }
    }
}

hop_node_id mesh_next_hop(const mesh *m, hop_node_id from, hop_node_id to)
{
    hop_route routes[MESH_NODES];
    size_t count = hop_net_routes(m->stations[from].net, routes, MESH_NODES);
    for (size_t i = 0; i < count; i++)
        if (routes[i].to == to)
            return routes[i].via;
    return HOP_NOBODY;
}

int mesh_reservations(const mesh *m, hop_node_id node)
{
    int sum = 0;
    for (int id = 1; id <= m->count; id++)
        sum += node == id || node == HOP_EVERYONE ? m->stations[id].held : 0;
    return sum;
}

bool mesh_is_black(const mesh *m, hop_node_id node)
{
    return hop_net_is_backbone(m->stations[node].net);
}

mesh_link mesh_link_between(const mesh *m, hop_node_id a, hop_node_id b)
{
    return m->links[a][b];
}

int mesh_packets_sent(const mesh *m, hop_node_id node)
{
    return m->stations[node].packets_sent;
}

int mesh_messages(const mesh *m, uint8_t type)
{
    return m->messages[type];
}

int mesh_circuits(const mesh *m)
{
    size_t sum = 0;
    for (int id = 1; id <= m->count; id++)
        sum += hop_net_circuit_count(m->stations[id].net);
    return (int)sum;
}

int mesh_counter(const mesh *m, hop_counter counter)
{
    uint64_t sum = 0;
    for (int id = 1; id <= m->count; id++)
        sum += hop_net_counters(m->stations[id].net)[counter];
    return (int)sum;
}

int mesh_drops(const mesh *m, hop_drop cause)
{
    return m->drops[cause];
}

const hop_app_notice *mesh_last_verdict(const mesh *m)
{
    return &m->verdict;
}

bool mesh_path_is(const mesh_flow *flow, const char *chain)
{
    char text[8 * HOP_PATH_MAX] = "";
    for (int i = 0, used = 0; i < flow->path.length; i++)
        used += snprintf(text + used, sizeof text - (size_t)used, i ? "-%d" : "%d",
                         flow->path.nodes[i]);
    if (strcmp(text, chain) != 0)
        printf("[the path is %s] ", text);
    return strcmp(text, chain) == 0;
}

mesh *mesh_settled(int nodes, const char *chains)
{
    mesh *m = mesh_create(nodes, 1);
    mesh_join(m, chains);
    mesh_run(m, strcmp(story_router, "reversal") == 0 ? 0.5 : 15);
    return m;
}

mesh *mesh_with_backbone(int nodes, const char *chains)
{
    mesh *m = mesh_routed_by("backbone", nodes, 1);
    mesh_join(m, chains);
    mesh_run(m, 15);
    return m;
}

void mesh_finish(mesh *m)
{
    for (int i = 0; i < m->flow_count; i++)
        mesh_end(m, &m->flows[i]);
    mesh_run(m, 1.5);
}
