/* report.html: one file that needs nothing else. Its scripts draw it from the data that it holds.
 */
#ifndef LAB_REPORT_REPORT_H
#define LAB_REPORT_REPORT_H

#include <jansson.h>
#include <stdio.h>

#include "core/error.h"
#include "lab/voice/audio.h"

/* `data` is what page/page.js reads, or null for a page that fetches it.
 * A failure to write shows in the stream's error flag. */
bool hop_report_write(const json_t *data, FILE *out, hop_error *error);

/* These return NULL when out of memory. */

/* The last part of a path, in base64: a file's name may be any bytes, and JSON holds only text. */
json_t *hop_report_file_name(const char *path);

/* A WAV file, in base64. */
json_t *hop_report_sound(hop_audio audio);

#endif
