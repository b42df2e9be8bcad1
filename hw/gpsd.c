#include "hw/gpsd.h"

#include <errno.h>
#include <gps.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define REPORTS_AT_ONCE 64

struct hop_gpsd {
    struct gps_data_t session;
};

hop_gpsd *hop_gpsd_open(uint16_t port, hop_error *error)
{
    hop_gpsd *gpsd = calloc(1, sizeof *gpsd);
    if (!gpsd) {
        hop_fail_memory(error);
        return NULL;
    }
    char service[8];
    snprintf(service, sizeof service, "%u", port);
    if (gps_open("127.0.0.1", service, &gpsd->session) != 0) {
        hop_fail(error, HOP_FAILED, "no gpsd answers on port %u (%s)", port, gps_errstr(errno));
        free(gpsd);
        return NULL;
    }
    if (gps_stream(&gpsd->session, WATCH_ENABLE | WATCH_JSON, NULL) == 0)
        return gpsd;
    hop_fail(error, HOP_FAILED, "the gpsd on port %u takes no commands", port);
    hop_gpsd_close(gpsd);
    return NULL;
}

void hop_gpsd_close(hop_gpsd *gpsd)
{
    if (gpsd)
        gps_close(&gpsd->session);
    free(gpsd);
}

static bool has_fix(const struct gps_data_t *session)
{
    const struct gps_fix_t *fix = &session->fix;
    return (session->set & LATLON_SET) && fix->mode >= MODE_2D && fabs(fix->latitude) <= 90 &&
           fabs(fix->longitude) <= 180;
}

hop_gpsd_news hop_gpsd_poll(hop_gpsd *gpsd, double *latitude, double *longitude)
{
    struct gps_data_t *session = &gpsd->session;
    hop_gpsd_news news = HOP_GPSD_QUIET;
    for (int i = 0; i < REPORTS_AT_ONCE && gps_waiting(session, 0); i++) {
        session->set = 0; /* reports of other kinds leave the last fix's flags standing */
        if (gps_read(session, NULL, 0) < 0)
            return HOP_GPSD_GONE;
        if (has_fix(session)) {
            *latitude = session->fix.latitude;
            *longitude = session->fix.longitude;
            news = HOP_GPSD_FIX;
        }
    }
    return news;
}
