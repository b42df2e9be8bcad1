#include "lab/doctor/checkup.h"

#include <stdarg.h>

#include "lab/results/figures.h"

static const char *const verdict_names[] = {"ok", "skipped", "warning", "failed"};

void hop_checkup_add(hop_checkup *checkup, const char *name, const char *format, ...)
{
    checkup->count += checkup->count < HOP_CHECKS_MAX;
    hop_check *check = &checkup->checks[checkup->count - 1];
    *check = (hop_check){.name = name};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(check->found, sizeof check->found, format, arguments);
    va_end(arguments);
}

void hop_checkup_advise(hop_checkup *checkup, hop_check_verdict verdict, const char *format, ...)
{
    hop_check *check = &checkup->checks[checkup->count - 1];
    check->verdict = verdict;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(check->remedy, sizeof check->remedy, format, arguments);
    va_end(arguments);
}

bool hop_checkup_has_failure(const hop_checkup *checkup)
{
    for (size_t i = 0; i < checkup->count; i++)
        if (checkup->checks[i].verdict == HOP_CHECK_FAILED)
            return true;
    return false;
}

void hop_checkup_print_text(const hop_checkup *checkup, FILE *out)
{
    for (size_t i = 0; i < checkup->count; i++) {
        const hop_check *check = &checkup->checks[i];
        fprintf(out, "%-8s %-12s %s\n", verdict_names[check->verdict], check->name, check->found);
        if (check->remedy[0])
            fprintf(out, "%21s -> %s\n", "", check->remedy);
    }
}

/* A driver's words need not be UTF-8. */
static json_t *text_json(const char *text)
{
    json_t *json = json_string(text);
    return json ? json : json_string("(not UTF-8; see it without --json)");
}

bool hop_checkup_print_json(const hop_checkup *checkup, FILE *out, hop_error *error)
{
    json_t *list = json_array();
    for (size_t i = 0; i < checkup->count; i++) {
        const hop_check *check = &checkup->checks[i];
        list = hop_json_append(list, json_pack("{ss ss so ss?}", "name", check->name, "verdict",
                                               verdict_names[check->verdict], "found",
                                               text_json(check->found), "remedy",
                                               check->remedy[0] ? check->remedy : NULL));
    }
    json_t *document = json_pack("{si sb so}", "version", 1, "ok",
                                 !hop_checkup_has_failure(checkup), "checks", list);
    bool printed = document ? hop_json_print(document, out, error) : hop_fail_memory(error);
    json_decref(document);
    return printed;
}
