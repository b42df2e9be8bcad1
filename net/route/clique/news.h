/*
 * Spreads the routes to clusters. Only boundary nodes tell of them. Broadcasts get lost, so news is
 * numbered, and a listener that finds a gap asks for it again.
 */
#ifndef NET_ROUTE_CLIQUE_NEWS_H
#define NET_ROUTE_CLIQUE_NEWS_H

#include "net/route/clique/tables.h"

/* A neighbour whose news we follow. */
typedef struct {
    hop_node_id id;
    hop_retell missing;
    hop_time next_request;
} hop_teller;

typedef struct {
    hop_clique_tables *tables;
    bool boundary;
    uint32_t serial;
    int span;   /* of the next message */
    int probes; /* headings sent alone since the last news, which show up its loss */
    hop_time next_telling, next_probe;
    size_t teller_count;
    hop_teller tellers[HOP_NEIGHBOURS_MAX];
} hop_news;

void hop_news_start(hop_news *news, hop_clique_tables *tables);

/* The tables have entered a new epoch, in which everything is told again. */
void hop_news_begin_epoch(hop_news *news, bool boundary);
/* There are unsent routes. */
void hop_news_plan(hop_news *news);
/* Shows the neighbours our epoch and serial soon, boundary node or not. */
void hop_news_probe(hop_news *news);

void hop_news_on_heading(hop_news *news, hop_node_id from, hop_news_heading heading);
void hop_news_on_retell(hop_news *news, hop_retell request);
void hop_news_on_link(hop_news *news, hop_node_id neighbour, bool usable);
void hop_news_tick(hop_news *news);

#endif
