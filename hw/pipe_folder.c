/* Each member holds a shared lock on the folder, so one that gets it exclusively is the last. */
#include "hw/pipe_folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#define OURS_MARK "temporary" HOP_PIPE_SUFFIX /* the folder itself is ours to remove */
#define SHARED_FILE "shared" HOP_PIPE_SUFFIX

struct hop_pipe_folder {
    int descriptor;
    int claim;
    void *shared;
    size_t shared_size;
    char path[];
};

void hop_pipe_folder_path(uint64_t key, char path[PATH_MAX])
{
    const char *parent = getenv("TMPDIR");
    snprintf(path, PATH_MAX, "%s/softhop-%u-%016" PRIx64, parent && parent[0] ? parent : "/tmp",
             geteuid(), key);
}

static int open_file(const hop_pipe_folder *folder, const char *name)
{
    return openat(folder->descriptor, name, O_CREAT | O_RDWR | O_CLOEXEC, 0600);
}

static bool fail_to_use(const hop_pipe_folder *folder, hop_error *error)
{
    return hop_fail(error, HOP_BAD_INPUT,
                    "cannot use %s for pipes: %s; name another folder with --pipes or TMPDIR",
                    folder->path, strerror(errno));
}

/* Leaves the descriptor at -1 when the last member of an earlier run has just removed the folder.
 */
static bool try_to_enter(hop_pipe_folder *folder, hop_error *error)
{
    bool made = mkdir(folder->path, 0700) == 0;
    if (!made && errno != EEXIST)
        return fail_to_use(folder, error);
    folder->descriptor = open(folder->path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    struct stat status;
    if (folder->descriptor < 0 || fstat(folder->descriptor, &status) != 0)
        return errno == ENOENT || fail_to_use(folder, error);
    if (status.st_uid != geteuid() || (status.st_mode & (S_IRWXG | S_IRWXO)))
        return hop_fail(error, HOP_BAD_INPUT,
                        "%s is not private; pipes need a folder of your own with mode 0700",
                        folder->path);
    if (flock(folder->descriptor, LOCK_EX | LOCK_NB) == 0) /* a killed run may have left it */
        unlinkat(folder->descriptor, SHARED_FILE, 0);
    if (flock(folder->descriptor, LOCK_SH) != 0 || fstat(folder->descriptor, &status) != 0)
        return fail_to_use(folder, error);
    if (status.st_nlink == 0) {
        close(folder->descriptor);
        folder->descriptor = -1;
        return true;
    }
    int mark = made ? open_file(folder, OURS_MARK) : -1;
    if (mark >= 0)
        close(mark);
    return true;
}

hop_pipe_folder *hop_pipe_folder_join(const char *path, hop_error *error)
{
    size_t size = strlen(path) + 1;
    hop_pipe_folder *folder = malloc(sizeof *folder + size);
    if (!folder) {
        hop_fail_memory(error);
        return NULL;
    }
    folder->descriptor = folder->claim = -1;
    folder->shared = NULL;
    memcpy(folder->path, path, size);
    for (int tries = 0; try_to_enter(folder, error); tries++) {
        if (folder->descriptor >= 0)
            return folder;
        errno = ENOENT;
        if (tries == 3 && !fail_to_use(folder, error))
            break;
    }
    if (folder->descriptor >= 0)
        close(folder->descriptor);
    free(folder);
    return NULL;
}

static void clear(const hop_pipe_folder *folder)
{
    bool ours = faccessat(folder->descriptor, OURS_MARK, F_OK, 0) == 0;
    DIR *listing = opendir(folder->path);
    if (!listing)
        return;
    for (const struct dirent *entry; (entry = readdir(listing));) {
        const char *suffix = strrchr(entry->d_name, '.');
        if (suffix && strcmp(suffix, HOP_PIPE_SUFFIX) == 0)
            unlinkat(folder->descriptor, entry->d_name, 0);
    }
    closedir(listing);
    if (ours)
        rmdir(folder->path);
}

void hop_pipe_folder_leave(hop_pipe_folder *folder)
{
    if (!folder)
        return;
    if (folder->shared)
        munmap(folder->shared, folder->shared_size);
    if (folder->claim >= 0)
        close(folder->claim);
    flock(folder->descriptor, LOCK_UN); /* first, so that of two who leave together one is last */
    if (flock(folder->descriptor, LOCK_EX | LOCK_NB) == 0)
        clear(folder);
    close(folder->descriptor);
    free(folder);
}

bool hop_pipe_folder_claim(hop_pipe_folder *folder, const char *name, hop_error *error)
{
    char file[NAME_MAX];
    snprintf(file, sizeof file, "%s.lock" HOP_PIPE_SUFFIX, name);
    folder->claim = open_file(folder, file);
    if (folder->claim < 0)
        return fail_to_use(folder, error);
    return flock(folder->claim, LOCK_EX | LOCK_NB) == 0 ||
           hop_fail(error, HOP_BAD_INPUT,
                    "%s is already running in %s; stop it, or give this run its own --pipes", name,
                    folder->path);
}

void hop_pipe_folder_address(const hop_pipe_folder *folder, const char *name,
                             char address[HOP_PIPE_ADDRESS_MAX])
{
    /* A socket's path is limited to about 100 bytes, and this way to the folder is always short. */
    snprintf(address, HOP_PIPE_ADDRESS_MAX, "ipc:///proc/self/fd/%d/%s" HOP_PIPE_SUFFIX,
             folder->descriptor, name);
}

void *hop_pipe_folder_share(hop_pipe_folder *folder, size_t size, hop_error *error)
{
    int file = open_file(folder, SHARED_FILE);
    void *memory = MAP_FAILED;
    if (file >= 0 && ftruncate(file, (off_t)size) == 0)
        memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (memory == MAP_FAILED)
        fail_to_use(folder, error);
    else
        folder->shared = memory;
    folder->shared_size = size;
    if (file >= 0)
        close(file);
    return folder->shared;
}

hop_pipe *hop_pipe_folder_open(const hop_pipe_folder *folder, hop_pipes *pipes, hop_pipe_end end,
                               const char *name, hop_error *error)
{
    char address[HOP_PIPE_ADDRESS_MAX];
    hop_pipe_folder_address(folder, name, address);
    return hop_pipe_open(pipes, end, address, error);
}
