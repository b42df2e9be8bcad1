/* Multipoint calls: a tree of carriers, from an initiator to members that come and go. */
#ifndef NET_CALL_MULTIPOINT_MULTIPOINT_H
#define NET_CALL_MULTIPOINT_MULTIPOINT_H

#include "net/call/service.h"

extern const hop_call_service_type hop_multipoint_service;

#endif
