/* The manual's reference is the one that the tables give. */
#include "lab/flowgraph/reference.h"
#include "lab/text/text_file.h"
#include "tests/lab/test_flowgraph.h"

TEST(the_manual_ends_with_what_check_keys_prints)
{
    char *reference = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&reference, &size);
    REQUIRE(stream);
    hop_flowgraph_write_reference(stream);
    REQUIRE(fclose(stream) == 0);
    ASSERT_CONTAINS(reference, "| `theta` | an angle from 5 deg to 22.5 deg | `15 deg` |");

    char *page = hop_text_read(SOURCE_DIR "/docs/flowgraph.md", 1 << 20, NULL);
    const char *copy = page ? strstr(page, "## Keys\n") : NULL;
    if (!copy || strcmp(copy, reference) != 0)
        CU_FAIL("stale: sed -i '/^## Keys$/,$d' docs/flowgraph.md && "
                "build/softhop check --keys >> docs/flowgraph.md");
    free(page);
    free(reference);
}
