/* Pipes, their folder and the loopback device, with both ends in this process. */
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zmq.h>

#include "hw/loopback.h"
#include "hw/pipe_folder.h"
#include "hw/wall_clock.h"
#include "tests/support/test.h"

typedef struct {
    char parent[32];
    char path[PATH_MAX];
    hop_pipe_folder *folder;
    atomic_bool interrupted;
    hop_pipes *pipes;
    hop_pipe *near, *far;
    hop_error error;
} bench;

static const hop_bytes nothing = {0};

static hop_bytes text(const char *words)
{
    return (hop_bytes){(const uint8_t *)words, strlen(words)};
}

/* The folder's path is longer than a socket's may be, and the far end dials before anyone listens.
 */
static void set_up(bench *b)
{
    *b = (bench){.parent = "/tmp/softhop-test-XXXXXX"};
    REQUIRE(mkdtemp(b->parent));
    snprintf(b->path, sizeof b->path, "%s/%0200d", b->parent, 0);
    b->folder = hop_pipe_folder_join(b->path, &b->error);
    b->pipes = hop_pipes_create(&b->interrupted, &b->error);
    REQUIRE(b->folder && b->pipes);
    b->far = hop_pipe_folder_open(b->folder, b->pipes, HOP_PIPE_DIAL, "test", &b->error);
    b->near = hop_pipe_folder_open(b->folder, b->pipes, HOP_PIPE_LISTEN, "test", &b->error);
    REQUIRE(b->near && b->far);
}

static void tear_down(bench *b)
{
    hop_pipe_close(b->near);
    hop_pipe_close(b->far);
    hop_pipes_destroy(b->pipes);
    hop_pipe_folder_leave(b->folder);
    CU_ASSERT(rmdir(b->parent) == 0); /* so nothing was left in it */
}

static void say_hello(bench *b)
{
    hop_reader message;
    REQUIRE(hop_pipe_send(b->far, text("hel"), text("lo"), &b->error));
    REQUIRE(hop_pipe_receive(b->near, &message, &b->error));
    CU_ASSERT(hop_bytes_equal(message.rest, text("hello")));
}

TEST(a_wait_ends_when_the_peer_has_gone)
{
    bench b;
    set_up(&b);
    say_hello(&b);
    hop_reader message;
    ASSERT_EQUAL(hop_pipe_poll(b.near, &message, &b.error), HOP_PIPE_EMPTY);
    hop_pipe_close(b.far);
    b.far = NULL;
    CU_ASSERT(!hop_pipe_receive(b.near, &message, &b.error));
    CU_ASSERT(hop_pipes_halted(b.pipes));
    ASSERT_EQUAL(hop_pipe_poll(b.near, &message, &b.error), HOP_PIPE_GONE);
    tear_down(&b);
}

static void *answer_slowly(void *pipe)
{
    hop_wall_sleep_until(hop_wall_time() + 200 * HOP_MILLISECOND);
    hop_pipe_send(pipe, text("late"), nothing, NULL);
    return NULL;
}

TEST(a_slow_peer_is_waited_for)
{
    bench b;
    set_up(&b);
    pthread_t thread;
    REQUIRE(pthread_create(&thread, NULL, answer_slowly, b.far) == 0);
    hop_reader message;
    CU_ASSERT(hop_pipe_receive(b.near, &message, &b.error));
    pthread_join(thread, NULL);
    tear_down(&b);
}

TEST(an_interrupt_ends_a_wait_but_lets_a_last_message_out)
{
    bench b;
    set_up(&b);
    say_hello(&b);
    b.interrupted = true;
    hop_reader message;
    CU_ASSERT(!hop_pipe_receive(b.far, &message, &b.error));
    CU_ASSERT(hop_pipe_send(b.far, text("bye"), nothing, &b.error));
    b.interrupted = false;
    CU_ASSERT(hop_pipes_halted(b.pipes));
    hop_pipe_state state;
    while ((state = hop_pipe_poll(b.near, &message, &b.error)) == HOP_PIPE_EMPTY)
        hop_wall_sleep_until(hop_wall_time() + HOP_MILLISECOND);
    ASSERT_EQUAL(state, HOP_PIPE_MESSAGE);
    tear_down(&b);
}

TEST(a_wait_for_a_peer_that_never_comes_ends_with_its_lifeline)
{
    bench b;
    set_up(&b);
    say_hello(&b);
    hop_pipe *lonely = hop_pipe_folder_open(b.folder, b.pipes, HOP_PIPE_LISTEN, "lone", &b.error);
    REQUIRE(lonely);
    hop_pipe_depend_on(lonely, b.near);
    hop_pipe_close(b.far);
    b.far = NULL;
    CU_ASSERT(!hop_pipe_send(lonely, text("anyone?"), nothing, &b.error));
    hop_pipe_close(lonely);
    tear_down(&b);
}

TEST(a_message_of_another_version_is_named_as_such)
{
    bench b;
    set_up(&b);
    char address[64];
    snprintf(address, sizeof address, "ipc://%s/newer", b.parent);
    hop_pipe *ours = hop_pipe_open(b.pipes, HOP_PIPE_LISTEN, address, &b.error);
    void *context = zmq_ctx_new();
    void *newer = zmq_socket(context, ZMQ_DEALER);
    REQUIRE(ours && zmq_connect(newer, address) == 0);
    zmq_send(newer, (uint8_t[]){HOP_PIPE_VERSION + 1}, 1, 0);
    hop_reader message;
    CU_ASSERT(!hop_pipe_receive(ours, &message, &b.error));
    CU_ASSERT(!hop_pipes_halted(b.pipes));
    ASSERT_CONTAINS(b.error.message, "the same softhop");
    zmq_close(newer);
    zmq_ctx_term(context);
    hop_pipe_close(ours);
    unlink(address + strlen("ipc://"));
    tear_down(&b);
}

