/*
 * MMWN's connection trees, for calls to and from moving endpoints. The call itself is a plain
 * circuit, which the engine extends and shortens. This service keeps the branches round it.
 */
#ifndef NET_CALL_ROAMING_ROAMING_H
#define NET_CALL_ROAMING_ROAMING_H

#include "net/call/service.h"

extern const hop_call_service_type hop_roaming_service;

#endif
