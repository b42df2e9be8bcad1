/* Finds a live node's socket for apps from outside its run, and asks it for its status. */
#ifndef LAB_DOOR_FINDER_H
#define LAB_DOOR_FINDER_H

#include <limits.h>

#include "lab/door/socket.h"

/* Finds the one folder, of `home` and those named `home`-SOMETHING, in which that node listens. */
bool hop_app_find_folder(const char *home, hop_node_id id, char folder[PATH_MAX], hop_error *error);

/* The status, with the node's address as `socket`. It never waits more than two seconds. */
json_t *hop_app_fetch_status(const char *folder, hop_node_id id, hop_error *error);

#endif
