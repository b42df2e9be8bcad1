/* Serves the page at /, and its data at /data.json. A request for data waits for a snapshot. */
#include "lab/view/view.h"

#include <microhttpd.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "hw/wall_clock.h"
#include "lab/report/report.h"
#include "lab/view/snapshot.h"

#define CONNECTIONS_MAX 32
#define IDLE_SECONDS 10
#define FRESH (500 * HOP_MILLISECOND) /* so many viewers cost no more than two */
#define VIEWER_PAUSE (5 * HOP_SECOND) /* a page that is open asks more often than this */
#define FAREWELL HOP_SECOND           /* for other pages, once one has had the last figures */
#define FAREWELL_STEP (10 * HOP_MILLISECOND)

struct hop_view {
    struct MHD_Daemon *daemon;
    bool on_loopback;
    struct MHD_Response *page;
    struct MHD_Response *data; /* NULL when the latest snapshot failed */
    hop_snapshot snapshot;
    hop_time fresh_until;   /* this and the next are wall time */
    hop_time watched_until; /* unless another request comes */
    bool ended, gave_last;
    size_t waiting_count;
    struct MHD_Connection *waiting[CONNECTIONS_MAX];
};

static struct MHD_Response *with_headers(struct MHD_Response *response, const char *type)
{
    if (!response)
        return NULL;
    MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_TYPE, type);
    MHD_add_response_header(response, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
    MHD_add_response_header(response, MHD_HTTP_HEADER_ALLOW, "GET, HEAD");
    MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
    return response;
}

static enum MHD_Result refuse(struct MHD_Connection *connection, unsigned status, const char *why)
{
    struct MHD_Response *response = with_headers(
        MHD_create_response_from_buffer(strlen(why), (void *)why, MHD_RESPMEM_PERSISTENT),
        "text/plain");
    if (!response)
        return MHD_NO;
    enum MHD_Result result = MHD_queue_response(connection, status, response);
    MHD_destroy_response(response);
    return result;
}

static enum MHD_Result give_data(hop_view *view, struct MHD_Connection *connection, void **waited)
{
    hop_time now = hop_wall_time();
    view->watched_until = now + VIEWER_PAUSE;
    if (!*waited && now >= view->fresh_until && view->waiting_count < CONNECTIONS_MAX) {
        *waited = view;
        view->waiting[view->waiting_count++] = connection;
        MHD_suspend_connection(connection);
        return MHD_YES;
    }
    view->gave_last = view->fresh_until == HOP_NEVER;
    if (!view->data)
        return refuse(connection, MHD_HTTP_SERVICE_UNAVAILABLE, "There are no figures just now.\n");
    return MHD_queue_response(connection, MHD_HTTP_OK, view->data);
}

/* Checking the Host stops a web site from reading the view by pointing its name at loopback. */
static enum MHD_Result answer(void *context, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *upload,
                              size_t *upload_size, void **waited)
{
    (void)version, (void)upload, (void)upload_size;
    hop_view *view = context;
    const char *host =
        MHD_lookup_connection_value(connection, MHD_HEADER_KIND, MHD_HTTP_HEADER_HOST);
    if (view->on_loopback && !(host && hop_http_host_is_loopback(host)))
        return refuse(connection, MHD_HTTP_FORBIDDEN,
                      "This view answers only to localhost or a loopback address.\n");
    if (strcmp(method, MHD_HTTP_METHOD_GET) != 0 && strcmp(method, MHD_HTTP_METHOD_HEAD) != 0)
        return refuse(connection, MHD_HTTP_METHOD_NOT_ALLOWED, "This view is read-only.\n");
    if (strcmp(path, "/") == 0)
        return MHD_queue_response(connection, MHD_HTTP_OK, view->page);
    if (strcmp(path, "/data.json") == 0)
        return give_data(view, connection, waited);
    return refuse(connection, MHD_HTTP_NOT_FOUND, "There is no such page. The view is at /.\n");
}

