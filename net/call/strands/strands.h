/* Calls over several circuits at once (MMWN, section 5.2), and calls that run both ways. */
#ifndef NET_CALL_STRANDS_STRANDS_H
#define NET_CALL_STRANDS_STRANDS_H

#include "net/call/service.h"

extern const hop_call_service_type hop_strands_service;

#endif
