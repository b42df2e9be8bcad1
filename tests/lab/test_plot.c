/* Axes, and what reaches the SVG. */
#include <math.h>
#include <string.h>

#include "lab/plot/axis.h"
#include "lab/plot/plot.h"
#include "tests/support/test.h"

static char *draw(const char *text, const hop_plot_point *points, size_t count)
{
    char *svg = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&svg, &size);
    REQUIRE(stream);
    hop_plot_series series = {text, points, count, 0, false};
    hop_plot_write(stream, text, &(hop_plot_panel){text, text, true, &series, .count = 1}, 1);
    REQUIRE(fclose(stream) == 0);
    return svg;
}

TEST(axes_end_on_round_ticks)
{
    hop_axis linear = hop_axis_covering(-1, 13, false), rates = hop_axis_covering(3e-4, 0.2, true);
    ASSERT_EQUAL(hop_axis_place(&linear, -2), 0);
    ASSERT_EQUAL(hop_axis_place(&linear, 14), 1);
    ASSERT_NEAR(hop_axis_place(&rates, 1e-2), 0.5, 1e-9);
}

TEST(markup_in_a_label_stays_text)
{
    char *svg = draw("<b>&\x01", NULL, 0);
    ASSERT_CONTAINS(svg, ">&#60;b&#62;&#38; </text>");
    CU_ASSERT_PTR_NULL(strstr(svg, "<b>"));
    free(svg);
}

TEST(values_that_a_log_axis_cannot_show_are_left_out)
{
    hop_plot_point points[] = {{1, 0, 0, 0.1}, {1, NAN, NAN, NAN}, {1, 0.5, 0, 1}};
    char *svg = draw("rate", points, 3);
    CU_ASSERT_PTR_NULL(strstr(svg, "nan"));
    CU_ASSERT_PTR_NULL(strstr(svg, "inf"));
    ASSERT_CONTAINS(svg, "<circle cx='220.0' cy='102.4'"); /* log10(2) of the way down */
    free(svg);
}
