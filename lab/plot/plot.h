/* Line plots with error bars, as one SVG file that needs nothing else. */
#ifndef LAB_PLOT_PLOT_H
#define LAB_PLOT_PLOT_H

#include <stdbool.h>
#include <stdio.h>

/* A point that its axes cannot show (NAN, or 0 on a log axis) is left out, and breaks the line. */
typedef struct {
    double x, y;
    double low, high; /* its error bar, or NAN */
} hop_plot_point;

typedef struct {
    const char *label;
    const hop_plot_point *points;
    size_t count;
    unsigned colour;   /* a place in the palette */
    bool is_reference; /* dashed, unmarked, and cut to the range of the other series */
} hop_plot_series;

typedef struct {
    const char *x_label, *y_label;
    bool log_y;
    const hop_plot_series *series;
    size_t count;
    const char *const *x_names; /* of x = 0, 1 and so on, with no line between; NULL for numbers */
    size_t x_name_count;
} hop_plot_panel;

/* Draws the panels side by side. All text is UTF-8, and shown as it is. */
void hop_plot_write(FILE *stream, const char *title, const hop_plot_panel *panels, size_t count);

#endif
