#include "tests/support/test.h"

#include <stdio.h>
#include <string.h>

void test_register(const char *file, const char *name, void (*body)(void))
{
    char suite_name[128];
    const char *base = strrchr(file, '/') ? strrchr(file, '/') + 1 : file;
    snprintf(suite_name, sizeof suite_name, "%.*s", (int)strcspn(base, "."), base);

    if (!CU_registry_initialized())
        CU_initialize_registry();
    CU_pSuite suite = CU_get_suite(suite_name);
    if (!suite)
        suite = CU_add_suite(suite_name, NULL, NULL);
    CU_add_test(suite, name, body);
}

void test_range(double value, double low, double high, const char *text, const char *file,
                unsigned line)
{
    char message[512];
    snprintf(message, sizeof message, "%s is %.10g, expected %.10g to %.10g", text, value, low,
             high);
    CU_assertImplementation(value >= low && value <= high, line, message, file, "", CU_FALSE);
}

void test_contains(const char *haystack, const char *needle, const char *file, unsigned line)
{
    char message[1024];
    snprintf(message, sizeof message, "\"%.700s\" lacks \"%.200s\"", haystack, needle);
    CU_assertImplementation(strstr(haystack, needle) != NULL, line, message, file, "", CU_FALSE);
}

void test_abandon(const char *text, const char *file, unsigned line)
{
    CU_assertImplementation(CU_FALSE, line, text, file, "", CU_TRUE);
    abort(); /* not reached: a fatal failure jumps back to CUnit */
}
