/* The ZeroMQ socket at which apps reach a node. A message is a JSON header, then up to two layers.
 */
#ifndef LAB_DOOR_SOCKET_H
#define LAB_DOOR_SOCKET_H

#include <jansson.h>

#include "core/error.h"
#include "lab/flowgraph/node_spec.h"

#define HOP_APP_VERSION 1
#define HOP_APP_SOCKET_STEM "app-"
#define HOP_APP_SOCKET_NAME HOP_APP_SOCKET_STEM "%u" /* in the run's folder, by node id */

typedef struct hop_app_socket hop_app_socket;

/* One connection, as ZeroMQ names it. */
typedef struct {
    uint8_t name[UINT8_MAX];
    size_t size;
    bool delimited; /* its messages begin with an empty frame, as those of a REQ socket do */
} hop_app_peer;

/* Its bytes last until the next is received. */
typedef struct {
    hop_app_peer peer;
    hop_bytes header;
    hop_layers layers;
    size_t layer_count; /* as sent, which may be too many */
} hop_app_message;

typedef enum { HOP_APP_SENT, HOP_APP_FULL, HOP_APP_GONE } hop_app_sending;

/* At a local address, and at that of `remote` if it has one. `remote` must outlive it. */
hop_app_socket *hop_app_socket_open(const char *address, const hop_remote_apps *remote,
                                    hop_error *error);
void hop_app_socket_close(hop_app_socket *socket);

/* Neither of these waits. */
bool hop_app_socket_receive(hop_app_socket *socket, hop_app_message *message);
/* Adds the version to the header. `layers` may be NULL. */
hop_app_sending hop_app_socket_send(hop_app_socket *socket, const hop_app_peer *peer,
                                    json_t *header, const hop_layers *layers);

/* The app's end: one request, and its reply. NULL when none comes in time. */
json_t *hop_app_ask(const char *address, const char *type, int patience_ms);

#endif
