#include "tests/standin/air_link.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "tests/standin/air_wire.h"

struct air_link {
    int descriptor;
    air_welcome welcome;
    float complex *samples;
};

int air_socket(const char *path, struct sockaddr_un *address)
{
    *address = (struct sockaddr_un){.sun_family = AF_UNIX};
    if (strlen(path) >= sizeof address->sun_path)
        return -1;
    memcpy(address->sun_path, path, strlen(path));
    return socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
}

bool air_send(int descriptor, const void *data, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t count = send(descriptor, (const char *)data + done, size - done, MSG_NOSIGNAL);
        if (count < 0 && errno != EINTR)
            return false;
        done += count > 0 ? (size_t)count : 0;
    }
    return true;
}

bool air_take(int descriptor, void *data, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t count = recv(descriptor, (char *)data + done, size - done, MSG_WAITALL);
        if (count == 0 || (count < 0 && errno != EINTR))
            return false;
        done += count > 0 ? (size_t)count : 0;
    }
    return true;
}

air_link *air_link_join(const char *socket_path, unsigned node_id)
{
    air_link *link = calloc(1, sizeof *link);
    if (!link)
        return NULL;
    struct sockaddr_un address;
    air_heading join = {.kind = AIR_JOIN, .first = node_id};
    link->descriptor = air_socket(socket_path, &address);
    if (link->descriptor >= 0 &&
        connect(link->descriptor, (struct sockaddr *)&address, sizeof address) == 0 &&
        air_send(link->descriptor, &join, sizeof join) &&
        air_take(link->descriptor, &link->welcome, sizeof link->welcome))
        return link;
    air_link_leave(link);
    return NULL;
}

void air_link_leave(air_link *link)
{
    if (!link)
        return;
    if (link->descriptor >= 0)
        close(link->descriptor);
    free(link->samples);
    free(link);
}

double air_link_rate(const air_link *link)
{
    return link->welcome.rate;
}

hop_time air_link_last_second(const air_link *link, hop_time reading)
{
    double pace = 1 + link->welcome.clock_error;
    double origin = hop_to_seconds(link->welcome.clock_origin);
    return hop_from_seconds((floor(hop_to_seconds(reading) / pace + origin) - origin) * pace);
}

bool air_link_receive(air_link *link, size_t count, hop_device_samples *received)
{
    air_heading heading = {.kind = AIR_WANT, .count = (int64_t)count};
    if (!air_send(link->descriptor, &heading, sizeof heading) ||
        !air_take(link->descriptor, &heading, sizeof heading))
        return false;
    size_t size = (size_t)heading.count * sizeof *link->samples;
    float complex *samples = realloc(link->samples, size + 1);
    if (!samples)
        return false;
    link->samples = samples;
    *received = (hop_device_samples){heading.first, (size_t)heading.count, samples};
    return air_take(link->descriptor, samples, size);
}

bool air_link_transmit(air_link *link, hop_device_samples burst)
{
    air_heading heading = {AIR_SAMPLES, burst.first, (int64_t)burst.count};
    return air_send(link->descriptor, &heading, sizeof heading) &&
           air_send(link->descriptor, burst.samples, burst.count * sizeof *burst.samples);
}
