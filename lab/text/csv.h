/* Writes CSV (RFC 4180) that a spreadsheet opens without running any of it. */
#ifndef LAB_TEXT_CSV_H
#define LAB_TEXT_CSV_H

#include <stdbool.h>
#include <stdio.h>

/* Start with only `stream` set. */
typedef struct {
    FILE *stream;
    bool in_row;
} hop_csv;

/* Text that a spreadsheet would take for a formula gets an apostrophe before it. */
void hop_csv_text(hop_csv *csv, const char *text);

/* To twelve digits, and empty unless it is finite. */
void hop_csv_number(hop_csv *csv, double value);

void hop_csv_end_row(hop_csv *csv);

#endif
