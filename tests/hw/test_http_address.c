#include "hw/http_address.h"

#include "core/numeric.h"
#include "tests/support/test.h"

TEST(an_address_is_on_loopback_unless_it_says_otherwise)
{
    static const struct {
        const char *text, *url;
        bool loopback;
    } cases[] = {
        {"8080", "http://127.0.0.1:8080/", true},
        {"localhost:65535", "http://127.0.0.1:65535/", true},
        {"127.3.2.1:0", "http://127.3.2.1:0/", true},
        {"[::1]:80", "http://[::1]:80/", true},
        {"[::ffff:127.0.0.1]:80", "http://[::ffff:127.0.0.1]:80/", true},
        {"0.0.0.0:80", "http://0.0.0.0:80/", false},
        {"[::]:80", "http://[::]:80/", false},
        {"192.0.2.127:80", "http://192.0.2.127:80/", false},
    };
    for (size_t i = 0; i < HOP_COUNT(cases); i++) {
        hop_http_address address;
        REQUIRE(hop_http_address_parse(cases[i].text, &address, NULL));
        hop_http_url url = hop_http_url_of(&address);
        CU_ASSERT_STRING_EQUAL(url.text, cases[i].url);
        ASSERT_EQUAL(hop_http_address_is_loopback(&address), cases[i].loopback);
    }
}

TEST(anything_else_is_refused_with_examples)
{
    static const char *const texts[] = {
        "",      "65536",     "-1",         " 80",   "80x",    ":80",     "::1:80",
        "[::1]", "127.0.0.1", "localhost:", "[]:80", "1.2:80", "mesh:80", "18446744073709551696"};
    for (size_t i = 0; i < HOP_COUNT(texts); i++) {
        hop_http_address address;
        hop_error error;
        REQUIRE(!hop_http_address_parse(texts[i], &address, &error));
        ASSERT_CONTAINS(error.message, "[::1]:8080");
    }
}

TEST(only_loopback_s_own_names_are_loopback_hosts)
{
    static const char *const own[] = {"localhost",    "LocalHost:9000", "127.0.0.1",
                                      "127.0.0.2:80", "[::1]",          "[::1]:80"};
    static const char *const foreign[] = {
        "",
        "example.org",
        "localhost.example.org",
        "127.0.0.1.example.org:80",
        "192.0.2.1:80",
        "[::2]",
        "localhost:80@example.org",
        "0.0.0.0",
        "a-name-that-is-longer-than-any-address-can-be.example.org"};
    for (size_t i = 0; i < HOP_COUNT(own); i++)
        CU_ASSERT(hop_http_host_is_loopback(own[i]));
    for (size_t i = 0; i < HOP_COUNT(foreign); i++)
        CU_ASSERT(!hop_http_host_is_loopback(foreign[i]));
}
