/* Lays the curves out as a C initialiser that people can read too. */
#include "lab/frame/measure/survey.h"

static void write_row(FILE *out, const hop_curve *row)
{
    for (size_t i = 0; i < HOP_CURVE_SIZES; i++)
        fprintf(out, "%s{%5.2ff, %.2ff},", i % 4 ? " " : "\n        ", row[i].middle,
                row[i].spread);
    fprintf(out, "\n    },\n");
}

static void write_tolerance(FILE *out, hop_tolerance tolerance, const char *name)
{
    fprintf(out, " = {{%.3ff, %.3ff}, %.4ff}, /* %s */\n", tolerance.harm.burst,
            tolerance.harm.tone, tolerance.erasure, name);
}

static void write_opening(FILE *out, const hop_curves *curves)
{
    fprintf(out, "    .opening = {%.2ff, %.2ff},\n", curves->opening.middle,
            curves->opening.spread);
    fprintf(out, "    .opening_harm = {%.3ff, %.3ff},\n", curves->opening_harm.burst,
            curves->opening_harm.tone);
    fprintf(out, "    .preamble_margin_db = %.2ff,\n", curves->preamble_margin_db);
    fprintf(out, "    .carrier = {%.2ff, %.2ff},\n\n", curves->carrier.middle,
            curves->carrier.spread);
}

static void write_modes(FILE *out, const hop_curves *curves)
{
    for (hop_mode mode = 0; mode < HOP_MODE_COUNT; mode++) {
        fprintf(out, "    .base_tolerance[%u]", mode);
        write_tolerance(out, curves->base_tolerance[mode], hop_mode_name(mode));
    }
    fprintf(out, "    .extra_tolerance");
    write_tolerance(out, curves->extra_tolerance, hop_mode_name(HOP_MODE_LAYERED));
    fprintf(out, "\n");
    for (hop_mode mode = 0; mode < HOP_MODE_COUNT; mode++) {
        if (mode == HOP_MODE_LAYERED)
            continue;
        fprintf(out, "    .plain[%u] = { /* %s */", mode, hop_mode_name(mode));
        write_row(out, curves->plain[mode]);
    }
}

static void write_layer(FILE *out, const hop_curves *curves, hop_layer_kind kind, const char *name)
{
    fprintf(out, "\n");
    for (size_t theta = 0; theta < HOP_CURVE_THETAS; theta++) {
        for (size_t stretch = 0; stretch < HOP_CURVE_STRETCHES; stretch++) {
            fprintf(out, "    .layered[%s][%zu][%zu] = { /* %g degrees, stretch %g */", name, theta,
                    stretch, hop_curve_thetas[theta], hop_curve_stretches[stretch]);
            write_row(out, curves->layered[kind][theta][stretch]);
        }
    }
}

static void write_accuracy(FILE *out, const hop_curves *curves)
{
    fprintf(out, "\n    .accuracy = {\n");
    for (size_t i = 0; i < HOP_ACCURACY_LEVELS; i++) {
        const hop_accuracy *row = &curves->accuracy[i];
        fprintf(out, "        {%6.2ff, %.2ff, %.4ff, %5.2ff}, /* %g dB */\n", row->snr_bias_db,
                row->snr_spread_db, row->timing_spread, row->carrier_spread,
                hop_accuracy_levels_db[i]);
    }
    fprintf(out, "    },\n");
}

void hop_survey_write(FILE *out, const hop_curves *curves)
{
    fprintf(out, "/* The modem as measured. Do not edit: `cmake --build build --target curves` "
                 "writes this file. */\n"
                 "#include \"lab/frame/curves.h\"\n\n"
                 "/* clang-format off */\n"
                 "const hop_curves hop_measured_curves = {\n");
    write_opening(out, curves);
    write_modes(out, curves);
    write_layer(out, curves, HOP_BASE_LAYER, "HOP_BASE_LAYER");
    write_layer(out, curves, HOP_EXTRA_LAYER, "HOP_EXTRA_LAYER");
    write_accuracy(out, curves);
    fprintf(out, "};\n/* clang-format on */\n");
}
