/* What crosses the test air server's socket, in the host's own format. */
#ifndef TESTS_STANDIN_AIR_WIRE_H
#define TESTS_STANDIN_AIR_WIRE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/un.h>

typedef enum {
    AIR_JOIN,    /* `first` is the node's id, and an air_welcome answers it */
    AIR_WANT,    /* `count` samples */
    AIR_SAMPLES, /* received, or a burst; they follow the heading */
} air_kind;

typedef struct {
    int64_t kind, first, count;
} air_heading;

typedef struct {
    double rate;
    int64_t clock_origin; /* as in hop_clock */
    double clock_error;
} air_welcome;

/* A socket not yet bound or connected, or -1. */
int air_socket(const char *path, struct sockaddr_un *address);
bool air_send(int descriptor, const void *data, size_t size);
bool air_take(int descriptor, void *data, size_t size);

#endif
