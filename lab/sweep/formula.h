/*
 * Formulas that take one number from a result, such as "sum(flows.delivered) / sum(flows.sent)".
 * docs/sweeps.md gives the grammar.
 */
#ifndef LAB_SWEEP_FORMULA_H
#define LAB_SWEEP_FORMULA_H

#include <jansson.h>

#include "core/error.h"

bool hop_formula_check(const char *formula, hop_error *error);

/* For a formula that passed the check. NAN when the result has no such figure. */
double hop_formula_value(const char *formula, const json_t *result);

#endif
