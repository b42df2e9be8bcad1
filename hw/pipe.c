/* Each pipe is a DEALER socket with one peer, and a monitor that tells of that peer's going. */
#include "hw/pipe.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zmq.h>

enum {
    GLANCE_MS = 20, /* how often a wait looks up, for a halt or a lost peer */
    LINGER_MS = 2000,
    REDIAL_MS = 20,
    SOCKETS_MAX = 16384
};

struct hop_pipes {
    void *context;
    const atomic_bool *interrupted;
    atomic_bool halted;
    atomic_uint monitors;
};

struct hop_pipe {
    hop_pipes *pipes;
    void *socket;
    void *monitor;
    hop_pipe *lifeline;
    zmq_msg_t received;
    const atomic_bool *over; /* NULL unless it outlives its peers */
    int peers;
    bool met, gone;
};

static bool fail_zmq(hop_error *error, const char *action)
{
    return hop_fail(error, HOP_FAILED, "cannot %s: %s%s", action, zmq_strerror(errno),
                    errno == EMFILE ? "; raise the limit with `ulimit -n`" : "");
}

bool hop_pipe_fail_garbled(hop_error *error)
{
    return hop_fail(error, HOP_FAILED, "a message from another softhop process makes no sense");
}

hop_pipes *hop_pipes_create(const atomic_bool *interrupted, hop_error *error)
{
    hop_pipes *pipes = calloc(1, sizeof *pipes);
    if (!pipes) {
        hop_fail_memory(error);
        return NULL;
    }
    pipes->interrupted = interrupted;
    pipes->context = zmq_ctx_new();
    if (!pipes->context) {
        fail_zmq(error, "start ZeroMQ");
        free(pipes);
        return NULL;
    }
    zmq_ctx_set(pipes->context, ZMQ_MAX_SOCKETS, SOCKETS_MAX);
    zmq_ctx_set(pipes->context, ZMQ_BLOCKY, false);
    return pipes;
}

void hop_pipes_destroy(hop_pipes *pipes)
{
    if (!pipes)
        return;
    while (zmq_ctx_term(pipes->context) != 0 && errno == EINTR)
        continue;
    free(pipes);
}

static bool is_interrupted(const hop_pipes *pipes)
{
    return pipes->interrupted && *pipes->interrupted;
}

void hop_pipes_halt(hop_pipes *pipes)
{
    pipes->halted = true;
}

bool hop_pipes_halted(const hop_pipes *pipes)
{
    return pipes->halted || is_interrupted(pipes);
}

static bool set_option(void *socket, int option, int value)
{
    return zmq_setsockopt(socket, option, &value, sizeof value) == 0;
}

static bool open_socket(hop_pipe *pipe)
{
    pipe->socket = zmq_socket(pipe->pipes->context, ZMQ_DEALER);
    return pipe->socket && set_option(pipe->socket, ZMQ_RCVTIMEO, GLANCE_MS) &&
           set_option(pipe->socket, ZMQ_SNDTIMEO, GLANCE_MS) &&
           set_option(pipe->socket, ZMQ_RECONNECT_IVL, REDIAL_MS) &&
           set_option(pipe->socket, ZMQ_HANDSHAKE_IVL, 0); /* or a stopped peer would time out */
}

static bool open_monitor(hop_pipe *pipe)
{
    char address[32];
    snprintf(address, sizeof address, "inproc://monitor-%u", pipe->pipes->monitors++);
    int events = ZMQ_EVENT_CONNECTED | ZMQ_EVENT_ACCEPTED | ZMQ_EVENT_DISCONNECTED;
    pipe->monitor = zmq_socket(pipe->pipes->context, ZMQ_PAIR);
    return pipe->monitor && set_option(pipe->monitor, ZMQ_RCVTIMEO, GLANCE_MS) &&
           zmq_socket_monitor(pipe->socket, address, events) == 0 &&
           zmq_connect(pipe->monitor, address) == 0;
}

static bool attach(hop_pipe *pipe, hop_pipe_end end, const char *address)
{
    int status;
    do
        status = (end == HOP_PIPE_LISTEN ? zmq_bind : zmq_connect)(pipe->socket, address);
    while (status != 0 && errno == EINTR);
    return status == 0;
}

hop_pipe *hop_pipe_open(hop_pipes *pipes, hop_pipe_end end, const char *address, hop_error *error)
{
    hop_pipe *pipe = calloc(1, sizeof *pipe);
    if (!pipe) {
        hop_fail_memory(error);
        return NULL;
    }
    pipe->pipes = pipes;
    zmq_msg_init(&pipe->received);
    if (open_socket(pipe) && open_monitor(pipe) && attach(pipe, end, address))
        return pipe;
    fail_zmq(error, "open a pipe");
    hop_fail_in(error, "%s", address);
    hop_pipe_close(pipe);
    return NULL;
}

void hop_pipe_close(hop_pipe *pipe)
{
    if (!pipe)
        return;
    zmq_msg_close(&pipe->received);
    if (pipe->socket) {
        /* First, or ZeroMQ's own thread could block on an event that nobody will read. */
        zmq_socket_monitor(pipe->socket, NULL, 0);
        zmq_close(pipe->socket);
    }
    if (pipe->monitor)
        zmq_close(pipe->monitor);
    free(pipe);
}

void hop_pipe_depend_on(hop_pipe *pipe, hop_pipe *lifeline)
{
    pipe->lifeline = lifeline;
}

void hop_pipe_outlive_peers(hop_pipe *pipe, const atomic_bool *over)
{
    pipe->over = over;
}

