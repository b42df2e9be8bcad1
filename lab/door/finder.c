#include "lab/door/finder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "hw/pipe_folder.h"

#define PATIENCE_MS 1800
#define SOCKET_FILE HOP_APP_SOCKET_NAME HOP_PIPE_SUFFIX
#define SHORT_PATH "/proc/self/fd/%d/" SOCKET_FILE /* fits a socket, however deep the folder */

/* A killed process leaves its socket file behind, so only a connection tells. */
static bool is_listening(int folder, hop_node_id id)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    snprintf(address.sun_path, sizeof address.sun_path, SHORT_PATH, folder, id);
    int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (probe < 0)
        return false;
    bool listening =
        connect(probe, (struct sockaddr *)&address, sizeof address) == 0 || errno == EAGAIN;
    close(probe);
    return listening;
}

/* A descriptor of the folder, if it is this user's and the node listens there; otherwise -1. */
static int enter(const char *path, hop_node_id id)
{
    int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    struct stat status;
    if (folder < 0 ||
        (fstat(folder, &status) == 0 && status.st_uid == geteuid() && is_listening(folder, id)))
        return folder;
    close(folder);
    return -1;
}

static bool holds_node(const char *path, hop_node_id id)
{
    int folder = enter(path, id);
    if (folder >= 0)
        close(folder);
    return folder >= 0;
}

bool hop_app_find_folder(const char *home, hop_node_id id, char folder[PATH_MAX], hop_error *error)
{
    const char *stem = strrchr(home, '/') + 1;
    char path[PATH_MAX];
    size_t parent = (size_t)snprintf(path, sizeof path, "%.*s", (int)(stem - home), home);
    DIR *listing = opendir(path);
    int found = 0;
    for (const struct dirent *entry; listing && found < 2 && (entry = readdir(listing));) {
        snprintf(path + parent, sizeof path - parent, "%s", entry->d_name);
        if (strncmp(entry->d_name, stem, strlen(stem)) == 0 && holds_node(path, id) && !found++)
            memcpy(folder, path, sizeof path);
    }
    if (listing)
        closedir(listing);
    if (found > 1)
        return hop_fail(error, HOP_BAD_INPUT,
                        "node %u is live in several runs; choose with --pipes %s or --pipes %s", id,
                        folder, path);
    return found || hop_fail(error, HOP_FAILED,
                             "node %u of this flowgraph is not running; start it with `softhop "
                             "up`, or give the --pipes or TMPDIR that it was started with",
                             id);
}

static json_t *ask(int folder, hop_node_id id, hop_error *error)
{
    char address[HOP_PIPE_ADDRESS_MAX];
    snprintf(address, sizeof address, "ipc://" SHORT_PATH, folder, id);
    json_t *reply = hop_app_ask(address, "status", PATIENCE_MS);
    const char *refusal = json_string_value(json_object_get(reply, "message"));
    if (reply && !refusal)
        return reply;
    if (reply)
        hop_fail(error, HOP_FAILED, "node %u gives no status: %s", id, refusal);
    else
        hop_fail(error, HOP_FAILED,
                 "node %u does not answer: its run is suspended, or waits for another process", id);
    json_decref(reply);
    return NULL;
}

json_t *hop_app_fetch_status(const char *folder, hop_node_id id, hop_error *error)
{
    char whole_path[PATH_MAX];
    int descriptor = realpath(folder, whole_path) ? enter(whole_path, id) : -1;
    if (descriptor < 0) {
        hop_fail(error, HOP_FAILED, "node %u is not running in %s", id, folder);
        return NULL;
    }
    json_t *status = ask(descriptor, id, error);
    close(descriptor);
    json_object_del(status, "type");
    json_object_set_new(status, "socket", json_sprintf("ipc://%s/" SOCKET_FILE, whole_path, id));
    return status;
}
