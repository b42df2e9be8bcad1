#include "lab/output_file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool hop_output_open(hop_output_file *file, const char *path, hop_error *error)
{
    *file = (hop_output_file){0};
    if (strlen(path) >= sizeof file->path)
        return hop_fail(error, HOP_BAD_INPUT, "an output's name is too long");
    if (strcmp(path, "-") == 0) {
        snprintf(file->path, sizeof file->path, "standard output");
        file->stream = stdout;
        return true;
    }
    if (!realpath(path, file->path)) /* write through a symbolic link, not over it */
        snprintf(file->path, sizeof file->path, "%s", path);

    struct stat status;
    if (stat(path, &status) != 0 || S_ISREG(status.st_mode))
        snprintf(file->draft, sizeof file->draft, "%s.%d.part", file->path, getpid());
    file->stream = fopen(file->draft[0] ? file->draft : path, "we");
    if (!file->stream)
        return hop_fail(error, HOP_BAD_INPUT, "cannot write %s: %s", path, strerror(errno));
    return true;
}

static bool close_stream(hop_output_file *file)
{
    bool whole = fflush(file->stream) == 0 && !ferror(file->stream);
    if (file->stream != stdout && fclose(file->stream) != 0)
        whole = false;
    file->stream = NULL;
    return whole;
}

bool hop_output_commit(hop_output_file *file, hop_error *error)
{
    if (close_stream(file) && (!file->draft[0] || rename(file->draft, file->path) == 0))
        return true;
    hop_fail(error, HOP_FAILED, "cannot write %s: %s", file->path, strerror(errno));
    if (file->draft[0])
        unlink(file->draft);
    return false;
}

void hop_output_discard(hop_output_file *file)
{
    if (!file->stream)
        return;
    close_stream(file);
    if (file->draft[0])
        unlink(file->draft);
}

bool hop_output_open_in(hop_output_file *file, const char *folder, const char *name,
                        hop_error *error)
{
    char path[PATH_MAX];
    if ((size_t)snprintf(path, sizeof path, "%s/%s", folder, name) >= sizeof path)
        return hop_fail(error, HOP_FAILED, "the output folder's name is too long; shorten it");
    return hop_output_open(file, path, error);
}

bool hop_output_commit_if(bool written, hop_output_file *file, hop_error *error)
{
    if (written)
        return hop_output_commit(file, error);
    hop_output_discard(file);
    return hop_fail_in(error, "%s", file->path);
}

bool hop_output_folder(const char *path, hop_error *error)
{
    char partial[PATH_MAX];
    if (!path[0] || strlen(path) + 3 > sizeof partial)
        return hop_fail(error, HOP_BAD_INPUT, "the output folder's name is empty or too long");
    snprintf(partial, sizeof partial, "%s/.", path);
    for (char *slash = strchr(partial + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(partial, 0777) != 0 && errno != EEXIST)
            return hop_fail(error, HOP_BAD_INPUT, "cannot make the folder %s: %s", partial,
                            strerror(errno));
        *slash = '/';
    }
    if (access(partial, W_OK | X_OK) != 0)
        return hop_fail(error, HOP_BAD_INPUT, "cannot write in %s: %s", path, strerror(errno));
    return true;
}
