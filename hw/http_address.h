/* Where a web server listens, and which names it may be called by. */
#ifndef HW_HTTP_ADDRESS_H
#define HW_HTTP_ADDRESS_H

#include <netinet/in.h>

#include "core/error.h"

typedef union {
    struct sockaddr any;
    struct sockaddr_in four;
    struct sockaddr_in6 six;
} hop_http_address;

typedef struct {
    char text[INET6_ADDRSTRLEN + sizeof "http://[]:65535/"];
} hop_http_url;

/* Reads "8080", which is on loopback, "localhost:8080", "192.0.2.1:8080" or "[::1]:8080". */
bool hop_http_address_parse(const char *text, hop_http_address *address, hop_error *error);
bool hop_http_address_is_loopback(const hop_http_address *address);
hop_http_url hop_http_url_of(const hop_http_address *address);

/* A listening socket that never blocks, or -1. Port 0 is replaced by the one that was chosen. */
int hop_http_listen(hop_http_address *address, hop_error *error);

/* Whether a Host header names this machine's loopback. Any port will do, since tunnels change it.
 */
bool hop_http_host_is_loopback(const char *host);

#endif
