/* A node's radio process: this thread owns the device and the modem, and a second one the MAC. */
#include <pthread.h>
#include <stdio.h>

#include "hw/loopback.h"
#include "lab/live/on_air.h"
#include "lab/live/remote_stage.h"
#include "lab/live/stage_host.h"
#include "lab/live/taps.h"
#include "lab/node/modem_stage.h"

typedef struct {
    const hop_live *live;
    size_t node;
    hop_pipe *modem;
    hop_time reached;
    bool faultless;
    hop_error error;
} mac_thread;

typedef struct {
    hop_pipe *channel;
    hop_device *device;
    hop_modem_stage *modem;
    hop_remote_stage mac;
    hop_taps taps;
} radio;

static void *run_mac(void *context)
{
    mac_thread *mac = context;
    mac->faultless = hop_live_mac(mac->live, mac->node, mac->modem, &mac->reached, &mac->error);
    return NULL;
}

static bool transmit(void *context, const hop_message *burst, hop_error *error)
{
    radio *self = context;
    hop_device_samples samples;
    return hop_modem_stage_modulate(self->modem, burst, &samples, error) &&
           self->device->transmit(self->device, samples, error);
}

static bool step(radio *self, hop_error *error)
{
    hop_device_block block;
    return self->device->receive(self->device, &block, error) &&
           hop_taps_publish(&self->taps, block.received, error) &&
           hop_modem_stage_receive(self->modem, block.received, error) &&
           hop_remote_stage_advance(&self->mac, (hop_span){block.from, block.until},
                                    (hop_message_sink){transmit, self}, error);
}

static hop_device *open_device(radio *self, const hop_live *live, size_t node, hop_error *error)
{
    if (live->scenario->on_air)
        return hop_on_air_open(live, node, hop_batch_inbox(&self->mac.inbox), error);
    self->channel = hop_live_open(live, HOP_LIVE_AIR, node, HOP_PIPE_DIAL, error);
    return self->channel ? hop_loopback_open(self->channel, error) : NULL;
}

static bool equip(radio *self, mac_thread *mac, hop_error *error)
{
    const hop_live *live = mac->live;
    if (!hop_taps_open(&self->taps, live, mac->node, error))
        return false;
    char address[32];
    snprintf(address, sizeof address, "inproc://mac-%zu", mac->node);
    self->modem =
        hop_modem_stage_create(live->scenario, mac->node, hop_batch_inbox(&self->mac.inbox), error);
    if (self->modem)
        self->device = open_device(self, live, mac->node, error);
    if (self->device)
        self->mac.pipe = hop_pipe_open(live->pipes, HOP_PIPE_LISTEN, address, error);
    if (self->mac.pipe)
        mac->modem = hop_pipe_open(live->pipes, HOP_PIPE_DIAL, address, error);
    return mac->modem != NULL;
}

static bool operate(radio *self, mac_thread *mac, hop_error *error)
{
    pthread_t thread;
    if (pthread_create(&thread, NULL, run_mac, mac) != 0) {
        hop_pipe_close(mac->modem);
        return hop_fail(error, HOP_FAILED, "cannot start a thread for the MAC");
    }
    while (step(self, error))
        continue;
    bool faultless = hop_pipes_halted(mac->live->pipes);
    self->device->close(self->device); /* now, since the MAC may be slow to report */
    self->device = NULL;
    hop_pipes_halt(mac->live->pipes);
    pthread_join(thread, NULL);
    if (!mac->faultless)
        *error = mac->error;
    return faultless && mac->faultless;
}

bool hop_live_radio(const hop_live *live, size_t node, hop_time *reached, hop_error *error)
{
    radio self = {0};
    mac_thread mac = {.live = live, .node = node};
    bool faultless = equip(&self, &mac, error) && operate(&self, &mac, error);
    *reached = mac.reached;
    hop_taps_close(&self.taps);
    hop_remote_stage_close(&self.mac);
    if (self.device)
        self.device->close(self.device);
    hop_pipe_close(self.channel);
    hop_modem_stage_destroy(self.modem);
    return faultless;
}
