/* Applies a radio's settings, and reads each one back into its facts. */
#ifndef HW_SOAPY_CONFIGURE_H
#define HW_SOAPY_CONFIGURE_H

#include "hw/soapy/kind.h"

bool hop_soapy_configure(hop_soapy_radio *radio, hop_error *error);

#endif
