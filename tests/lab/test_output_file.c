/* An output appears whole or not at all. */
#include <ftw.h>
#include <glob.h>
#include <string.h>
#include <unistd.h>

#include "lab/output_file.h"
#include "tests/support/test.h"

static char folder[64];

static const char *inside(const char *name)
{
    static char path[128];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    return path;
}

static hop_output_file draft_of(const char *path, const char *text)
{
    hop_output_file file;
    REQUIRE(hop_output_open(&file, path, NULL));
    fputs(text, file.stream);
    return file;
}

static void start_with_an_old_result(void)
{
    snprintf(folder, sizeof folder, "/tmp/softhop-test-XXXXXX");
    REQUIRE(mkdtemp(folder));
    hop_output_file file = draft_of(inside("result"), "old");
    REQUIRE(hop_output_commit(&file, NULL));
}

static bool result_is(const char *expected)
{
    char text[16] = "";
    FILE *stream = fopen(inside("result"), "re");
    REQUIRE(stream);
    bool same = fgets(text, sizeof text, stream) && strcmp(text, expected) == 0;
    fclose(stream);
    return same;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status, (void)type, (void)walk;
    return remove(path);
}

static void end_with_entries(size_t count)
{
    glob_t found;
    REQUIRE(glob(inside("*"), 0, NULL, &found) == 0);
    ASSERT_EQUAL(found.gl_pathc, count);
    globfree(&found);
    nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

TEST(the_old_file_stands_until_the_new_one_is_committed)
{
    start_with_an_old_result();
    hop_output_file file = draft_of(inside("result"), "new");
    fflush(file.stream);
    CU_ASSERT(result_is("old"));
    CU_ASSERT(hop_output_commit(&file, NULL) && result_is("new"));
    end_with_entries(1);
}

TEST(a_discarded_draft_leaves_no_trace)
{
    start_with_an_old_result();
    hop_output_file file = draft_of(inside("result"), "new");
    hop_output_discard(&file);
    hop_output_discard(&file);
    CU_ASSERT(result_is("old"));
    end_with_entries(1);
}

TEST(a_symbolic_link_is_written_through)
{
    start_with_an_old_result();
    REQUIRE(symlink("result", inside("link")) == 0);
    hop_output_file file = draft_of(inside("link"), "new");
    CU_ASSERT(hop_output_commit(&file, NULL) && result_is("new"));
    end_with_entries(2);
}

TEST(a_full_disk_fails_the_commit)
{
    hop_error error;
    hop_output_file file = draft_of("/dev/full", "new");
    CU_ASSERT(!hop_output_commit(&file, &error) && error.kind == HOP_FAILED);
    ASSERT_CONTAINS(error.message, "No space left");
}

TEST(a_folder_is_made_with_its_parents_unless_a_file_is_in_the_way)
{
    start_with_an_old_result();
    hop_error error;
    hop_output_file file;
    CU_ASSERT(!hop_output_open(&file, inside("a/b/c"), &error) && error.kind == HOP_BAD_INPUT);
    CU_ASSERT(hop_output_folder(inside("a/b"), NULL) && access(inside("a/b"), W_OK) == 0);
    CU_ASSERT(!hop_output_folder(inside("result"), &error));
    ASSERT_CONTAINS(error.message, "Not a directory");
    CU_ASSERT(!hop_output_folder("", NULL));
    end_with_entries(2);
}
