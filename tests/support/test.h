/* CUnit tests that register themselves: each file is a suite, and each TEST a case in it. */
#ifndef TESTS_SUPPORT_TEST_H
#define TESTS_SUPPORT_TEST_H

#include <CUnit/CUnit.h>
#include <stdbool.h>
#include <stdlib.h>

void test_register(const char *file, const char *name, void (*body)(void));
void test_range(double value, double low, double high, const char *text, const char *file,
                unsigned line);
void test_contains(const char *haystack, const char *needle, const char *file, unsigned line);
_Noreturn void test_abandon(const char *text, const char *file, unsigned line);

#define TEST(name)                                                                                 \
    static void name(void);                                                                        \
    __attribute__((constructor)) static void register_##name(void)                                 \
    {                                                                                              \
        test_register(__FILE__, #name, name);                                                      \
    }                                                                                              \
    static void name(void)

/* These print the value that they found when they fail. */
#define ASSERT_RANGE(value, low, high)                                                             \
    test_range((double)(value), (double)(low), (double)(high), #value, __FILE__, __LINE__)
#define ASSERT_NEAR(value, expected, tolerance)                                                    \
    ASSERT_RANGE(value, (expected) - (tolerance), (expected) + (tolerance))
#define ASSERT_EQUAL(value, expected) ASSERT_RANGE(value, expected, expected)
#define ASSERT_CONTAINS(haystack, needle) test_contains(haystack, needle, __FILE__, __LINE__)

/* Ends the test at once when the condition is false, in a way that the analyser understands. */
#define REQUIRE(condition) ((condition) ? (void)0 : test_abandon(#condition, __FILE__, __LINE__))

#endif
