#include "hw/tun.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/capability.h>
#include <linux/if_tun.h>
#include <net/if.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "hw/netlink.h"
#include "hw/netns.h"

#define DEVICE "/dev/net/tun"
#define OR_DO_WITHOUT "or remove `tun` from the node, since nothing else needs it"

struct hop_tun {
    const hop_tun_config *config;
    int netns, device, netlink;
    unsigned index;
    uint8_t packet[UINT16_MAX]; /* room for any, since a user can raise the MTU */
};

static bool is_capable(unsigned capability)
{
    struct __user_cap_header_struct header = {.version = _LINUX_CAPABILITY_VERSION_3};
    struct __user_cap_data_struct sets[_LINUX_CAPABILITY_U32S_3] = {0};
    return syscall(SYS_capget, &header, sets) == 0 && sets[0].effective >> capability & 1;
}

bool hop_tun_check(const hop_tun_config *config, hop_error *error)
{
    if (!is_capable(CAP_NET_ADMIN) || (config->netns && !is_capable(CAP_SYS_ADMIN)))
        return hop_fail(error, HOP_FAILED,
                        "no permission to make the TUN interface %s: that takes root, or "
                        "CAP_NET_ADMIN%s; run this with sudo, " OR_DO_WITHOUT,
                        config->name, config->netns ? " and, for `netns`, CAP_SYS_ADMIN" : "");
    return faccessat(AT_FDCWD, DEVICE, R_OK | W_OK, AT_EACCESS) == 0 ||
           hop_fail(error, HOP_FAILED,
                    "cannot use " DEVICE ": %s; run `modprobe tun` as root, or give the "
                    "container that device, " OR_DO_WITHOUT,
                    strerror(errno));
}

/* Both descriptors belong for good to the namespace in which they are opened. */
static bool create(void *context)
{
    hop_tun *tun = context;
    struct ifreq request = {.ifr_flags = (short)(IFF_TUN | IFF_NO_PI | IFF_TUN_EXCL)};
    snprintf(request.ifr_name, sizeof request.ifr_name, "%s", tun->config->name);
    tun->device = open(DEVICE, O_RDWR | O_NONBLOCK | O_CLOEXEC);
    if (tun->device < 0 || ioctl(tun->device, TUNSETIFF, &request) != 0)
        return false;
    tun->index = if_nametoindex(request.ifr_name);
    tun->netlink = hop_netlink_open();
    return tun->netlink >= 0 &&
           hop_netlink_bring_up(tun->netlink, tun->index, HOP_TUN_MTU, "softhop");
}

static bool set_up(hop_tun *tun, hop_error *error)
{
    const hop_tun_config *config = tun->config;
    tun->netns = config->netns ? hop_netns_hold(config->netns) : -1;
    if (config->netns && tun->netns < 0)
        return hop_fail(error, HOP_FAILED,
                        "cannot make the network namespace %s: %s; try `ip netns add` first",
                        config->netns, strerror(errno));
    if (!(config->netns ? hop_netns_visit(tun->netns, create, tun) : create(tun)))
        return hop_fail(error, HOP_FAILED, "cannot make the TUN interface %s: %s", config->name,
                        errno == EBUSY ? "the name is taken; change tun.name or tun.netns"
                                       : strerror(errno));
    for (size_t i = 0; i < config->addresses.count; i++) {
        const hop_ip_prefix *prefix = &config->addresses.items[i];
        if (!hop_netlink_add_address(tun->netlink, tun->index, prefix))
            return hop_fail(error, HOP_FAILED,
                            "cannot give %s its address: %s; is IPv%u enabled on this host?",
                            config->name, strerror(errno), prefix->address.version);
    }
    return true;
}

hop_tun *hop_tun_open(const hop_tun_config *config, hop_error *error)
{
    if (!hop_tun_check(config, error))
        return NULL;
    hop_tun *tun = calloc(1, sizeof *tun);
    if (!tun) {
        hop_fail_memory(error);
        return NULL;
    }
    tun->config = config;
    tun->device = tun->netlink = -1;
    if (set_up(tun, error))
        return tun;
    hop_tun_close(tun);
    return NULL;
}

void hop_tun_close(hop_tun *tun)
{
    if (!tun)
        return;
    if (tun->device >= 0)
        close(tun->device);
    if (tun->netlink >= 0)
        close(tun->netlink);
    if (tun->netns >= 0)
        hop_netns_release(tun->netns, tun->config->netns);
    free(tun);
}

bool hop_tun_read(hop_tun *tun, hop_bytes *packet)
{
    ssize_t size = read(tun->device, tun->packet, sizeof tun->packet);
    *packet = (hop_bytes){tun->packet, size > 0 ? (size_t)size : 0};
    return size > 0;
}

bool hop_tun_write(hop_tun *tun, hop_bytes packet)
{
    return write(tun->device, packet.data, packet.size) >= 0;
}

bool hop_tun_has_address(const hop_tun *tun, const hop_ip_address *address)
{
    return hop_netlink_has_address(tun->netlink, tun->index, address);
}
