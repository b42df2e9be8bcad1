/* A node's status, for people. */
#ifndef LAB_DOOR_STATUS_TABLE_H
#define LAB_DOOR_STATUS_TABLE_H

#include <jansson.h>
#include <stdio.h>

void hop_status_write_table(FILE *out, json_t *status);

#endif
