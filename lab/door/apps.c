#include "lab/door/apps.h"

#define STUCK_LIMIT (10 * HOP_SECOND)

hop_app *hop_apps_find(hop_apps *apps, const hop_app_peer *peer)
{
    for (hop_app *app = apps->all; app < apps->all + HOP_APPS_MAX; app++)
        if (hop_bytes_equal((hop_bytes){app->peer.name, app->peer.size},
                            (hop_bytes){peer->name, peer->size}))
            return app;
    return NULL;
}

hop_app *hop_apps_add(hop_apps *apps, const hop_app_peer *peer)
{
    static const hop_app_peer nobody;
    if (!hop_apps_find(apps, &nobody))
        hop_apps_review(apps);
    hop_app *app = hop_apps_find(apps, &nobody);
    if (app)
        *app = (hop_app){*peer, .serial = hop_apps_next_serial(apps), .stuck_since = HOP_NEVER};
    return app;
}

static bool is_in_use(hop_apps *apps, uint16_t serial)
{
    for (hop_app *app = apps->all; app < apps->all + HOP_APPS_MAX; app++)
        if (app->peer.size &&
            (app->serial == serial || hop_app_find_circuit(app, HOP_APP_FIRST_CIRCUIT + serial)))
            return true;
    return false;
}

uint16_t hop_apps_next_serial(hop_apps *apps)
{
    do
        apps->serial = (uint16_t)((apps->serial + 1) % HOP_APP_STREAMS);
    while (is_in_use(apps, apps->serial));
    return apps->serial;
}

hop_app_circuit *hop_app_find_circuit(hop_app *app, uint16_t stream)
{
    for (size_t i = 0; i < HOP_APP_CIRCUITS_MAX; i++)
        if (app->circuits[i].stream == stream)
            return &app->circuits[i];
    return NULL;
}

void hop_apps_close_circuit(hop_apps *apps, hop_app_circuit *circuit)
{
    hop_app_request request = {HOP_APP_CLOSE, .port = circuit->stream};
    *circuit = (hop_app_circuit){0};
    hop_doors_request(apps->doors, &request);
}

static hop_interest *find_interest(hop_app *app, hop_interest interest)
{
    for (size_t i = 0; i < app->interest_count; i++)
        if (app->interests[i].kind == interest.kind && app->interests[i].number == interest.number)
            return &app->interests[i];
    return NULL;
}

static void join_if_group(hop_apps *apps, hop_interest interest)
{
    if (interest.kind == HOP_INTEREST_GROUP)
        hop_doors_request(apps->doors, &(hop_app_request){HOP_APP_JOIN, .to = interest.number});
}

bool hop_apps_add_interest(hop_apps *apps, hop_app *app, hop_interest interest)
{
    if (find_interest(app, interest))
        return true;
    if (app->interest_count == HOP_APP_INTERESTS_MAX)
        return false;
    app->interests[app->interest_count++] = interest;
    join_if_group(apps, interest);
    return true;
}

void hop_apps_drop_interest(hop_apps *apps, hop_app *app, hop_interest interest)
{
    hop_interest *held = find_interest(app, interest);
    if (!held)
        return;
    *held = app->interests[--app->interest_count];
    for (hop_app *other = apps->all; other < apps->all + HOP_APPS_MAX; other++)
        if (find_interest(other, interest))
            return;
    if (interest.kind == HOP_INTEREST_GROUP)
        hop_doors_request(apps->doors, &(hop_app_request){HOP_APP_LEAVE, .to = interest.number});
}

static hop_app_sending send_to(hop_apps *apps, hop_app *app, json_t *header,
                               const hop_layers *layers)
{
    hop_app_sending outcome = hop_app_socket_send(apps->socket, &app->peer, header, layers);
    app->missed += outcome != HOP_APP_SENT;
    app->stuck_since =
        outcome == HOP_APP_SENT ? HOP_NEVER : hop_earlier(app->stuck_since, apps->now);
    return outcome;
}

hop_app_sending hop_apps_tell(hop_apps *apps, hop_app *app, json_t *header)
{
    hop_app_sending outcome = send_to(apps, app, header, NULL);
    json_decref(header);
    return outcome;
}

void hop_apps_publish(hop_apps *apps, hop_interest interest, json_t *header,
                      const hop_layers *layers, const hop_app *except)
{
    for (hop_app *app = apps->all; app < apps->all + HOP_APPS_MAX; app++)
        if (app != except && find_interest(app, interest))
            send_to(apps, app, header, layers);
    json_decref(header);
}

void hop_apps_deliver(hop_apps *apps, hop_packet_id id, hop_layers layers, const hop_app *except)
{
    hop_reader base = hop_reader_on(layers.base);
    uint16_t label = hop_read_u16(&base);
    if (base.failed)
        return;
    layers.base = base.rest;
    bool to_group = id.stream.port >= HOP_APP_FIRST_MULTICASTS;
    const char *service = id.stream.port < HOP_APP_FIRST_DATAGRAMS ? "circuit" : "datagram";
    json_t *header = json_pack("{ss ss si si si si}", "type", "delivered", "service",
                               to_group ? "multicast" : service, "from", id.stream.source,
                               to_group ? "group" : "port", label, "stream", id.stream.port,
                               "sequence", id.sequence);
    hop_interest interest = {to_group ? HOP_INTEREST_GROUP : HOP_INTEREST_PORT, label};
    hop_apps_publish(apps, interest, header, &layers, except);
}

static void release(hop_apps *apps, hop_app *app)
{
    for (size_t i = 0; i < HOP_APP_CIRCUITS_MAX; i++)
        if (app->circuits[i].stream)
            hop_apps_close_circuit(apps, &app->circuits[i]);
    while (app->interest_count)
        hop_apps_drop_interest(apps, app, app->interests[0]);
}

/* ZeroMQ tells of a peer that has gone only when something is sent to it. */
static void review(hop_apps *apps, hop_app *app)
{
    json_t *sign = json_pack("{ss sI}", "type", app->lapsed ? "lapsed" : "alive", "missed",
                             (json_int_t)app->missed);
    hop_app_sending outcome = hop_apps_tell(apps, app, sign);
    app->lapsed =
        outcome != HOP_APP_SENT && (app->lapsed || apps->now - app->stuck_since >= STUCK_LIMIT);
    if (app->lapsed || outcome == HOP_APP_GONE)
        release(apps, app);
    if (outcome == HOP_APP_GONE)
        app->peer.size = 0;
    for (size_t i = 0; i < app->interest_count; i++)
        join_if_group(apps, app->interests[i]);
}

void hop_apps_review(hop_apps *apps)
{
    for (hop_app *app = apps->all; app < apps->all + HOP_APPS_MAX; app++)
        if (app->peer.size)
            review(apps, app);
}
