/*
 * The private folder in which one run's processes find each other. Whoever comes first makes it,
 * and whoever leaves last clears it, even of what a killed process left.
 */
#ifndef HW_PIPE_FOLDER_H
#define HW_PIPE_FOLDER_H

#include <limits.h>

#include "hw/pipe.h"

#define HOP_PIPE_SUFFIX ".softhop-ipc" /* of every file that is ours to remove */
#define HOP_PIPE_ADDRESS_MAX 108

typedef struct hop_pipe_folder hop_pipe_folder;

/* A path in TMPDIR, or else /tmp, that only this user and this key give. */
void hop_pipe_folder_path(uint64_t key, char path[PATH_MAX]);

/* Refuses a folder that another user owns or could enter. */
hop_pipe_folder *hop_pipe_folder_join(const char *path, hop_error *error);

/* Only after its pipes are closed and their set destroyed. */
void hop_pipe_folder_leave(hop_pipe_folder *folder);

/* Takes one name for as long as the folder is joined. Fails when a living process has it. */
bool hop_pipe_folder_claim(hop_pipe_folder *folder, const char *name, hop_error *error);

/* The ZeroMQ address, for this process alone, of a socket in the folder. */
void hop_pipe_folder_address(const hop_pipe_folder *folder, const char *name,
                             char address[HOP_PIPE_ADDRESS_MAX]);

/* Memory that all members share until they leave. It is zeros at first. Ask for it only once. */
void *hop_pipe_folder_share(hop_pipe_folder *folder, size_t size, hop_error *error);

hop_pipe *hop_pipe_folder_open(const hop_pipe_folder *folder, hop_pipes *pipes, hop_pipe_end end,
                               const char *name, hop_error *error);

#endif
