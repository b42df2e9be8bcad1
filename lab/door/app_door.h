/* The door for applications: every live node has one. docs/apps.md gives its messages. */
#ifndef LAB_DOOR_APP_DOOR_H
#define LAB_DOOR_APP_DOOR_H

#include "lab/live/door.h"

hop_door_opener hop_app_door_open;

#endif
