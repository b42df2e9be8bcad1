/* What `doctor` found: a list of checks, each with a verdict and, unless it passed, a remedy. */
#ifndef LAB_DOCTOR_CHECKUP_H
#define LAB_DOCTOR_CHECKUP_H

#include <stdio.h>

#include "core/error.h"

#define HOP_CHECKS_MAX 48

typedef enum {
    HOP_CHECK_OK,
    HOP_CHECK_SKIPPED,
    HOP_CHECK_WARNING,
    HOP_CHECK_FAILED
} hop_check_verdict;

typedef struct {
    const char *name;
    hop_check_verdict verdict;
    char found[sizeof((hop_error){0}.message)];
    char remedy[256];
} hop_check;

/* Starts as zeroes. */
typedef struct {
    hop_check checks[HOP_CHECKS_MAX];
    size_t count;
} hop_checkup;

/* Adds a check that passed. In a full list it takes the last one's place. */
__attribute__((format(printf, 3, 4))) void hop_checkup_add(hop_checkup *checkup, const char *name,
                                                           const char *format, ...);

/* Gives the last check another verdict, and says what to do about it. */
__attribute__((format(printf, 3, 4))) void
hop_checkup_advise(hop_checkup *checkup, hop_check_verdict verdict, const char *format, ...);

bool hop_checkup_has_failure(const hop_checkup *checkup);
void hop_checkup_print_text(const hop_checkup *checkup, FILE *out);
bool hop_checkup_print_json(const hop_checkup *checkup, FILE *out, hop_error *error);

#endif
