/* Netlink speaks in the host's own structures and byte order: see rtnetlink(7). */
#include "hw/netlink.h"

#include <errno.h>
#include <linux/rtnetlink.h>
#include <net/if.h>
#include <string.h>
#include <sys/socket.h>

#define REPLY_MAX 32768 /* the most that the kernel puts in one part of a dump */

typedef struct {
    struct nlmsghdr header;
    uint8_t body[256];
} request;

/* An attribute to look for in the replies about one interface. */
typedef struct {
    unsigned interface;
    uint16_t type;
    hop_bytes value;
    bool found;
} search;

int hop_netlink_open(void)
{
    return socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE);
}

static void append(request *message, const void *data, size_t size)
{
    memcpy(message->body + message->header.nlmsg_len - NLMSG_HDRLEN, data, size);
    message->header.nlmsg_len += (uint32_t)NLMSG_ALIGN(size);
}

static request begin(uint16_t type, uint16_t flags, const void *subject, size_t size)
{
    request message = {.header = {NLMSG_HDRLEN, type, NLM_F_REQUEST | flags, 0, 0}};
    append(&message, subject, size);
    return message;
}

static void add_attribute(request *message, uint16_t type, hop_bytes value)
{
    struct rtattr attribute = {(uint16_t)RTA_LENGTH(value.size), type};
    append(message, &attribute, sizeof attribute);
    append(message, value.data, value.size);
}

static void look_through(struct nlmsghdr *reply, search *wanted)
{
    struct ifinfomsg *link = NLMSG_DATA(reply);
    struct ifaddrmsg *address = NLMSG_DATA(reply);
    bool is_link = reply->nlmsg_type == RTM_NEWLINK;
    if ((is_link ? (unsigned)link->ifi_index : address->ifa_index) != wanted->interface)
        return;
    long left = (long)(is_link ? IFLA_PAYLOAD(reply) : IFA_PAYLOAD(reply));
    for (struct rtattr *at = is_link ? IFLA_RTA(link) : IFA_RTA(address); RTA_OK(at, left);
         at = RTA_NEXT(at, left))
        wanted->found |= at->rta_type == wanted->type &&
                         hop_bytes_equal((hop_bytes){RTA_DATA(at), RTA_PAYLOAD(at)}, wanted->value);
}

/* Reads to the end of the answer: an acknowledgement, or a dump's last part. */
static bool ask(int netlink, const request *message, search *wanted)
{
    if (send(netlink, message, message->header.nlmsg_len, 0) < 0)
        return false;
    struct nlmsghdr replies[REPLY_MAX / sizeof(struct nlmsghdr)];
    ssize_t left;
    while ((left = recv(netlink, replies, sizeof replies, MSG_DONTWAIT)) > 0) {
        for (struct nlmsghdr *at = replies; NLMSG_OK(at, left); at = NLMSG_NEXT(at, left)) {
            if (at->nlmsg_type == NLMSG_ERROR || at->nlmsg_type == NLMSG_DONE) {
                int status = *(const int *)NLMSG_DATA(at);
                errno = -status;
                return status == 0;
            }
            if (wanted)
                look_through(at, wanted);
        }
    }
    return false;
}

static hop_bytes with_terminator(const char *text)
{
    return (hop_bytes){(const uint8_t *)text, strlen(text) + 1};
}

bool hop_netlink_bring_up(int netlink, unsigned interface, uint32_t mtu, const char *alias)
{
    struct ifinfomsg link = {
        .ifi_index = (int)interface, .ifi_flags = IFF_UP, .ifi_change = IFF_UP};
    request message = begin(RTM_SETLINK, NLM_F_ACK, &link, sizeof link);
    add_attribute(&message, IFLA_MTU, (hop_bytes){(const uint8_t *)&mtu, sizeof mtu});
    add_attribute(&message, IFLA_IFALIAS, (hop_bytes){(const uint8_t *)alias, strnlen(alias, 64)});
    return ask(netlink, &message, NULL);
}

bool hop_netlink_has_alias(int netlink, unsigned interface, const char *alias)
{
    struct ifinfomsg link = {.ifi_index = (int)interface};
    request message = begin(RTM_GETLINK, NLM_F_ACK, &link, sizeof link);
    search wanted = {interface, IFLA_IFALIAS, with_terminator(alias), false};
    return ask(netlink, &message, &wanted) && wanted.found;
}

static uint8_t family_of(const hop_ip_address *address)
{
    return address->version == 4 ? AF_INET : AF_INET6;
}

bool hop_netlink_add_address(int netlink, unsigned interface, const hop_ip_prefix *prefix)
{
    struct ifaddrmsg subject = {family_of(&prefix->address), prefix->length, IFA_F_NODAD,
                                RT_SCOPE_UNIVERSE, interface};
    request message =
        begin(RTM_NEWADDR, NLM_F_ACK | NLM_F_CREATE | NLM_F_REPLACE, &subject, sizeof subject);
    add_attribute(&message, IFA_LOCAL, hop_ip_address_bytes(&prefix->address));
    return ask(netlink, &message, NULL);
}

bool hop_netlink_has_address(int netlink, unsigned interface, const hop_ip_address *address)
{
    struct ifaddrmsg subject = {.ifa_family = family_of(address)};
    request message = begin(RTM_GETADDR, NLM_F_DUMP, &subject, sizeof subject);
    search wanted = {interface, address->version == 4 ? IFA_LOCAL : IFA_ADDRESS,
                     hop_ip_address_bytes(address), false};
    return ask(netlink, &message, &wanted) && wanted.found;
}
