/* Writes the SVG. Each panel has its own origin, at the top left of its frame. */
#include "lab/plot/plot.h"

#include <string.h>

#include "core/numeric.h"
#include "lab/plot/axis.h"

enum { WIDTH = 440, HEIGHT = 340, LEFT = 76, RIGHT = 24, TOP = 48, BELOW = 68, LEGEND_ROW = 18 };

/* Okabe and Ito's colours, which colour-blind readers can tell apart. */
static const char *const palette[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                      "#e69f00", "#56b4e9", "#000000"};

typedef struct {
    FILE *stream;
    hop_axis x, y;
    bool joins;
    double shift; /* of the series in hand, so that its error bars hide no other's */
} canvas;

/* Ends a text element that the caller began. XML allows no control characters. */
static void finish_text(FILE *stream, const char *text)
{
    for (const unsigned char *next = (const unsigned char *)text; *next; next++) {
        if (*next == '<' || *next == '>' || *next == '&')
            fprintf(stream, "&#%d;", *next);
        else
            fputc(*next < ' ' ? ' ' : *next, stream);
    }
    fputs("</text>\n", stream);
}

static void widen(double range[2], double value, bool is_log)
{
    if (!isfinite(value) || (is_log && value <= 0))
        return;
    range[0] = fmin(range[0], value);
    range[1] = fmax(range[1], value);
}

static canvas fit(FILE *stream, const hop_plot_panel *panel)
{
    double x[] = {INFINITY, -INFINITY}, y[] = {INFINITY, -INFINITY};
    for (size_t index = 0; index < panel->count; index++) {
        const hop_plot_series *series = &panel->series[index];
        for (size_t i = 0; i < series->count && !series->is_reference; i++) {
            widen(x, series->points[i].x, false);
            widen(y, series->points[i].y, panel->log_y);
            widen(y, series->points[i].low, panel->log_y);
            widen(y, series->points[i].high, panel->log_y);
        }
    }
    hop_axis named = {.first = -0.5, .step = 1, .steps = (int)panel->x_name_count};
    return (canvas){stream, panel->x_names ? named : hop_axis_covering(x[0], x[1], false),
                    hop_axis_covering(y[0], y[1], panel->log_y), .joins = !panel->x_names};
}

static void finish_tick(FILE *stream, const hop_axis *axis, int tick)
{
    double value = (round(axis->first / axis->step) + tick) * axis->step;
    if (axis->is_log)
        fprintf(stream, "10<tspan dy='-6' font-size='10'>%s%g</tspan></text>\n",
                value < 0 ? "&#8722;" : "", fabs(value));
    else
        fprintf(stream, "%s%.9g</text>\n", value < 0 ? "&#8722;" : "", fabs(value));
}

/* The type shrinks until the name fits its column. */
static void draw_name(const canvas *on, int column, const char *name)
{
    double width = (double)WIDTH / on->x.steps;
    fprintf(on->stream, "<text x='%.1f' y='%d' text-anchor='middle' font-size='%.1f'>",
            width * (column + 0.5), HEIGHT + 18, fmin(13, 1.7 * width / (double)strlen(name)));
    finish_text(on->stream, name);
}

static void draw_axes(const canvas *on, const hop_plot_panel *panel)
{
    for (int tick = 0; tick <= on->x.steps; tick++) {
        int x = WIDTH * tick / on->x.steps;
        fprintf(on->stream, "<path d='M%d 0V%d' stroke='#ddd'/>", x, HEIGHT);
        if (panel->x_names) {
            if (tick < on->x.steps)
                draw_name(on, tick, panel->x_names[tick]);
            continue;
        }
        fprintf(on->stream, "<text x='%d' y='%d' text-anchor='middle'>", x, HEIGHT + 18);
        finish_tick(on->stream, &on->x, tick);
    }
    for (int tick = 0; tick <= on->y.steps; tick++) {
        int y = HEIGHT - HEIGHT * tick / on->y.steps;
        fprintf(on->stream, "<path d='M0 %dH%d' stroke='#ddd'/>", y, WIDTH);
        fprintf(on->stream, "<text x='-8' y='%d' text-anchor='end'>", y + 4);
        finish_tick(on->stream, &on->y, tick);
    }
    fprintf(on->stream, "<path d='M0 0H%dV%dH0Z' fill='none' stroke='#555'/>\n", WIDTH, HEIGHT);
    fprintf(on->stream, "<text x='%d' y='%d' text-anchor='middle'>", WIDTH / 2, HEIGHT + 40);
    finish_text(on->stream, panel->x_label);
    fprintf(on->stream, "<text transform='rotate(-90)' x='%d' y='-56' text-anchor='middle'>",
            -HEIGHT / 2);
    finish_text(on->stream, panel->y_label);
}

