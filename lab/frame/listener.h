/*
 * One node's receiver, at the level of bursts. Like the real one it takes them in order of arrival,
 * and is busy with each that it finds. Times are true time.
 */
#ifndef LAB_FRAME_LISTENER_H
#define LAB_FRAME_LISTENER_H

#include "lab/frame/judge.h"

/* A burst on the air. It must last while a listener's `waiting_from` lies before its end. */
typedef struct {
    hop_burst_form form;
    hop_burst burst;
    uint64_t key;    /* names it in draws */
    hop_time length; /* as its header gives it, even when its sender stops short */
} hop_transmission;

/* Energy at a receiver. */
typedef struct {
    hop_time start, end;
    float snr; /* linear; HOP_OWN_BURST while the node itself sends */
    float carrier_offset_hz;
    const hop_transmission *sent; /* NULL when it can only interfere */
} hop_arrival;

#define HOP_OWN_BURST (-1.0f)

/* What the listeners of one channel share. Begin with `steps` NULL. */
typedef struct {
    const hop_world *world;
    double symbol_ns;
    hop_judge judge;
    hop_interference_step *steps; /* working room, which the owner frees */
    size_t step_capacity;
} hop_listening;

typedef struct {
    size_t node;
    uint64_t key;
    hop_arrival *arrivals; /* in order of start */
    size_t count, capacity;
    hop_time waiting_from; /* none that it may yet find starts earlier */
    hop_time search_from;  /* it has passed over all that began earlier */
} hop_listener;

hop_listener hop_listener_at(size_t node, uint64_t key);
void hop_listener_release(hop_listener *listener);

/* The arrival must not start before `now`. False when out of memory. */
bool hop_listener_add(hop_listener *listener, hop_listening *shared, const hop_arrival *arrival,
                      hop_time now);

/* Gives the next burst that the receiver has done with by that time. False when there is none. */
bool hop_listener_next(hop_listener *listener, hop_listening *shared, hop_time time,
                       hop_arrival *arrival, hop_verdict *verdict);

#endif
