/*
 * The streams of a stand-in for a USRP B200 under SoapyUHD, which usrp_module.cpp offers to
 * SoapySDR as `driver=standin`. Its time is its count of samples, which moves only as they are
 * read. Device arguments, with times in ms from its first sample:
 *
 *     air=SOCKET,node=ID      joins the test air server; otherwise it hears only noise and itself
 *     paced=1                 reads keep to the wall clock
 *     latency=MS              a burst handed over less far ahead is late (1)
 *     delay=MS                from a burst's stamp to the air (0.03)
 *     echo=MS                 its own bursts also come back that much later
 *     overflow=MS             it loses `gap` ms of samples then (7)
 *     stall=MS                it gives nothing from then until restarted; with `dead=1`, for ever
 *     rewind=MS               its clock jumps back a second then
 *     unplug=MS               every stream call fails from then
 *     kill=MS                 its process is sent SIGKILL then
 *     opening=MS              it takes that much wall time to open
 *     starve=N                its Nth burst underflows
 *     master_clock=HZ         its rate must divide this
 *     log=PATH                it appends a line there for each thing done to it
 *     missing=1, clock=0, duplex=0, transmit=0, stamps=0, locked=0, pulses=0   what it lacks
 */
#ifndef TESTS_STANDIN_USRP_H
#define TESTS_STANDIN_USRP_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#define USRP_MTU 2040

typedef struct usrp usrp;

/* NULL when it cannot join the air. */
usrp *usrp_create(const char *arguments);
void usrp_destroy(usrp *self);
double usrp_option(const usrp *self, const char *key, double otherwise);
__attribute__((format(printf, 2, 3))) void usrp_log(const usrp *self, const char *format, ...);

/* Returns the rate that it took. */
double usrp_set_rate(usrp *self, double rate);
void usrp_drop_whole_late_bursts(usrp *self);
void usrp_set_receiving(usrp *self, bool receiving);
long long usrp_time_ns(const usrp *self);
long long usrp_last_pulse_ns(const usrp *self);
bool usrp_is_unplugged(const usrp *self);
bool usrp_is_keyed(const usrp *self);

/* As SoapySDR's stream calls, on CF32. */
int usrp_read(usrp *self, void *buffer, size_t count, int *flags, long long *time_ns,
              long timeout_us);
int usrp_write(usrp *self, const void *buffer, size_t count, int *flags, long long time_ns);
int usrp_status(usrp *self, int *flags);

#ifdef __cplusplus
}
#endif

#endif
