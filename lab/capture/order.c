#include "lab/capture/order.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

static int write_at(int file, const char *bytes, size_t size, off_t offset)
{
    for (size_t done = 0; done < size;) {
        ssize_t written = pwrite(file, bytes + done, size - done, offset + (off_t)done);
        if (written < 0 && errno != EINTR)
            return errno;
        done += written > 0 ? (size_t)written : 0;
    }
    return 0;
}

/* The file is opened each time, so that a radio keeps no state that its successor would lack. */
void hop_capture_samples(hop_capture_order *order, size_t node, hop_device_samples received)
{
    if (!order || !order->samples || order->node != node || order->fault)
        return;
    int64_t place = received.first - order->first_sample;
    size_t early = place < 0 ? (size_t)-place : 0, sample_bytes = sizeof *received.samples;
    if (early >= received.count)
        return;
    int file = open(order->path, O_WRONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0) {
        order->fault = errno;
        return;
    }
    order->fault = write_at(file, (const char *)(received.samples + early),
                            (received.count - early) * sample_bytes,
                            (place + (off_t)early) * (off_t)sample_bytes);
    if (close(file) != 0 && !order->fault)
        order->fault = errno;
}