/* An event is two frames: its number and a value, then an address. */
static bool take_event(hop_pipe *pipe, int flags)
{
    uint16_t event = 0;
    if (zmq_recv(pipe->monitor, &event, sizeof event, flags) < 0)
        return false;
    pipe->met = true;
    pipe->gone |= event == ZMQ_EVENT_DISCONNECTED;
    pipe->peers += event == ZMQ_EVENT_DISCONNECTED ? -1 : 1;
    while (zmq_recv(pipe->monitor, &event, 0, 0) < 0 && errno == EINTR)
        continue;
    return true;
}

static bool peer_has_gone(hop_pipe *pipe, int flags)
{
    while (!pipe->gone && take_event(pipe, flags))
        continue;
    return pipe->gone;
}

bool hop_pipe_meet_successor(hop_pipe *pipe)
{
    while (take_event(pipe, ZMQ_DONTWAIT))
        continue;
    pipe->gone = pipe->met && pipe->peers <= 0;
    return pipe->peers > 0;
}

static bool halt(hop_pipe *pipe, hop_error *error)
{
    hop_pipes_halt(pipe->pipes);
    return hop_fail(error, HOP_FAILED, "the run has stopped");
}

static bool must_give_up(hop_pipe *pipe)
{
    return hop_pipes_halted(pipe->pipes) || (pipe->over && *pipe->over && pipe->peers <= 0) ||
           (pipe->lifeline && peer_has_gone(pipe->lifeline, ZMQ_DONTWAIT));
}

static bool send_whole(hop_pipe *pipe, zmq_msg_t *message, hop_error *error)
{
    while (zmq_msg_send(message, pipe->socket, 0) < 0) {
        if (errno == EINTR)
            continue;
        if (errno != EAGAIN)
            return fail_zmq(error, "write to a pipe");
        bool gone = peer_has_gone(pipe, ZMQ_DONTWAIT);
        if (must_give_up(pipe) || (gone && !pipe->over))
            return halt(pipe, error);
        if (gone)
            break;
    }
    return true;
}

bool hop_pipe_send(hop_pipe *pipe, hop_bytes head, hop_bytes body, hop_error *error)
{
    zmq_msg_t message;
    if (zmq_msg_init_size(&message, 1 + head.size + body.size) != 0)
        return hop_fail_memory(error);
    hop_writer writer = hop_writer_on(zmq_msg_data(&message), zmq_msg_size(&message));
    hop_write_u8(&writer, HOP_PIPE_VERSION);
    hop_write_bytes(&writer, head);
    hop_write_bytes(&writer, body);
    bool sent = send_whole(pipe, &message, error);
    zmq_msg_close(&message);
    return sent;
}

static hop_pipe_state take(hop_pipe *pipe, int flags, hop_reader *message, hop_error *error)
{
    while (zmq_msg_recv(&pipe->received, pipe->socket, flags) < 0) {
        if (errno == EAGAIN)
            return HOP_PIPE_EMPTY;
        if (errno != EINTR) {
            fail_zmq(error, "read from a pipe");
            return HOP_PIPE_FAULT;
        }
    }
    *message =
        hop_reader_on((hop_bytes){zmq_msg_data(&pipe->received), zmq_msg_size(&pipe->received)});
    unsigned version = hop_read_u8(message);
    if (version == HOP_PIPE_VERSION)
        return HOP_PIPE_MESSAGE;
    hop_fail(error, HOP_FAILED,
             "another process sends pipe messages of version %u, and this one reads version %d; "
             "start them all from the same softhop",
             version, HOP_PIPE_VERSION);
    return HOP_PIPE_FAULT;
}

static hop_pipe_state look(hop_pipe *pipe, int flags, hop_reader *message, hop_error *error)
{
    hop_pipe_state state = take(pipe, flags, message, error);
    if (state != HOP_PIPE_EMPTY || !peer_has_gone(pipe, ZMQ_DONTWAIT))
        return state;
    state = take(pipe, ZMQ_DONTWAIT, message, error); /* its last words may have just come */
    return state == HOP_PIPE_EMPTY ? HOP_PIPE_GONE : state;
}

hop_pipe_state hop_pipe_poll(hop_pipe *pipe, hop_reader *message, hop_error *error)
{
    return look(pipe, ZMQ_DONTWAIT, message, error);
}

hop_pipe_state hop_pipe_await(hop_pipe *pipe, hop_reader *message, hop_error *error)
{
    while (!hop_pipes_halted(pipe->pipes)) {
        hop_pipe_state state = look(pipe, 0, message, error);
        if (state == HOP_PIPE_MESSAGE || state == HOP_PIPE_FAULT)
            return state;
        if (must_give_up(pipe) || (state == HOP_PIPE_GONE && !pipe->over))
            break;
        if (state == HOP_PIPE_GONE)
            return state;
    }
    halt(pipe, error);
    return HOP_PIPE_FAULT;
}

bool hop_pipe_receive(hop_pipe *pipe, hop_reader *message, hop_error *error)
{
    hop_pipe_state state;
    while ((state = hop_pipe_await(pipe, message, error)) == HOP_PIPE_GONE)
        hop_pipe_meet_successor(pipe);
    return state == HOP_PIPE_MESSAGE;
}

void hop_pipe_linger(hop_pipe *pipe)
{
    int waited_ms = 0;
    while (!peer_has_gone(pipe, 0) && pipe->met && waited_ms < LINGER_MS)
        if (is_interrupted(pipe->pipes))
            waited_ms += GLANCE_MS;
}
