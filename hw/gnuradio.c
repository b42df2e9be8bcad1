/* Each stream has a ZeroMQ context of its own, so that closing it releases its address at once. */
#include "hw/gnuradio.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>
#include <zmq.h>

#include "core/numeric.h"
#include "hw/sample_window.h"
#include "hw/wall_clock.h"

enum { GLANCE_MS = 20, QUEUE_MESSAGES = 64, PORT_MAX = 65535, LOOPBACK_NETWORK = 127 };

#define SCHEME_LENGTH (sizeof "tcp://" - 1)
#define SAMPLE_SIZE_MAX 1e6f /* keeps every sum and square that follows finite */

struct hop_gnuradio {
    hop_gnuradio_settings settings;
    void *context, *socket;
    const char *file; /* that binding made */
    hop_sample_window received;
};

static const char *path_of(const char *address)
{
    return strncmp(address, "ipc:///", SCHEME_LENGTH + 1) == 0 ? address + SCHEME_LENGTH : NULL;
}

static bool is_loopback_port(const char *text)
{
    char host[INET_ADDRSTRLEN] = "";
    size_t length = strcspn(text, ":");
    if (length >= sizeof host || !text[length])
        return false;
    memcpy(host, text, length);
    const char *digits = text + length + 1;
    long port = strtol(digits, NULL, 10);
    uint8_t bytes[4];
    return inet_pton(AF_INET, host, bytes) == 1 && bytes[0] == LOOPBACK_NETWORK &&
           !digits[strspn(digits, "0123456789")] && port > 0 && port <= PORT_MAX;
}

bool hop_gnuradio_is_local(const char *address)
{
    if (path_of(address))
        return strlen(path_of(address)) < sizeof((struct sockaddr_un){0}.sun_path);
    return strncmp(address, "tcp://", SCHEME_LENGTH) == 0 &&
           is_loopback_port(address + SCHEME_LENGTH);
}

/* ZeroMQ deletes whatever has the name that it binds, so only a dead socket may have it. */
static bool is_vacant(const char *path)
{
    struct stat status;
    if (lstat(path, &status) != 0)
        return true;
    int probe = S_ISSOCK(status.st_mode) ? socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0) : -1;
    if (probe < 0)
        return false;
    struct sockaddr_un name = {.sun_family = AF_UNIX};
    memcpy(name.sun_path, path, strlen(path));
    bool dead = connect(probe, (struct sockaddr *)&name, sizeof name) != 0 && errno == ECONNREFUSED;
    close(probe);
    return dead;
}

static bool fail_zmq(const hop_gnuradio *stream, hop_error *error)
{
    return hop_fail(error, HOP_FAILED, "cannot use %s: %s%s", stream->settings.address,
                    zmq_strerror(errno), errno == EADDRINUSE ? "; choose another address" : "");
}

static bool make_socket(hop_gnuradio *stream)
{
    static const int types[] = {ZMQ_PUB, ZMQ_PUSH, ZMQ_PULL};
    static const int options[][2] = {{ZMQ_LINGER, 0},
                                     {ZMQ_SNDHWM, QUEUE_MESSAGES},
                                     {ZMQ_RCVHWM, QUEUE_MESSAGES},
                                     {ZMQ_RCVTIMEO, GLANCE_MS},
                                     {ZMQ_RECONNECT_IVL, GLANCE_MS}};
    stream->context = zmq_ctx_new();
    if (stream->context)
        stream->socket = zmq_socket(stream->context, types[stream->settings.role]);
    for (size_t i = 0; stream->socket && i < HOP_COUNT(options); i++)
        if (zmq_setsockopt(stream->socket, options[i][0], &options[i][1], sizeof(int)) != 0)
            return false;
    return stream->socket;
}

static bool attach(hop_gnuradio *stream, hop_error *error)
{
    const char *address = stream->settings.address, *path = path_of(address);
    if (!hop_gnuradio_is_local(address))
        return hop_fail(error, HOP_BAD_INPUT, "%s is not an ipc or loopback address", address);
    if (!make_socket(stream))
        return fail_zmq(stream, error);
    if (stream->settings.role == HOP_GNURADIO_PULL)
        return zmq_connect(stream->socket, address) == 0 || fail_zmq(stream, error);
    if (path && !is_vacant(path)) {
        errno = EADDRINUSE;
        return fail_zmq(stream, error);
    }
    if (zmq_bind(stream->socket, address) != 0)
        return fail_zmq(stream, error);
    stream->file = path;
    return true;
}

