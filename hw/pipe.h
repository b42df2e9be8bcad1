/*
 * ZeroMQ pipes: each joins two threads or processes, and carries versioned messages in order.
 * A wait has no time limit, so a slow peer is never dropped. It ends when the peer has gone.
 */
#ifndef HW_PIPE_H
#define HW_PIPE_H

#include <stdatomic.h>

#include "core/bytes.h"
#include "core/error.h"

#define HOP_PIPE_VERSION 3

/* Pipes that stop together. Any thread may use the set; a pipe belongs to one thread at a time. */
typedef struct hop_pipes hop_pipes;
typedef struct hop_pipe hop_pipe;

/* The set halts once `interrupted` is true, which a signal handler may see to. It may be NULL. */
hop_pipes *hop_pipes_create(const atomic_bool *interrupted, hop_error *error);

/* Every pipe must be closed first. */
void hop_pipes_destroy(hop_pipes *pipes);

/* Makes every wait fail from now on. A wait that finds its peer gone does this too. */
void hop_pipes_halt(hop_pipes *pipes);

/* After a failed call, tells a stop from a fault. */
bool hop_pipes_halted(const hop_pipes *pipes);

/* One end listens and the other dials, in either order. */
typedef enum { HOP_PIPE_LISTEN, HOP_PIPE_DIAL } hop_pipe_end;

hop_pipe *hop_pipe_open(hop_pipes *pipes, hop_pipe_end end, const char *address, hop_error *error);

/* Whatever has not yet left is lost. */
void hop_pipe_close(hop_pipe *pipe);

/* Waits on `pipe` also end when the peer of `lifeline`, a pipe of the same thread, has gone. */
void hop_pipe_depend_on(hop_pipe *pipe, hop_pipe *lifeline);

/*
 * Until `over` is true, the peer's going halts nothing: another may take its place. A receive waits
 * for that one, and a message sent meanwhile is lost or reaches it.
 */
void hop_pipe_outlive_peers(hop_pipe *pipe, const atomic_bool *over);

/* For a pipe whose peer has gone: whether another has come. If so, it is the peer from now on. */
bool hop_pipe_meet_successor(hop_pipe *pipe);

/* Sends the head and body as one message. It waits only for a peer, or for room in the queue. */
bool hop_pipe_send(hop_pipe *pipe, hop_bytes head, hop_bytes body, hop_error *error);

/* Waits for a message, whose bytes last until the next is received. */
bool hop_pipe_receive(hop_pipe *pipe, hop_reader *message, hop_error *error);

typedef enum { HOP_PIPE_MESSAGE, HOP_PIPE_EMPTY, HOP_PIPE_GONE, HOP_PIPE_FAULT } hop_pipe_state;

/* The same with no wait, and no halt. A peer counts as gone only once all it sent is read. */
hop_pipe_state hop_pipe_poll(hop_pipe *pipe, hop_reader *message, hop_error *error);

/* Waits for a message from the present peer, or for its going. A halt counts as a fault. */
hop_pipe_state hop_pipe_await(hop_pipe *pipe, hop_reader *message, hop_error *error);

/* Lets the last messages leave: waits until the peer closes, or briefly once interrupted. */
void hop_pipe_linger(hop_pipe *pipe);

/* The error for a message that does not parse. Returns false. */
bool hop_pipe_fail_garbled(hop_error *error);

#endif