static double x_of(const canvas *on, double value)
{
    return WIDTH * hop_axis_place(&on->x, value + on->shift);
}

static double y_of(const canvas *on, double value)
{
    return HEIGHT * (1 - hop_axis_place(&on->y, value));
}

/* An inner viewport cuts the line at the frame. */
static void draw_line(const canvas *on, const hop_plot_series *series)
{
    fprintf(on->stream, "<svg width='%d' height='%d'><path fill='none' d='", WIDTH, HEIGHT);
    bool joined = false;
    for (size_t i = 0; i < series->count; i++) {
        double x = x_of(on, series->points[i].x), y = y_of(on, series->points[i].y);
        bool shown = isfinite(x) && isfinite(y);
        if (shown)
            fprintf(on->stream, "%c%.1f %.1f", joined ? 'L' : 'M', x, y);
        joined = shown;
    }
    fputs("'/></svg>\n", on->stream);
}

static void draw_dot(FILE *stream, double x, double y)
{
    fprintf(stream, "<circle cx='%.1f' cy='%.1f' r='2.2'/>\n", x, y);
}

/* A value of 0 on a log axis shows as an upper limit: a hollow triangle at the top of its bar. */
static void draw_mark(const canvas *on, const hop_plot_point *point)
{
    double x = x_of(on, point->x), y = y_of(on, point->y);
    double top = y_of(on, point->high), bottom = y_of(on, point->low);
    if (!isfinite(x))
        return;
    if (isfinite(y))
        draw_dot(on->stream, x, y);
    if (isfinite(y) && isfinite(top))
        fprintf(on->stream, "<path d='M%.1f %.1fh6m-3 0V%.1fm-3 0h6' fill='none'/>\n", x - 3, top,
                fmin(bottom, HEIGHT));
    else if (isfinite(top))
        fprintf(on->stream, "<path d='M%.1f %.1fh7l-3.5 6z' fill='none' opacity='.5'/>\n", x - 3.5,
                top);
}

static void draw_series(const canvas *on, const hop_plot_series *series, int legend_y)
{
    const char *colour = palette[series->colour % HOP_COUNT(palette)];
    fprintf(on->stream, "<g stroke='%s' fill='%s' stroke-width='1.3' stroke-dasharray='%s'>\n",
            colour, colour, series->is_reference ? "5 4" : "none");
    if (on->joins)
        draw_line(on, series);
    fprintf(on->stream, "<path d='M0 %dh32'/>\n", legend_y);
    if (!series->is_reference) {
        draw_dot(on->stream, 16, legend_y);
        for (size_t i = 0; i < series->count; i++)
            draw_mark(on, &series->points[i]);
    }
    fprintf(on->stream, "</g><text x='40' y='%d'>", legend_y + 4);
    finish_text(on->stream, series->label);
}

static void draw_panel(FILE *stream, const hop_plot_panel *panel, size_t left)
{
    canvas on = fit(stream, panel);
    fprintf(stream, "<g transform='translate(%zu %d)'>\n", left, TOP);
    draw_axes(&on, panel);
    for (size_t i = 0; i < panel->count; i++) {
        on.shift = on.joins ? 0 : ((double)(i + 1) / (double)(panel->count + 1) - 0.5) * 0.8;
        draw_series(&on, &panel->series[i], HEIGHT + BELOW + LEGEND_ROW * (int)i);
    }
    fputs("</g>\n", stream);
}

void hop_plot_write(FILE *stream, const char *title, const hop_plot_panel *panels, size_t count)
{
    size_t rows = 0, pitch = LEFT + WIDTH + RIGHT;
    for (size_t i = 0; i < count; i++)
        rows = HOP_MAX(rows, panels[i].count);
    size_t width = count * pitch, height = TOP + HEIGHT + BELOW + LEGEND_ROW * rows;
    fprintf(stream,
            "<svg xmlns='http://www.w3.org/2000/svg' width='%zu' height='%zu' "
            "viewBox='0 0 %zu %zu' font-family='sans-serif' font-size='13'>\n"
            "<rect width='100%%' height='100%%' fill='#fff'/>\n"
            "<text x='%d' y='28' font-size='16'>",
            width, height, width, height, LEFT);
    finish_text(stream, title);
    for (size_t i = 0; i < count; i++)
        draw_panel(stream, &panels[i], LEFT + i * pitch);
    fputs("</svg>\n", stream);
}
