#include "lab/door/socket.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <zmq.h>

#include "lab/door/warden.h"

/* What one connection can make the node hold. */
#define FRAME_BYTES_MAX 65536
#define REQUESTS_QUEUED_MAX 64
#define ANSWERS_QUEUED_MAX 1000

#define DUMP_FLAGS (JSON_COMPACT | JSON_REAL_PRECISION(12))

enum { FRAME_HEADER, FRAME_BASE, FRAME_EXTRA, FRAME_SURPLUS, FRAME_KINDS };

struct hop_app_socket {
    void *context, *router;
    void *warden; /* NULL unless apps may come from other hosts */
    const hop_remote_apps *remote;
    zmq_msg_t frames[FRAME_KINDS];
};

static bool set_option(void *socket, int option, int value)
{
    return zmq_setsockopt(socket, option, &value, sizeof value) == 0;
}

static bool listen_at(void *router, const char *address)
{
    int64_t frame_bytes = FRAME_BYTES_MAX;
    return set_option(router, ZMQ_LINGER, 0) && set_option(router, ZMQ_ROUTER_MANDATORY, 1) &&
           set_option(router, ZMQ_RCVHWM, REQUESTS_QUEUED_MAX) &&
           set_option(router, ZMQ_SNDHWM, ANSWERS_QUEUED_MAX) &&
           zmq_setsockopt(router, ZMQ_MAXMSGSIZE, &frame_bytes, sizeof frame_bytes) == 0 &&
           zmq_bind(router, address) == 0;
}

hop_app_socket *hop_app_socket_open(const char *address, const hop_remote_apps *remote,
                                    hop_error *error)
{
    hop_app_socket *socket = calloc(1, sizeof *socket);
    if (!socket) {
        hop_fail_memory(error);
        return NULL;
    }
    for (int i = 0; i < FRAME_KINDS; i++)
        zmq_msg_init(&socket->frames[i]);
    socket->context = zmq_ctx_new();
    socket->router = socket->context ? zmq_socket(socket->context, ZMQ_ROUTER) : NULL;
    socket->remote = remote;
    if (!socket->router || !listen_at(socket->router, address))
        hop_fail(error, HOP_FAILED, "cannot open the socket for apps: %s", zmq_strerror(errno));
    else if (!remote->address ||
             (socket->warden = hop_warden_open(socket->context, socket->router, remote, error)))
        return socket;
    hop_app_socket_close(socket);
    return NULL;
}

static void end(void *context, void *socket)
{
    if (socket)
        zmq_close(socket);
    while (context && zmq_ctx_term(context) != 0 && errno == EINTR)
        continue;
}

void hop_app_socket_close(hop_app_socket *socket)
{
    if (!socket)
        return;
    for (int i = 0; i < FRAME_KINDS; i++)
        zmq_msg_close(&socket->frames[i]);
    if (socket->warden)
        zmq_close(socket->warden);
    end(socket->context, socket->router);
    free(socket);
}

/* Takes a message's next frame, and says whether more follow. */
static bool take_frame(hop_app_socket *socket, size_t place, hop_bytes *bytes)
{
    zmq_msg_t *frame = &socket->frames[place];
    if (zmq_msg_recv(frame, socket->router, ZMQ_DONTWAIT) < 0)
        return false;
    *bytes = (hop_bytes){zmq_msg_data(frame), zmq_msg_size(frame)};
    return zmq_msg_more(frame);
}

bool hop_app_socket_receive(hop_app_socket *socket, hop_app_message *message)
{
    if (socket->warden)
        hop_warden_poll(socket->warden, socket->remote);
    *message = (hop_app_message){0};
    hop_app_peer *peer = &message->peer;
    int size = zmq_recv(socket->router, peer->name, sizeof peer->name, ZMQ_DONTWAIT);
    if (size < 0)
        return false;
    peer->size = (size_t)size;
    bool more = take_frame(socket, FRAME_HEADER, &message->header);
    peer->delimited = more && !message->header.size;
    if (peer->delimited)
        more = take_frame(socket, FRAME_HEADER, &message->header);
    for (hop_bytes surplus; more; message->layer_count++) {
        if (message->layer_count == 0)
            more = take_frame(socket, FRAME_BASE, &message->layers.base);
        else if (message->layer_count == 1)
            more = take_frame(socket, FRAME_EXTRA, &message->layers.extra);
        else
            more = take_frame(socket, FRAME_SURPLUS, &surplus);
    }
    return true;
}

static bool put_frame(void *socket, const void *data, size_t size, bool more)
{
    return zmq_send(socket, data, size, ZMQ_DONTWAIT | (more ? ZMQ_SNDMORE : 0)) >= 0;
}

/* Once ZeroMQ has taken a message's first frame, it takes the rest. */
static hop_app_sending put_message(void *router, const hop_app_peer *peer, const char *header,
                                   const hop_layers *layers)
{
    if (!put_frame(router, peer->name, peer->size, true))
        return errno == EHOSTUNREACH ? HOP_APP_GONE : HOP_APP_FULL;
    if (peer->delimited)
        put_frame(router, "", 0, true);
    put_frame(router, header, strlen(header), layers != NULL);
    if (layers)
        put_frame(router, layers->base.data, layers->base.size, layers->extra.size > 0);
    if (layers && layers->extra.size)
        put_frame(router, layers->extra.data, layers->extra.size, false);
    return HOP_APP_SENT;
}

hop_app_sending hop_app_socket_send(hop_app_socket *socket, const hop_app_peer *peer,
                                    json_t *header, const hop_layers *layers)
{
    bool whole = json_object_set_new(header, "version", json_integer(HOP_APP_VERSION)) == 0;
    char *text = whole ? json_dumps(header, DUMP_FLAGS) : NULL;
    hop_app_sending outcome = text ? put_message(socket->router, peer, text, layers) : HOP_APP_FULL;
    free(text);
    return outcome;
}

static json_t *exchange(void *dealer, const char *type)
{
    char request[64];
    int size = snprintf(request, sizeof request, "{\"version\":%d,\"type\":\"%s\"}",
                        HOP_APP_VERSION, type);
    zmq_msg_t frame;
    zmq_msg_init(&frame);
    json_t *reply = NULL;
    if (put_frame(dealer, request, (size_t)size, false) && zmq_msg_recv(&frame, dealer, 0) >= 0)
        reply = json_loadb(zmq_msg_data(&frame), zmq_msg_size(&frame), 0, NULL);
    zmq_msg_close(&frame);
    return reply;
}

json_t *hop_app_ask(const char *address, const char *type, int patience_ms)
{
    void *context = zmq_ctx_new();
    void *dealer = context ? zmq_socket(context, ZMQ_DEALER) : NULL;
    bool ready = dealer && set_option(dealer, ZMQ_LINGER, 0) &&
                 set_option(dealer, ZMQ_RCVTIMEO, patience_ms) && zmq_connect(dealer, address) == 0;
    json_t *reply = ready ? exchange(dealer, type) : NULL;
    end(context, dealer);
    return reply;
}
