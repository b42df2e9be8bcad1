/* The kernel's settings are judged from a sysfs made for the purpose. */
#include "lab/doctor/doctor.h"
#include "tests/support/test.h"

static hop_checkup checkup_of(const char *sysfs)
{
    hop_checkup checkup = {0};
    hop_doctor_kernel(&checkup, sysfs);
    REQUIRE(checkup.count == 2);
    return checkup;
}

TEST(one_saving_core_and_a_small_usb_limit_each_get_a_remedy)
{
    hop_checkup checkup = checkup_of(SOURCE_DIR "/tests/lab/sysfs");
    ASSERT_CONTAINS(checkup.checks[0].found, "powersave");
    ASSERT_CONTAINS(checkup.checks[0].remedy, "performance");
    ASSERT_CONTAINS(checkup.checks[1].found, "16 MB");
    ASSERT_CONTAINS(checkup.checks[1].remedy, "usbfs_memory_mb");
    CU_ASSERT_FALSE(hop_checkup_has_failure(&checkup));
}

TEST(a_kernel_with_neither_setting_gets_no_warning)
{
    hop_checkup checkup = checkup_of(SOURCE_DIR "/tests/lab/sysfs/module");
    ASSERT_EQUAL(checkup.checks[0].verdict, HOP_CHECK_OK);
    ASSERT_EQUAL(checkup.checks[1].verdict, HOP_CHECK_SKIPPED);
}
