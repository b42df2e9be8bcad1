/* A sweep's formulas, intervals and CSV. */
#include <math.h>
#include <string.h>

#include "lab/sweep/formula.h"
#include "lab/sweep/interval.h"
#include "lab/text/csv.h"
#include "tests/support/test.h"

static double value_of(const char *formula)
{
    json_t *result = json_loads(
        "{\"share\": 0.25, \"none\": [], \"gone\": null,"
        " \"flows\": [{\"sent\": 10, \"ok\": true, \"cause\": \"hard\", \"delay\": {\"p95\": 4}},"
        "             {\"sent\": 30, \"ok\": false, \"cause\": \"soft\", \"delay\": {\"p95\": "
        "null}}],"
        " \"nodes\": [{\"clusters\": [[1, 2], [1, 3, 4]]}, {\"clusters\": [[1, 2, 5, 6]]}]}",
        0, NULL);
    REQUIRE(result && hop_formula_check(formula, NULL));
    double value = hop_formula_value(formula, result);
    json_decref(result);
    return value;
}

TEST(formulas_reach_into_lists_and_keep_the_rules_of_arithmetic)
{
    ASSERT_EQUAL(value_of("1 - share * 2 - -1"), 1.5);
    ASSERT_EQUAL(value_of(" (1 - share) / 3 / 2 "), 0.125);
    ASSERT_EQUAL(value_of("flows.sent"), 20);
    ASSERT_EQUAL(value_of("flows.1.sent"), 30);
    ASSERT_EQUAL(value_of("max(flows.sent) - min(flows.sent) + sum(flows.ok)"), 21);
    ASSERT_EQUAL(value_of("flows.delay.p95"), 4);
    ASSERT_EQUAL(value_of("flows[cause=soft].sent + flows[ok=true].sent"), 40);
    ASSERT_EQUAL(value_of("count(flows[sent=10]) + count(none)"), 1);
    ASSERT_EQUAL(value_of("sum(flows.0[cause=soft].sent) + flows.1[cause=soft].sent"), 30);
    ASSERT_EQUAL(value_of("mean(nodes.clusters)"), 3);
}

TEST(a_figure_that_does_not_exist_is_not_a_number)
{
    const char *formulas[] = {"none.lost", "gone", "typo", "flows.7.sent", "1 / count(none)", NULL};
    for (const char **formula = formulas; *formula; formula++)
        CU_ASSERT(isnan(value_of(*formula)));
}

TEST(a_malformed_formula_says_where)
{
    const char *cases[][2] = {
        {"", "at the end"},           {"a +", "at the end"},      {"(a", "closing bracket"},
        {"a b", "found \"b\""},       {"median(a)", "mean, sum"}, {"a..b", "found \".b\""},
        {"a[b].c", "a result's key"}, {"a[b=c].0", "not both"},   {NULL}};
    for (size_t i = 0; cases[i][0]; i++) {
        hop_error error;
        REQUIRE(!hop_formula_check(cases[i][0], &error));
        ASSERT_CONTAINS(error.message, cases[i][1]);
    }
    char deep[1000] = {0};
    memset(deep, '(', sizeof deep - 1);
    CU_ASSERT(!hop_formula_check(deep, NULL));
}

TEST(intervals_follow_students_t)
{
    /* Of 1 to n the variance is n (n + 1) / 12. The points of t are 2.776 for 4, 2.042 for 30. */
    double values[32];
    for (int i = 0; i < 31; i++)
        values[i] = i + 1;
    values[31] = NAN;
    ASSERT_NEAR(hop_interval_of(values, 5, 1).high, 3 + 2.776 * sqrt(6 / 12.0), 1e-3);
    hop_interval all = hop_interval_of(values, 32, 1);
    ASSERT_EQUAL(all.count, 31);
    ASSERT_NEAR(all.low, 16 - 2.042 * sqrt(32 / 12.0), 1e-3);
    CU_ASSERT(isnan(hop_interval_of(values, 1, 1).high));
}

TEST(no_cell_is_a_formula)
{
    char text[128] = "";
    hop_csv csv = {.stream = fmemopen(text, sizeof text, "w")};
    const char *cells[] = {"=1+1", " @x", "-5", "-5+A1", "a,\"b\"", "a;=b", "", NULL};
    for (const char **cell = cells; *cell; cell++)
        hop_csv_text(&csv, *cell);
    hop_csv_number(&csv, NAN);
    hop_csv_end_row(&csv);
    fclose(csv.stream);
    CU_ASSERT_STRING_EQUAL(text, "\"'=1+1\",\"' @x\",-5,\"'-5+A1\",\"a,\"\"b\"\"\",\"a;=b\",,\n");
}
