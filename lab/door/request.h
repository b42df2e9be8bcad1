/* Reads the header of an app's request, and keeps the first thing that is wrong with it. */
#ifndef LAB_DOOR_REQUEST_H
#define LAB_DOOR_REQUEST_H

#include "lab/door/socket.h"

typedef struct {
    json_t *header;   /* the caller releases it */
    const char *code; /* NULL while all is well */
    char reason[256];
} hop_app_reading;

/* Returns the request's type, or NULL once it has failed. */
const char *hop_app_read_type(hop_app_reading *reading, hop_bytes header);

/* `keys` ends with NULL. Those that every request may have need not be in it. */
bool hop_app_read_only(hop_app_reading *reading, const char *const *keys);

uint16_t hop_app_read_whole(hop_app_reading *reading, const char *key, int least, int most);
bool hop_app_read_flag(hop_app_reading *reading, const char *key);
/* The place of the key's word among those that `name` gives, which end with NULL. */
size_t hop_app_read_choice(hop_app_reading *reading, const char *key, const char *(*name)(size_t),
                           const char *expected);
double hop_app_read_number(hop_app_reading *reading, const char *key, double least, double most);

/* Returns false. */
__attribute__((format(printf, 3, 4))) bool
hop_app_refuse(hop_app_reading *reading, const char *code, const char *format, ...);

#endif
