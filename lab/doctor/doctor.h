/* The checks of a host and of a radio. None changes the host, and none searches for devices. */
#ifndef LAB_DOCTOR_DOCTOR_H
#define LAB_DOCTOR_DOCTOR_H

#include <stdatomic.h>

#include "hw/soapy/soapy.h"
#include "lab/doctor/checkup.h"

/* Whether one core can run the receiver at that rate. Fails only for want of memory. */
bool hop_doctor_modem(hop_checkup *checkup, double sample_rate, hop_error *error);

/* The CPU governor and the USB buffer limit, from the sysfs that is mounted there. */
void hop_doctor_kernel(hop_checkup *checkup, const char *sysfs);

/* What this process may do: real-time priority, and TUN interfaces. */
void hop_doctor_privileges(hop_checkup *checkup);

/* Opens the radio and listens. Unless it only receives, it also sends short bursts of zeros. */
void hop_doctor_radio(hop_checkup *checkup, hop_soapy_settings settings, const atomic_bool *stop);

#endif
