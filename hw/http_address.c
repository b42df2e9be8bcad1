#include "hw/http_address.h"

#include <arpa/inet.h>
#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define BACKLOG 32
#define LOOPBACK_NET 127

static bool parse_port(const char *text, uint16_t *port)
{
    unsigned long number = strtoul(text, NULL, 10);
    *port = htons((uint16_t)number);
    return text[0] && !text[strspn(text, "0123456789")] && number <= UINT16_MAX;
}

/* No name is looked up, so nobody else decides what one means. */
static bool parse_host(const char *text, size_t length, uint16_t port, hop_http_address *address)
{
    char host[INET6_ADDRSTRLEN + 2];
    if (length >= sizeof host)
        return false;
    memcpy(host, text, length);
    host[length] = '\0';
    if (length > 2 && host[0] == '[' && host[length - 1] == ']') {
        host[length - 1] = '\0';
        address->six = (struct sockaddr_in6){.sin6_family = AF_INET6, .sin6_port = port};
        return inet_pton(AF_INET6, host + 1, &address->six.sin6_addr) == 1;
    }
    address->four = (struct sockaddr_in){.sin_family = AF_INET, .sin_port = port};
    const char *digits = strcasecmp(host, "localhost") == 0 ? "127.0.0.1" : host;
    return inet_pton(AF_INET, digits, &address->four.sin_addr) == 1;
}

bool hop_http_address_parse(const char *text, hop_http_address *address, hop_error *error)
{
    const char *colon = strrchr(text, ':'), *host = colon ? text : "localhost";
    uint16_t port;
    if (parse_port(colon ? colon + 1 : text, &port) &&
        parse_host(host, colon ? (size_t)(colon - text) : strlen(host), port, address))
        return true;
    return hop_fail(
        error, HOP_BAD_INPUT,
        "expected a port from 0 to 65535, alone or after a numeric address, as in 8080, "
        "0.0.0.0:8080 or [::1]:8080; found \"%s\"",
        text);
}

bool hop_http_address_is_loopback(const hop_http_address *address)
{
    if (address->any.sa_family == AF_INET)
        return ntohl(address->four.sin_addr.s_addr) >> 24 == LOOPBACK_NET;
    const struct in6_addr *six = &address->six.sin6_addr;
    return IN6_IS_ADDR_LOOPBACK(six) ||
           (IN6_IS_ADDR_V4MAPPED(six) && six->s6_addr[12] == LOOPBACK_NET);
}

hop_http_url hop_http_url_of(const hop_http_address *address)
{
    hop_http_url url;
    char host[INET6_ADDRSTRLEN];
    if (address->any.sa_family == AF_INET)
        snprintf(url.text, sizeof url.text, "http://%s:%u/",
                 inet_ntop(AF_INET, &address->four.sin_addr, host, sizeof host),
                 ntohs(address->four.sin_port));
    else
        snprintf(url.text, sizeof url.text, "http://[%s]:%u/",
                 inet_ntop(AF_INET6, &address->six.sin6_addr, host, sizeof host),
                 ntohs(address->six.sin6_port));
    return url;
}

int hop_http_listen(hop_http_address *address, hop_error *error)
{
    const int yes = 1;
    socklen_t size = address->any.sa_family == AF_INET ? sizeof address->four : sizeof address->six;
    int listener = socket(address->any.sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (listener >= 0 && setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes) == 0 &&
        bind(listener, &address->any, size) == 0 && listen(listener, BACKLOG) == 0 &&
        getsockname(listener, &address->any, &size) == 0)
        return listener;
    int fault = errno;
    hop_fail(error, HOP_BAD_INPUT, "cannot listen at %s: %s%s", hop_http_url_of(address).text,
             strerror(fault), fault == EADDRINUSE ? "; port 0 picks a free one" : "");
    if (listener >= 0)
        close(listener);
    return -1;
}

bool hop_http_host_is_loopback(const char *host)
{
    const char *colon = strrchr(host, ':');
    uint16_t port;
    size_t length = colon && parse_port(colon + 1, &port) ? (size_t)(colon - host) : strlen(host);
    hop_http_address address;
    return parse_host(host, length, 0, &address) && hop_http_address_is_loopback(&address);
}
