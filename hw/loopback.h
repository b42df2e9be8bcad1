/*
 * A radio whose air is the loopback channel process, and that process's end of the pipe.
 * The channel sends blocks. The radio answers each with its bursts, and then says that it is done.
 */
#ifndef HW_LOOPBACK_H
#define HW_LOOPBACK_H

#include "hw/device.h"
#include "hw/pipe.h"

/* The pipe must outlive the device. */
hop_device *hop_loopback_open(hop_pipe *channel, hop_error *error);

bool hop_loopback_send_block(hop_pipe *radio, const hop_device_block *block, hop_error *error);

typedef bool hop_loopback_burst_handler(void *context, hop_device_samples burst, hop_error *error);

/*
 * Waits until the radio is done with the block that begins at `from`, or has gone, and hands over
 * each burst on the way. Its answers to earlier blocks are passed over.
 */
hop_pipe_state hop_loopback_await(hop_pipe *radio, hop_time from,
                                  hop_loopback_burst_handler *handler, void *context,
                                  hop_error *error);

#endif
