/* Checks each field itself: strptime takes 30 February, and knows no fractions of a second. */
#include "lab/text/timestamp.h"

#include <ctype.h>
#include <string.h>
#include <time.h>

#define BLANKS " \t\n"

static bool take_one_of(const char **text, const char *characters)
{
    bool there = **text && strchr(characters, **text);
    *text += there;
    return there;
}

static bool take_field(const char **text, int digits, int low, int high, int *field)
{
    for (*field = 0; digits; digits--) {
        if (!isdigit((unsigned char)**text))
            return false;
        *field = 10 * *field + *(*text)++ - '0';
    }
    return *field >= low && *field <= high;
}

static bool take_midnight(const char **text, hop_time *time)
{
    int year, month, day;
    if (!take_field(text, 4, 1900, 2150, &year) || !take_one_of(text, "-") ||
        !take_field(text, 2, 1, 12, &month) || !take_one_of(text, "-") ||
        !take_field(text, 2, 1, 31, &day))
        return false;
    struct tm date = {.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day};
    *time = timegm(&date) * HOP_SECOND;
    return date.tm_mday == day;
}

static bool add_clock(const char **text, hop_time *time)
{
    int hour, minute, second;
    if (!take_field(text, 2, 0, 24, &hour) || !take_one_of(text, ":") ||
        !take_field(text, 2, 0, 59, &minute) || !take_one_of(text, ":") ||
        !take_field(text, 2, 0, 60, &second))
        return false;
    *time += ((hour * 60 + minute) * 60 + second) * HOP_SECOND;
    if (take_one_of(text, ".,"))
        for (hop_time place = HOP_SECOND / 10; isdigit((unsigned char)**text); place /= 10)
            *time += place * (*(*text)++ - '0');
    return true;
}

static bool apply_zone(const char **text, hop_time *time)
{
    int sign = **text == '-' ? -1 : 1, hours, minutes = 0;
    if (take_one_of(text, "Zz") || !take_one_of(text, "+-"))
        return true;
    if (!take_field(text, 2, 0, 14, &hours))
        return false;
    bool has_minutes = take_one_of(text, ":") || isdigit((unsigned char)**text);
    if (has_minutes && !take_field(text, 2, 0, 59, &minutes))
        return false;
    *time -= HOP_SECOND * sign * (hours * 60 + minutes) * 60;
    return true;
}

bool hop_timestamp_parse(const char *text, hop_time *time)
{
    text += strspn(text, BLANKS);
    return take_midnight(&text, time) && take_one_of(&text, "Tt ") && add_clock(&text, time) &&
           apply_zone(&text, time) && text[strspn(text, BLANKS)] == '\0';
}
