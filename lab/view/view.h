/* The report, live: a read-only web server that works in its caller's loop and never waits. */
#ifndef LAB_VIEW_VIEW_H
#define LAB_VIEW_VIEW_H

#include "hw/http_address.h"
#include "lab/results/collector.h"

typedef struct hop_view hop_view;

/* Port 0 in the address is replaced by the one that was chosen. */
hop_view *hop_view_open(hop_http_address *address, hop_error *error);

/* These three do nothing for NULL. The collector has every event up to `time`. */
void hop_view_serve(hop_view *view, hop_collector *collector, hop_time time);

/* Takes the run's last figures, after which the collector may go. */
void hop_view_end(hop_view *view, hop_collector *collector, hop_time time);

/* If a page is open, first gives it a few seconds to fetch the last figures. */
void hop_view_close(hop_view *view);

#endif
