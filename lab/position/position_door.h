/* Feeds a live node its fixes from gpsd, and keeps what it learns in its trie file. */
#ifndef LAB_POSITION_POSITION_DOOR_H
#define LAB_POSITION_POSITION_DOOR_H

#include "lab/live/door.h"

hop_door_opener hop_position_door_open;

#endif
