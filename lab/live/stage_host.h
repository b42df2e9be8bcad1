/* Runs a stage for the caller at the other end of a pipe, and sends its reports to the gathering.
 */
#ifndef LAB_LIVE_STAGE_HOST_H
#define LAB_LIVE_STAGE_HOST_H

#include "lab/live/live.h"

/* The MAC thread: as hop_live_net, but it takes over the pipe from the modem, and calls the net. */
bool hop_live_mac(const hop_live *live, size_t node, hop_pipe *modem, hop_time *reached,
                  hop_error *error);

#endif
