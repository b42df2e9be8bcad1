/* A name is a file on which the namespace is mounted. Each holder has a shared lock on it. */
#include "hw/netns.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <unistd.h>

#include "hw/netlink.h"

#define FOLDER "/run/netns"
#define OWN_NAMESPACE "/proc/thread-self/ns/net"
#define LOOPBACK_INDEX 1
#define LOOPBACK_MTU 65536
/* The loopback interface's alias: a mark that lasts just as long as the namespace does. */
#define MARK "namespace made by softhop"

static void close_keeping_errno(int descriptor)
{
    int cause = errno;
    if (descriptor >= 0)
        close(descriptor);
    errno = cause;
}

/* With `held` at -1, the work is done in a new namespace. */
bool hop_netns_visit(int held, bool (*work)(void *context), void *context)
{
    int home = open(OWN_NAMESPACE, O_RDONLY | O_CLOEXEC);
    bool inside = home >= 0 && (held < 0 ? unshare(CLONE_NEWNET) : setns(held, CLONE_NEWNET)) == 0;
    bool done = inside && work(context);
    if (inside && setns(home, CLONE_NEWNET) != 0)
        done = false;
    close_keeping_errno(home);
    return done;
}

static bool mark_and_mount(void *path)
{
    int netlink = hop_netlink_open();
    bool marked = netlink >= 0 && hop_netlink_bring_up(netlink, LOOPBACK_INDEX, LOOPBACK_MTU, MARK);
    close_keeping_errno(netlink);
    return marked && mount(OWN_NAMESPACE, path, "none", MS_BIND, NULL) == 0;
}

static bool is_marked(void *unused)
{
    (void)unused;
    int netlink = hop_netlink_open();
    bool marked = netlink >= 0 && hop_netlink_has_alias(netlink, LOOPBACK_INDEX, MARK);
    close_keeping_errno(netlink);
    return marked;
}

/*
 * `ip netns add` makes the folder a shared mount. Were it to do so after we had mounted a name
 * there, that name could never be removed.
 */
static bool share_folder(void)
{
    return mount("", FOLDER, "none", MS_SHARED | MS_REC, NULL) == 0 ||
           (errno == EINVAL && mount(FOLDER, FOLDER, "none", MS_BIND | MS_REC, NULL) == 0 &&
            mount("", FOLDER, "none", MS_SHARED | MS_REC, NULL) == 0);
}

static bool make(char *path)
{
    if (!share_folder() || mknod(path, S_IFREG, 0) != 0)
        return false;
    if (hop_netns_visit(-1, mark_and_mount, path))
        return true;
    int cause = errno;
    unlink(path);
    errno = cause;
    return false;
}

static int open_locked(const char *path, int lock)
{
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0 || TEMP_FAILURE_RETRY(flock(descriptor, lock)) == 0)
        return descriptor;
    close_keeping_errno(descriptor);
    return -1;
}

int hop_netns_hold(const char *name)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, FOLDER "/%s", name);
    if (mkdir(FOLDER, 0755) != 0 && errno != EEXIST)
        return -1;
    int turn = open_locked(FOLDER, LOCK_EX);
    bool exists = turn >= 0 && (access(path, F_OK) == 0 || make(path));
    int held = exists ? open_locked(path, LOCK_SH) : -1;
    close_keeping_errno(turn);
    return held;
}

static bool still_names(const char *path, int held)
{
    struct stat named, ours;
    return stat(path, &named) == 0 && fstat(held, &ours) == 0 && named.st_dev == ours.st_dev &&
           named.st_ino == ours.st_ino;
}

void hop_netns_release(int held, const char *name)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, FOLDER "/%s", name);
    int turn = open_locked(FOLDER, LOCK_EX);
    if (flock(held, LOCK_EX | LOCK_NB) == 0 && still_names(path, held) &&
        hop_netns_visit(held, is_marked, NULL) && umount2(path, MNT_DETACH) == 0)
        unlink(path);
    close(held);
    close_keeping_errno(turn);
}

void hop_netns_clear_up(const char *name)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, FOLDER "/%s", name);
    int held = open_locked(path, LOCK_SH);
    if (held >= 0)
        hop_netns_release(held, name);
}