TEST(the_folder_is_private_lasts_while_anyone_is_in_it_and_gives_a_name_once)
{
    bench b;
    set_up(&b);
    hop_pipe_folder *second = hop_pipe_folder_join(b.path, &b.error);
    REQUIRE(second);
    CU_ASSERT(hop_pipe_folder_claim(b.folder, "radio 1", &b.error));
    CU_ASSERT(!hop_pipe_folder_claim(second, "radio 1", &b.error));
    ASSERT_CONTAINS(b.error.message, "radio 1 is already running");
    hop_pipe_folder_leave(second);
    struct stat status;
    REQUIRE(stat(b.path, &status) == 0);
    ASSERT_EQUAL(status.st_mode & 0777, 0700);
    tear_down(&b);
}

TEST(a_folder_that_the_user_made_must_be_private_and_is_kept)
{
    char path[] = "/tmp/softhop-test-XXXXXX";
    REQUIRE(mkdtemp(path) && chmod(path, 0750) == 0);
    hop_error error;
    CU_ASSERT(!hop_pipe_folder_join(path, &error));
    ASSERT_CONTAINS(error.message, "not private");
    chmod(path, 0700);
    hop_pipe_folder *folder = hop_pipe_folder_join(path, &error);
    REQUIRE(folder);
    CU_ASSERT(hop_pipe_folder_claim(folder, "net 1", &error));
    hop_pipe_folder_leave(folder);
    CU_ASSERT(rmdir(path) == 0);
}

static bool expect_burst(void *count, hop_device_samples burst, hop_error *error)
{
    (void)error;
    CU_ASSERT(burst.first == 9000 && burst.count == 2 && burst.samples[1] == -3 * I);
    ++*(int *)count;
    return true;
}

TEST(the_loopback_device_gets_blocks_and_returns_timed_bursts)
{
    bench b;
    set_up(&b);
    hop_device *radio = hop_loopback_open(b.far, &b.error);
    REQUIRE(radio);
    const float complex samples[] = {1 + 2 * I, -3 * I};
    hop_device_block first = {.until = 1000, .received = {77, 2, samples}},
                     off = {.from = 1000, .until = 2000}, got;
    REQUIRE(hop_loopback_send_block(b.near, &first, &b.error));
    REQUIRE(hop_loopback_send_block(b.near, &off, &b.error));

    REQUIRE(radio->receive(radio, &got, &b.error));
    CU_ASSERT(got.until == 1000 && got.received.first == 77 && got.received.count == 2);
    CU_ASSERT(got.received.samples[0] == 1 + 2 * I);
    CU_ASSERT(radio->transmit(radio, (hop_device_samples){9000, 2, samples}, &b.error));
    REQUIRE(radio->receive(radio, &got, &b.error));
    CU_ASSERT(got.from == 1000 && got.received.count == 0);

    int bursts = 0;
    CU_ASSERT(hop_loopback_await(b.near, 0, expect_burst, &bursts, &b.error) == HOP_PIPE_MESSAGE);
    ASSERT_EQUAL(bursts, 1);
    radio->close(radio);
    tear_down(&b);
}

TEST(a_pipe_that_outlives_its_peer_meets_the_next_until_the_run_is_over)
{
    bench b;
    set_up(&b);
    atomic_bool over = false;
    hop_pipe_outlive_peers(b.near, &over);
    say_hello(&b);
    hop_reader message;
    hop_pipe_close(b.far);
    CU_ASSERT(hop_pipe_await(b.near, &message, &b.error) == HOP_PIPE_GONE);
    CU_ASSERT(!hop_pipes_halted(b.pipes) && !hop_pipe_meet_successor(b.near));

    b.far = hop_pipe_folder_open(b.folder, b.pipes, HOP_PIPE_DIAL, "test", &b.error);
    REQUIRE(b.far);
    say_hello(&b);
    over = true;
    hop_pipe_close(b.far);
    b.far = NULL;
    CU_ASSERT(!hop_pipe_receive(b.near, &message, &b.error) && hop_pipes_halted(b.pipes));
    tear_down(&b);
}

TEST(a_block_that_the_channel_repeats_reaches_the_radio_once)
{
    bench b;
    set_up(&b);
    hop_device *radio = hop_loopback_open(b.far, &b.error);
    REQUIRE(radio);
    hop_device_block first = {.until = 1000}, second = {.from = 1000, .until = 2000}, got;
    REQUIRE(hop_loopback_send_block(b.near, &first, &b.error));
    REQUIRE(hop_loopback_send_block(b.near, &first, &b.error));
    REQUIRE(hop_loopback_send_block(b.near, &second, &b.error));
    CU_ASSERT(radio->receive(radio, &got, &b.error) && got.from == 0);
    CU_ASSERT(radio->receive(radio, &got, &b.error) && got.from == 1000);
    radio->close(radio);
    tear_down(&b);
}
