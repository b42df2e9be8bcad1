#include "lab/door/warden.h"

#include <errno.h>
#include <string.h>
#include <zmq.h>

#include "core/numeric.h"
#include "lab/key_file.h"

#define VERDICTS_PER_POLL 16

/* Of a request, in order (ZeroMQ RFC 27). */
enum { ZAP_VERSION, ZAP_ID, ZAP_DOMAIN, ZAP_ADDRESS, ZAP_NAME, ZAP_MECHANISM, ZAP_KEY, ZAP_FRAMES };

void *hop_warden_open(void *context, void *router, const hop_remote_apps *spec, hop_error *error)
{
    hop_key key;
    if (!hop_key_file_read(spec->key_file, &key, error))
        return NULL;
    /* A listener keeps the options that it was bound with, so the local one stays as it is. */
    int on = 1, off = 0;
    void *warden = zmq_socket(context, ZMQ_REP);
    if (warden && zmq_setsockopt(warden, ZMQ_LINGER, &off, sizeof off) == 0 &&
        zmq_bind(warden, "inproc://zeromq.zap.01") == 0 &&
        zmq_setsockopt(router, ZMQ_ZAP_DOMAIN, "apps", strlen("apps")) == 0 &&
        zmq_setsockopt(router, ZMQ_CURVE_SERVER, &on, sizeof on) == 0 &&
        zmq_setsockopt(router, ZMQ_CURVE_SECRETKEY, key.secret, HOP_KEY_BYTES) == 0 &&
        zmq_bind(router, spec->address) == 0)
        return warden;
    hop_fail(error, HOP_BAD_INPUT, "cannot listen for apps at %s: %s", spec->address,
             zmq_strerror(errno));
    if (warden)
        zmq_close(warden);
    return NULL;
}

static bool is_listed(const hop_remote_apps *spec, const uint8_t *key, int size)
{
    for (size_t i = 0; size == HOP_KEY_BYTES && i < spec->client_count; i++)
        if (memcmp(key, spec->clients[i], HOP_KEY_BYTES) == 0)
            return true;
    return false;
}

static bool judge_one(void *warden, const hop_remote_apps *spec)
{
    uint8_t frames[ZAP_FRAMES + 1][HOP_KEY_BYTES];
    int sizes[ZAP_FRAMES + 1] = {0}, more = 1;
    for (size_t i = 0, size = sizeof more; more; i += i < ZAP_FRAMES) {
        sizes[i] = zmq_recv(warden, frames[i], sizeof frames[i], ZMQ_DONTWAIT);
        if (sizes[i] < 0 || zmq_getsockopt(warden, ZMQ_RCVMORE, &more, &size) != 0)
            return false;
    }
    zmq_send(warden, "1.0", 3, ZMQ_SNDMORE);
    zmq_send(warden, frames[ZAP_ID], (size_t)HOP_MIN(sizes[ZAP_ID], HOP_KEY_BYTES), ZMQ_SNDMORE);
    zmq_send(warden, is_listed(spec, frames[ZAP_KEY], sizes[ZAP_KEY]) ? "200" : "400", 3,
             ZMQ_SNDMORE);
    for (int left = 3; left--;) /* no text, no user and no metadata */
        zmq_send(warden, "", 0, left ? ZMQ_SNDMORE : 0);
    return true;
}

void hop_warden_poll(void *warden, const hop_remote_apps *spec)
{
    for (int i = 0; i < VERDICTS_PER_POLL && judge_one(warden, spec); i++)
        continue;
}
