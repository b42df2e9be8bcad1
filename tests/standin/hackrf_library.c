/* The part of libhackrf's interface that SoapyHackRF calls, over the model. */
#include <stdio.h>
#include <stdlib.h>

#include "tests/standin/air_link.h"
#include "tests/standin/hackrf_model.h"

enum { RADIOS = 8 };

struct hackrf_device {
    unsigned serial;
    air_link *link;
};

static hackrf_model *const model = &hackrf_standin;
static hackrf_device radios[RADIOS];

static int reply(void)
{
    return model->unplugged ? HACKRF_ERROR_LIBUSB : HACKRF_SUCCESS;
}

/* libhackrf's header declares these three with empty brackets, which is no prototype. */
#pragma GCC diagnostic ignored "-Wmissing-prototypes"

int hackrf_init(void)
{
    return HACKRF_SUCCESS;
}

int hackrf_exit(void)
{
    return HACKRF_SUCCESS;
}

hackrf_device_list_t *hackrf_device_list(void)
{
    static hackrf_device_list_t list;
    list.devicecount = model->unplugged ? 0 : RADIOS;
    return &list;
}

void hackrf_device_list_free(hackrf_device_list_t *list)
{
    (void)list;
}

int hackrf_device_list_open(hackrf_device_list_t *list, int idx, hackrf_device **device)
{
    if (idx < 0 || idx >= list->devicecount)
        return HACKRF_ERROR_NOT_FOUND;
    radios[idx].serial = (unsigned)idx + 1;
    *device = &radios[idx];
    return HACKRF_SUCCESS;
}

static bool receive_from_link(void *link, size_t count, hop_device_samples *received)
{
    return air_link_receive(link, count, received);
}

static void transmit_to_link(void *link, hop_device_samples sent)
{
    air_link_transmit(link, sent);
}

int hackrf_open_by_serial(const char *const desired_serial_number, hackrf_device **device)
{
    int index = (int)strtol(desired_serial_number, NULL, 16) - 1;
    int opened = hackrf_device_list_open(hackrf_device_list(), index, device);
    const char *socket_path = getenv("STANDIN_AIR");
    if (opened != HACKRF_SUCCESS || !socket_path)
        return opened;
    air_link *link = (*device)->link = air_link_join(socket_path, (*device)->serial);
    if (!link)
        return HACKRF_ERROR_NOT_FOUND;
    model->air = (hackrf_air){link, receive_from_link, transmit_to_link};
    model->random = hop_random_stream(1, "hackrf", (*device)->serial);
    return HACKRF_SUCCESS;
}

int hackrf_close(hackrf_device *device)
{
    model->closes_while_streaming += model->mode != HACKRF_OFF;
    hackrf_model_stop();
    if (device->link) {
        air_link_leave(device->link);
        model->air = (hackrf_air){0};
    }
    device->link = NULL;
    return HACKRF_SUCCESS;
}

int hackrf_board_partid_serialno_read(hackrf_device *device,
                                      read_partid_serialno_t *read_partid_serialno)
{
    *read_partid_serialno = (read_partid_serialno_t){.serial_no[3] = device->serial};
    return reply();
}

const char *hackrf_error_name(enum hackrf_error errcode)
{
    return errcode == HACKRF_ERROR_NOT_FOUND ? "HackRF not found" : "USB error";
}

/* The rest have no use for `device`, since a process streams from one radio. */
#pragma GCC diagnostic ignored "-Wunused-parameter"
/* NOLINTBEGIN(misc-unused-parameters) */

int hackrf_board_id_read(hackrf_device *device, uint8_t *value)
{
    *value = BOARD_ID_HACKRF1_OG;
    return reply();
}

const char *hackrf_board_id_name(enum hackrf_board_id board_id)
{
    return "HackRF One";
}

int hackrf_version_string_read(hackrf_device *device, char *version, uint8_t length)
{
    snprintf(version, length, "stand-in");
    return reply();
}

int hackrf_si5351c_read(hackrf_device *device, uint16_t register_number, uint16_t *value)
{
    *value = 0x51; /* no external clock */
    return reply();
}

uint32_t hackrf_compute_baseband_filter_bw(const uint32_t bandwidth_hz)
{
    return bandwidth_hz;
}

uint32_t hackrf_compute_baseband_filter_bw_round_down_lt(const uint32_t bandwidth_hz)
{
    return bandwidth_hz;
}

int hackrf_set_baseband_filter_bandwidth(hackrf_device *device, const uint32_t bandwidth_hz)
{
    return reply();
}

int hackrf_set_antenna_enable(hackrf_device *device, const uint8_t value)
{
    return reply();
}

int hackrf_set_amp_enable(hackrf_device *device, const uint8_t value)
{
    model->amplifier_requests += value != 0;
    return reply();
}

int hackrf_set_freq(hackrf_device *device, const uint64_t freq_hz)
{
    model->frequency_hz = (double)freq_hz;
    return reply();
}

int hackrf_set_sample_rate(hackrf_device *device, const double freq_hz)
{
    model->rate = freq_hz;
    return reply();
}

int hackrf_set_lna_gain(hackrf_device *device, uint32_t value)
{
    model->lna_db = value / 8 * 8;
    return reply();
}

int hackrf_set_vga_gain(hackrf_device *device, uint32_t value)
{
    model->vga_db = value / 2 * 2;
    return reply();
}

int hackrf_set_txvga_gain(hackrf_device *device, uint32_t value)
{
    model->tx_vga_db = value;
    return reply();
}

int hackrf_start_rx(hackrf_device *device, hackrf_sample_block_cb_fn callback, void *rx_ctx)
{
    return hackrf_model_start(HACKRF_RECEIVING, callback, rx_ctx) ? 0 : HACKRF_ERROR_LIBUSB;
}

int hackrf_start_tx(hackrf_device *device, hackrf_sample_block_cb_fn callback, void *tx_ctx)
{
    return hackrf_model_start(HACKRF_SENDING, callback, tx_ctx) ? 0 : HACKRF_ERROR_LIBUSB;
}

int hackrf_stop_rx(hackrf_device *device)
{
    hackrf_model_stop();
    return reply();
}

int hackrf_stop_tx(hackrf_device *device)
{
    return hackrf_stop_rx(device);
}

int hackrf_is_streaming(hackrf_device *device)
{
    bool streams = model->mode != HACKRF_OFF && !model->unplugged;
    return streams ? HACKRF_TRUE : HACKRF_ERROR_STREAMING_STOPPED;
}
/* NOLINTEND(misc-unused-parameters) */
