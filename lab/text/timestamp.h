/* Dates with times, as ISO 8601 writes them: 2020-12-18T07:24:29.5+01:00. */
#ifndef LAB_TEXT_TIMESTAMP_H
#define LAB_TEXT_TIMESTAMP_H

#include <stdbool.h>

#include "core/time.h"

/* Gives the time since 1970 began, for the years 1900 to 2150. With no zone, the text is UTC. */
bool hop_timestamp_parse(const char *text, hop_time *time);

#endif
