/* Does what an app asks, and gives it exactly one reply. */
#ifndef LAB_DOOR_SERVE_H
#define LAB_DOOR_SERVE_H

#include "lab/door/apps.h"

void hop_apps_serve(hop_apps *apps, const hop_app_message *message);

#endif
