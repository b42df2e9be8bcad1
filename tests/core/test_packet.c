/* Paths, demands and serial numbers keep to their bounds. */
#include "core/numeric.h"
#include "core/packet.h"
#include "tests/support/test.h"

TEST(a_path_finds_its_nodes_and_refuses_one_too_many)
{
    hop_path path = {0};
    ASSERT_EQUAL(hop_path_find(&path, 0), -1);
    for (hop_node_id node = 100; node < 100 + HOP_PATH_MAX; node++)
        CU_ASSERT(hop_path_append(&path, node));
    CU_ASSERT(!hop_path_append(&path, 7));
    ASSERT_EQUAL(hop_path_find(&path, 105), 5);
    ASSERT_EQUAL(hop_path_find(&path, 7), -1);
}

TEST(a_path_longer_than_the_limit_is_not_read)
{
    uint8_t bytes[2 * HOP_PATH_MAX + 3] = {HOP_PATH_MAX + 1};
    hop_reader reader = hop_reader_on((hop_bytes){bytes, sizeof bytes});
    CU_ASSERT(hop_read_path(&reader).length == 0 && reader.failed);
}

TEST(a_demand_needs_a_positive_finite_rate)
{
    const float rates[] = {50, 0, -1, NAN, INFINITY};
    for (size_t i = 0; i < HOP_COUNT(rates); i++) {
        uint8_t buffer[11];
        hop_writer writer = hop_writer_on(buffer, sizeof buffer);
        hop_write_demand(&writer, (hop_demand){rates[i], 46, .extra_bytes = 24});
        hop_reader reader = hop_reader_on(hop_written(&writer));
        ASSERT_EQUAL(hop_read_demand(&reader).extra_bytes, 24);
        CU_ASSERT(hop_reader_done(&reader) == (i == 0));
    }
}

TEST(serial_numbers_compare_across_the_wrap)
{
    ASSERT_EQUAL(hop_serial_after(2, 65534), 4);
    ASSERT_EQUAL(hop_serial_after(65534, 2), -4);
    ASSERT_EQUAL(hop_serial_after(32767, 0), 32767);
}