/* A page that holds no data fetches it. */
static struct MHD_Response *make_page(void)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    if (!out)
        return NULL;
    bool written = hop_report_write(json_null(), out, NULL) && !ferror(out);
    struct MHD_Response *page =
        fclose(out) == 0 && written
            ? MHD_create_response_from_buffer(size, text, MHD_RESPMEM_MUST_COPY)
            : NULL;
    free(text);
    return with_headers(page, "text/html; charset=utf-8");
}

static bool start(hop_view *view, hop_http_address *address, hop_error *error)
{
    view->on_loopback = hop_http_address_is_loopback(address);
    view->page = make_page();
    if (!view->page)
        return hop_fail_memory(error);
    int listener = hop_http_listen(address, error);
    if (listener < 0)
        return false;
    view->daemon = MHD_start_daemon(MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL, answer,
                                    view, MHD_OPTION_LISTEN_SOCKET, listener,
                                    MHD_OPTION_CONNECTION_LIMIT, CONNECTIONS_MAX,
                                    MHD_OPTION_CONNECTION_TIMEOUT, IDLE_SECONDS, MHD_OPTION_END);
    return view->daemon || hop_fail(error, HOP_FAILED, "cannot start the web server");
}

hop_view *hop_view_open(hop_http_address *address, hop_error *error)
{
    hop_view *view = calloc(1, sizeof *view);
    if (!view)
        hop_fail_memory(error);
    else if (start(view, address, error))
        return view;
    hop_view_close(view);
    return NULL;
}

/* Takes over the file, which is -1 for none, and wakes the requests that were waiting. */
static void publish(hop_view *view, int file)
{
    if (view->data)
        MHD_destroy_response(view->data);
    off_t size = file < 0 ? -1 : lseek(file, 0, SEEK_END);
    view->data = size < 0 ? NULL
                          : with_headers(MHD_create_response_from_fd((size_t)size, file),
                                         "application/json");
    if (!view->data && file >= 0)
        close(file);
    view->fresh_until = view->ended ? HOP_NEVER : hop_wall_time() + FRESH;
    while (view->waiting_count)
        MHD_resume_connection(view->waiting[--view->waiting_count]);
}

static void work(hop_view *view)
{
    int file;
    if (hop_snapshot_collect(&view->snapshot, &file))
        publish(view, file);
    MHD_run(view->daemon);
}

static void take_snapshot(hop_view *view, hop_collector *collector, hop_time time)
{
    if (!hop_snapshot_begin(&view->snapshot, collector, time, view->ended))
        publish(view, -1);
}

void hop_view_serve(hop_view *view, hop_collector *collector, hop_time time)
{
    if (!view)
        return;
    work(view);
    if (view->waiting_count && !view->snapshot.maker)
        take_snapshot(view, collector, time);
}

void hop_view_end(hop_view *view, hop_collector *collector, hop_time time)
{
    if (!view || (!view->waiting_count && hop_wall_time() >= view->watched_until))
        return;
    hop_snapshot_abandon(&view->snapshot);
    view->ended = true;
    view->fresh_until = 0;
    take_snapshot(view, collector, time);
}

static void linger(hop_view *view)
{
    hop_time give_up = hop_wall_time() + VIEWER_PAUSE;
    for (hop_time now; (now = hop_wall_time()) < give_up;) {
        work(view);
        if (view->gave_last)
            give_up = hop_earlier(give_up, now + FAREWELL);
        hop_wall_sleep_until(now + FAREWELL_STEP);
    }
}

void hop_view_close(hop_view *view)
{
    if (!view)
        return;
    if (view->ended)
        linger(view);
    hop_snapshot_abandon(&view->snapshot);
    view->ended = true;
    publish(view, -1);
    if (view->daemon) {
        MHD_run(view->daemon); /* it cannot stop while any request is suspended */
        MHD_stop_daemon(view->daemon);
    }
    if (view->page)
        MHD_destroy_response(view->page);
    free(view);
}
