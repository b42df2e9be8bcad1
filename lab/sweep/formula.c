/* A recursive descent that works the value out as it goes. With no result, it only checks. */
#include "lab/sweep/formula.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/numeric.h"

#define NESTING_MAX 32
#define WORD "abcdefghijklmnopqrstuvwxyz_0123456789"

typedef struct {
    const char *next;
    const json_t *result;
    const char *expected; /* at `next`, once the formula has gone wrong */
    int nesting;
} parser;

typedef struct {
    const char *text;
    size_t length;
} word;

/* Of the values that a path leads to. */
typedef struct {
    double items;   /* of any kind but null */
    double numbers; /* the rest are of these */
    double sum, least, most;
} tally;

static bool is(word each, const char *text)
{
    return strlen(text) == each.length && strncmp(each.text, text, each.length) == 0;
}

static word word_at(const char *text)
{
    return (word){text, strspn(text, WORD)};
}

/* One step of a path: "key" or "key[field=value]". */
typedef struct {
    word key, field, value;
    const char *rest; /* after the dot that follows, or NULL */
    const char *end;
} step;

static bool read_step(const char *text, step *read)
{
    *read = (step){.key = word_at(text)};
    const char *next = text + read->key.length;
    if (*next == '[') {
        read->field = word_at(next + 1);
        next += 1 + read->field.length;
        if (!read->field.length || *next != '=')
            return false;
        read->value = word_at(next + 1);
        next += 1 + read->value.length;
        if (*next++ != ']')
            return false;
    }
    read->end = next;
    read->rest = *next == '.' ? next + 1 : NULL;
    return read->key.length > 0;
}

static bool passes(const json_t *item, const step *by)
{
    if (!by->field.length)
        return true;
    const json_t *field = json_object_getn(item, by->field.text, by->field.length);
    if (json_is_string(field))
        return is(by->value, json_string_value(field));
    if (json_is_number(field))
        return isdigit((unsigned char)*by->value.text) &&
               json_number_value(field) == strtod(by->value.text, NULL);
    return is(by->value, json_is_true(field) ? "true" : json_is_false(field) ? "false" : "null");
}

static void count_in(tally *found, const json_t *value)
{
    found->items += value && !json_is_null(value);
    if (!json_is_number(value) && !json_is_boolean(value) && !json_is_array(value))
        return;
    double number = json_is_array(value)    ? (double)json_array_size(value)
                    : json_is_number(value) ? json_number_value(value)
                                            : json_is_true(value);
    found->numbers++;
    found->sum += number;
    found->least = fmin(found->least, number);
    found->most = fmax(found->most, number);
}

static bool is_index(word each)
{
    return strspn(each.text, "0123456789") >= each.length;
}

/* A list stands for each of its items, unless the next step is a place in it. */
static void follow(const json_t *from, const char *path, tally *found)
{
    step here;
    if (!path || !read_step(path, &here)) {
        count_in(found, from);
        return;
    }
    const json_t *value = json_is_array(from) && is_index(here.key)
                              ? json_array_get(from, strtoul(path, NULL, 10))
                              : json_object_getn(from, path, here.key.length);
    if (!json_is_array(value) || (here.rest && is_index(word_at(here.rest)))) {
        if (passes(value, &here))
            follow(value, here.rest, found);
        return;
    }
    for (size_t i = 0; i < json_array_size(value); i++)
        if (passes(json_array_get(value, i), &here))
            follow(json_array_get(value, i), here.rest, found);
}

static double fail(parser *from, const char *expected)
{
    if (!from->expected)
        from->expected = expected;
    return NAN;
}

static bool take(parser *from, char sign)
{
    if (from->expected)
        return false;
    from->next += strspn(from->next, " ");
    bool found = *from->next == sign;
    from->next += found;
    return found;
}

static tally read_path(parser *from)
{
    tally found = {.least = NAN, .most = NAN};
    const char *path = from->next += strspn(from->next, " ");
    step each = {.rest = path};
    while (each.rest) {
        from->next = each.rest;
        if (!read_step(each.rest, &each)) {
            fail(from, "a result's key, as in handoffs.latency_ms or handoffs[cause=hard].lost");
            return found;
        }
        if (each.field.length && each.rest && isdigit((unsigned char)*each.rest)) {
            fail(from, "a filter or a place in the list, not both");
            return found;
        }
    }
    from->next = each.end;
    follow(from->result, path, &found);
    return found;
}

static double read_call(parser *from, word name)
{
    static const char *const names[] = {"mean", "sum", "min", "max", "count"};
    size_t which = 0;
    while (which < HOP_COUNT(names) && !is(name, names[which]))
        which++;
    if (which == HOP_COUNT(names))
        return fail(from, "mean, sum, min, max or count");
    from->next += name.length + 1;
    tally found = read_path(from);
    double values[] = {found.sum / found.numbers, found.sum, found.least, found.most, found.items};
    return take(from, ')') ? values[which] : fail(from, "a closing bracket");
}

static double read_sum(parser *from);

static double read_plain_factor(parser *from)
{
    if (take(from, '(')) {
        double value = read_sum(from);
        return take(from, ')') ? value : fail(from, "a closing bracket");
    }
    if (isdigit((unsigned char)*from->next)) {
        char *end;
        double value = strtod(from->next, &end);
        from->next = end;
        return value;
    }
    word name = word_at(from->next);
    if (name.text[name.length] == '(')
        return read_call(from, name);
    tally found = read_path(from);
    return found.sum / found.numbers;
}

static double read_factor(parser *from)
{
    if (++from->nesting > NESTING_MAX)
        return fail(from, "fewer brackets");
    double value = take(from, '-') ? -read_factor(from) : read_plain_factor(from);
    from->nesting--;
    return value;
}

static double read_product(parser *from)
{
    double value = read_factor(from);
    for (bool times; (times = take(from, '*')) || take(from, '/');)
        value = times ? value * read_factor(from) : value / read_factor(from);
    return value;
}

static double read_sum(parser *from)
{
    double value = read_product(from);
    for (bool plus; (plus = take(from, '+')) || take(from, '-');)
        value = plus ? value + read_product(from) : value - read_product(from);
    return value;
}

bool hop_formula_check(const char *formula, hop_error *error)
{
    parser from = {.next = formula};
    read_sum(&from);
    if (*from.next)
        fail(&from, "+, -, * or /");
    if (!from.expected)
        return true;
    if (!*from.next)
        return hop_fail(error, HOP_BAD_INPUT, "expected %s at the end", from.expected);
    return hop_fail(error, HOP_BAD_INPUT, "expected %s, found \"%.40s\"", from.expected, from.next);
}

double hop_formula_value(const char *formula, const json_t *result)
{
    double value = read_sum(&(parser){.next = formula, .result = result});
    return isfinite(value) ? value : NAN;
}
