/* A live node's state and events, as the JSON that apps see. NULL when out of memory. */
#ifndef LAB_DOOR_STATUS_H
#define LAB_DOOR_STATUS_H

#include "lab/door/apps.h"

json_t *hop_apps_status(const hop_apps *apps);

/* NULL too for an event that apps are not told of. */
json_t *hop_app_event(const hop_event *event);

/* "up", "weak", "one_way" or "down". The same word is always the same pointer. */
const char *hop_link_word(const hop_link *link);

#endif
