/* Reads the kernel's settings, and this process's limits and capabilities. */
#include <glob.h>
#include <limits.h>
#include <linux/capability.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "lab/doctor/doctor.h"

#define USB_MEGABYTES_WANTED 64
#define WORD_MAX 64

static bool read_word(const char *path, char word[WORD_MAX])
{
    FILE *file = fopen(path, "re");
    if (!file)
        return false;
    bool read = fscanf(file, "%63s", word) == 1;
    fclose(file);
    return read;
}

static void check_governor(hop_checkup *checkup, const char *sysfs)
{
    char pattern[PATH_MAX], word[WORD_MAX] = "";
    snprintf(pattern, sizeof pattern, "%s/devices/system/cpu/cpu*/cpufreq/scaling_governor", sysfs);
    glob_t found = {0};
    glob(pattern, 0, NULL, &found);
    bool saving = false;
    for (size_t i = 0; !saving && i < found.gl_pathc; i++)
        saving = read_word(found.gl_pathv[i], word) && strcmp(word, "performance") != 0;
    globfree(&found);
    hop_checkup_add(checkup, "governor", "%s",
                    word[0] ? word : "the kernel does not scale the CPU");
    if (saving)
        hop_checkup_advise(checkup, HOP_CHECK_WARNING,
                           "a core that slows down makes bursts late: "
                           "sudo cpupower frequency-set -g performance");
}

static void check_usb(hop_checkup *checkup, const char *sysfs)
{
    char path[PATH_MAX], word[WORD_MAX];
    snprintf(path, sizeof path, "%s/module/usbcore/parameters/usbfs_memory_mb", sysfs);
    if (!read_word(path, word)) {
        hop_checkup_add(checkup, "usb", "the kernel shows no USB");
        hop_checkup_advise(checkup, HOP_CHECK_SKIPPED, "a USB radio needs the usbcore module");
        return;
    }
    long megabytes = strtol(word, NULL, 10);
    hop_checkup_add(checkup, "usb",
                    megabytes ? "buffers are limited to %ld MB" : "buffers have no limit (%ld)",
                    megabytes);
    if (megabytes && megabytes < USB_MEGABYTES_WANTED)
        hop_checkup_advise(checkup, HOP_CHECK_WARNING,
                           "for several radios or more frames: echo %d | sudo tee %s",
                           USB_MEGABYTES_WANTED, path);
}

void hop_doctor_kernel(hop_checkup *checkup, const char *sysfs)
{
    check_governor(checkup, sysfs);
    check_usb(checkup, sysfs);
}

static bool is_capable(unsigned capability)
{
    struct __user_cap_header_struct header = {.version = _LINUX_CAPABILITY_VERSION_3};
    struct __user_cap_data_struct sets[_LINUX_CAPABILITY_U32S_3] = {0};
    return syscall(SYS_capget, &header, sets) == 0 &&
           sets[CAP_TO_INDEX(capability)].effective & CAP_TO_MASK(capability);
}

static void check_priority(hop_checkup *checkup)
{
    struct rlimit limit;
    bool allowed =
        is_capable(CAP_SYS_NICE) || (getrlimit(RLIMIT_RTPRIO, &limit) == 0 && limit.rlim_cur > 0);
    hop_checkup_add(checkup, "priority", "real-time priority is %sallowed", allowed ? "" : "not ");
    if (!allowed)
        hop_checkup_advise(checkup, HOP_CHECK_WARNING,
                           "to start softhop under `chrt 50`, add `USER - rtprio 50` to "
                           "/etc/security/limits.conf, and log in again");
}

static void check_tun(hop_checkup *checkup)
{
    if (access("/dev/net/tun", R_OK | W_OK) != 0) {
        hop_checkup_add(checkup, "tun", "/dev/net/tun cannot be opened");
        hop_checkup_advise(checkup, HOP_CHECK_WARNING,
                           "only for IP: sudo modprobe tun, or pass the device to the container");
    } else if (!is_capable(CAP_NET_ADMIN)) {
        hop_checkup_add(checkup, "tun", "making an interface needs CAP_NET_ADMIN");
        hop_checkup_advise(checkup, HOP_CHECK_WARNING, "only for IP: run `softhop up` under sudo");
    } else {
        hop_checkup_add(checkup, "tun", "this user may make interfaces");
    }
}

void hop_doctor_privileges(hop_checkup *checkup)
{
    check_priority(checkup);
    check_tun(checkup);
}
