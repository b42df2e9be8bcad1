/* Runs a layer's tests. Usage: test_LAYER [SUITE [TEST]] */
#include <CUnit/Basic.h>
#include <stdbool.h>
#include <stdio.h>

static CU_ErrorCode run(const char *suite_name, const char *test_name)
{
    if (!suite_name)
        return CU_basic_run_tests();
    CU_pSuite suite = CU_get_suite(suite_name);
    if (!test_name)
        return CU_basic_run_suite(suite);
    return CU_basic_run_test(suite, CU_get_test(suite, test_name));
}

int main(int argc, char **argv)
{
    if (!CU_registry_initialized())
        CU_initialize_registry();
    CU_basic_set_mode(CU_BRM_VERBOSE);
    bool found = run(argc > 1 ? argv[1] : NULL, argc > 2 ? argv[2] : NULL) == CUE_SUCCESS;
    if (!found)
        fprintf(stderr, "no such suite or test\n");
    bool passed = found && CU_get_number_of_tests_run() > 0 && CU_get_number_of_failures() == 0;
    CU_cleanup_registry();
    return passed ? 0 : 1;
}