hop_gnuradio *hop_gnuradio_open(hop_gnuradio_settings settings, hop_error *error)
{
    hop_gnuradio *stream = calloc(1, sizeof *stream);
    if (!stream) {
        hop_fail_memory(error);
        return NULL;
    }
    stream->settings = settings;
    if (attach(stream, error))
        return stream;
    hop_gnuradio_close(stream);
    return NULL;
}

void hop_gnuradio_close(hop_gnuradio *stream)
{
    if (!stream)
        return;
    if (stream->file)
        unlink(stream->file);
    if (stream->socket)
        zmq_close(stream->socket);
    while (stream->context && zmq_ctx_term(stream->context) != 0 && errno == EINTR)
        continue;
    free(stream->received.samples);
    free(stream);
}

/* Counts glances, not wall time, so that a suspended run does not wake to a time-out. */
static bool await(hop_gnuradio *stream, short event, hop_error *error)
{
    const hop_gnuradio_settings *settings = &stream->settings;
    zmq_pollitem_t item = {.socket = stream->socket, .events = event};
    for (hop_time waited = 0; waited < settings->patience; waited += GLANCE_MS * HOP_MILLISECOND) {
        if (zmq_poll(&item, 1, GLANCE_MS) > 0)
            return true;
        if (hop_pipes_halted(settings->pipes))
            return hop_fail(error, HOP_FAILED, "stopped");
    }
    bool reading = event == ZMQ_POLLIN;
    return hop_fail(error, HOP_FAILED,
                    "%s %s for %g s; run a GNU Radio flowgraph with a ZMQ %s at that address",
                    reading ? "no samples came from" : "nothing took samples from",
                    settings->address, hop_to_seconds(settings->patience),
                    reading ? "PUSH Sink" : "PULL Source");
}

bool hop_gnuradio_await_reader(hop_gnuradio *stream, hop_error *error)
{
    return await(stream, ZMQ_POLLOUT, error);
}

bool hop_gnuradio_write(hop_gnuradio *stream, const float complex *samples, size_t count,
                        hop_error *error)
{
    while (count && zmq_send(stream->socket, samples, count * sizeof *samples, ZMQ_DONTWAIT) < 0) {
        if (errno != EAGAIN && errno != EINTR)
            return fail_zmq(stream, error);
        if (!await(stream, ZMQ_POLLOUT, error))
            return false;
    }
    return true;
}

static bool are_samples(const float complex *samples, size_t count)
{
    bool sane = true;
    for (size_t i = 0; i < count; i++)
        sane &= fabsf(crealf(samples[i])) + fabsf(cimagf(samples[i])) < SAMPLE_SIZE_MAX;
    return sane;
}

static bool append(hop_gnuradio *stream, hop_bytes message, hop_error *error)
{
    hop_sample_window *window = &stream->received;
    int64_t first = window->end;
    size_t count = message.size / sizeof *window->samples;
    if (message.size % sizeof *window->samples)
        return hop_fail(error, HOP_FAILED,
                        "%s sent %zu bytes, which are not whole samples; give its sink the type "
                        "complex, and turn Pass Tags off",
                        stream->settings.address, message.size);
    if (count == 0)
        return true;
    if (!hop_window_extend(window, first + (int64_t)count, error))
        return false;
    memcpy(hop_window_at(window, first), message.data, message.size);
    return are_samples(hop_window_at(window, first), count) ||
           hop_fail(error, HOP_FAILED, "%s sent a sample that is not a number, or is above %g",
                    stream->settings.address, SAMPLE_SIZE_MAX);
}

static bool take_message(hop_gnuradio *stream, hop_error *error)
{
    zmq_msg_t message;
    zmq_msg_init(&message);
    bool good =
        zmq_msg_recv(&message, stream->socket, ZMQ_DONTWAIT) < 0
            ? await(stream, ZMQ_POLLIN, error)
            : append(stream, (hop_bytes){zmq_msg_data(&message), zmq_msg_size(&message)}, error);
    zmq_msg_close(&message);
    return good;
}

bool hop_gnuradio_read(hop_gnuradio *stream, hop_device_samples *wanted, hop_error *error)
{
    hop_sample_window *window = &stream->received;
    for (;;) {
        hop_window_drop(window, wanted->first);
        if (window->end >= wanted->first + (int64_t)wanted->count)
            break;
        if (!take_message(stream, error))
            return false;
    }
    wanted->samples = window->samples;
    return true;
}

int64_t hop_gnuradio_count(const hop_gnuradio *stream)
{
    return stream->received.end;
}

void hop_gnuradio_drain(hop_gnuradio *stream, hop_time duration)
{
    char ignored;
    for (hop_time end = hop_wall_time() + duration; hop_wall_time() < end;)
        zmq_recv(stream->socket, &ignored, sizeof ignored, 0);
}
