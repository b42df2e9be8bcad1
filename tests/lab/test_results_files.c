/* The files of a run: result.json, the received sound and the report. */
#include <sndfile.h>
#include <string.h>
#include <unistd.h>

#include "lab/report/report.h"
#include "lab/text/text_file.h"
#include "lab/voice/codec.h"
#include "tests/lab/story.h"

#define FRAMES 50
#define PAGE_BYTES_MAX (1 << 20)

static char folder[64];

static const char *inside(const char *name)
{
    static char path[128];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    return path;
}

static story begin_a_call(int16_t tone[HOP_VOICE_FRAME_SAMPLES])
{
    for (int i = 0; i < HOP_VOICE_FRAME_SAMPLES; i++)
        tone[i] = (int16_t)(8000 * sin(2 * M_PI * 500 * i / HOP_AUDIO_RATE));
    snprintf(folder, sizeof folder, "/tmp/softhop-test-XXXXXX");
    REQUIRE(mkdtemp(folder));
    FILE *out = fopen(inside("tone.wav"), "we");
    REQUIRE(out && hop_audio_write_wav((hop_audio){tone, HOP_VOICE_FRAME_SAMPLES}, out, NULL));
    fclose(out);
    char text[256];
    snprintf(text, sizeof text,
             "nodes: 2\nflows: [{from: 1, to: 2, wav: %s, start: 0s, stop: 1s}]\n",
             inside("tone.wav"));
    return story_begin(text);
}

/* Packet 10 is lost, and packets 20 to 29 lose their extra layer. */
static story a_second_of_speech(void)
{
    int16_t tone[HOP_VOICE_FRAME_SAMPLES];
    story tale = begin_a_call(tone);
    hop_voice_encoder *encoder = hop_voice_encoder_create(NULL);
    REQUIRE(encoder);
    for (int packet = 0; packet < FRAMES; packet++) {
        hop_voice_frame frame = hop_voice_encode(encoder, tone);
        hop_event event = {HOP_EVENT_OFFERED, .node = 1, .layers = hop_voice_layers(&frame)};
        story_tell(&tale, 20 * packet, packet, event);
        if (packet == 10)
            continue;
        story_hop(&tale, 20 * packet + 5, packet, 1, 2);
        event.kind = HOP_EVENT_DELIVERED;
        event.node = 2;
        if (packet / 10 == 2)
            event.layers.extra.size = 0;
        story_tell(&tale, 20 * packet + 10, packet, event);
    }
    hop_voice_encoder_destroy(encoder);
    story_end(&tale, 2000);
    return tale;
}

static void remove_all_of(const char *const *names)
{
    for (; *names; names++)
        CU_ASSERT(unlink(inside(*names)) == 0);
    CU_ASSERT(rmdir(folder) == 0);
}

TEST(a_voice_flow_leaves_its_sound_beside_the_result_and_the_report)
{
    story tale = a_second_of_speech();
    EXPECT(&tale, "flows.0.voice.wideband", "39");
    EXPECT(&tale, "flows.0.voice.narrowband", "10");
    EXPECT(&tale, "flows.0.voice.concealed", "1");
    EXPECT(&tale, "flows.0.voice.late", "0");
    EXPECT(&tale, "flows.0.voice.skipped", "0");
    char *table = story_table(&tale);
    ASSERT_CONTAINS(table, "39 wideband, 10 narrowband, 1 concealed; 0 late");
    free(table);
    REQUIRE(hop_collector_save(tale.collector, folder, NULL));

    json_t *saved = json_load_file(inside("result.json"), 0, NULL);
    CU_ASSERT(json_equal(saved, tale.result));
    json_decref(saved);

    SF_INFO sound = {0};
    sf_close(sf_open(inside("flow-0-received.wav"), SFM_READ, &sound));
    ASSERT_EQUAL(sound.frames, FRAMES * HOP_VOICE_FRAME_SAMPLES);

    char *page = hop_text_read(inside("report.html"), PAGE_BYTES_MAX, NULL);
    REQUIRE(page);
    ASSERT_CONTAINS(page, "\"base_only\":[0,0,0,0,5,5,0,");
    ASSERT_CONTAINS(page, "\"received\":\"UklGR"); /* "RIFF" */
    ASSERT_CONTAINS(page, "Chart.js Contributors");
    free(page);
    remove_all_of(
        (const char *[]){"tone.wav", "result.json", "flow-0-received.wav", "report.html", NULL});
    story_close(&tale);
}

TEST(a_folder_that_has_gone_is_named_in_the_error)
{
    story tale = story_begin("nodes: 1\n");
    story_end(&tale, 100);
    hop_error error;
    CU_ASSERT(!hop_collector_save(tale.collector, "/nonexistent/out", &error));
    ASSERT_CONTAINS(error.message, "/nonexistent/out");
    story_close(&tale);
}

TEST(file_names_are_in_the_base64_of_rfc_4648)
{
    const char *const vectors[][2] = {{"", ""},
                                      {"f", "Zg=="},
                                      {"a/fo", "Zm8="},
                                      {"/a/b/foo", "Zm9v"},
                                      {"foob", "Zm9vYg=="},
                                      {"\xff\xef\xfe", "/+/+"}};
    for (size_t i = 0; i < sizeof vectors / sizeof *vectors; i++) {
        json_t *name = hop_report_file_name(vectors[i][0]);
        CU_ASSERT_STRING_EQUAL(json_string_value(name), vectors[i][1]);
        json_decref(name);
    }
}

TEST(no_text_in_the_data_can_end_its_script)
{
    char *page;
    size_t size;
    FILE *out = open_memstream(&page, &size);
    json_t *data = json_pack("[s]", "a</script><!--{{page.js}}");
    REQUIRE(out && hop_report_write(data, out, NULL));
    fclose(out);
    ASSERT_CONTAINS(page, ">[\"a\\u003c/script>\\u003c!--{{page.js}}\"]</script>");
    json_decref(data);
    free(page);
}
