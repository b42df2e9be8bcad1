#include "lab/text/csv.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void begin_cell(hop_csv *csv)
{
    if (csv->in_row)
        fputc(',', csv->stream);
    csv->in_row = true;
}

static bool could_be_formula(const char *text)
{
    char first = text[strspn(text, " ")], *end;
    if (!first || !strchr("=+-@\t\r", first))
        return false;
    return !isfinite(strtod(text, &end)) || *end;
}

void hop_csv_text(hop_csv *csv, const char *text)
{
    begin_cell(csv);
    /* Where commas are decimal marks, spreadsheets split at semicolons. */
    bool guarded = could_be_formula(text), quoted = guarded || strpbrk(text, ",;\t\"\r\n");
    fputs(guarded ? "\"'" : quoted ? "\"" : "", csv->stream);
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', csv->stream);
        fputc(*text, csv->stream);
    }
    if (quoted)
        fputc('"', csv->stream);
}

void hop_csv_number(hop_csv *csv, double value)
{
    begin_cell(csv);
    if (isfinite(value))
        fprintf(csv->stream, "%.12g", value);
}

void hop_csv_end_row(hop_csv *csv)
{
    fputc('\n', csv->stream);
    csv->in_row = false;
}
