/* The HackRF: half duplex, with no time stamps and large buffers. */
#ifndef HW_SOAPY_HACKRF_H
#define HW_SOAPY_HACKRF_H

#include "hw/soapy/kind.h"

extern const hop_soapy_kind hop_soapy_hackrf;

#endif
