/* Both sides of affiliation. After the handshake, the endpoint's hellos keep the two agreed. */
#include "net/cluster/cell.h"

#include <stdlib.h>

#include "core/numeric.h"
#include "net/cluster/cell_message.h"

#define QUALITY_MARGIN 2 /* levels by which another switch must lead one whose link is poor */

/* An endpoint's side. */
typedef struct {
    hop_cell_field said;
    hop_node_id last_head;
    uint16_t serial; /* of the latest request */
    hop_node_id asked;
    hop_time wait_until; /* for an answer, or before asking; HOP_NEVER until a switch is heard */
    size_t tried_count;
    hop_node_id tried[HOP_NEIGHBOURS_MAX];
} guest;

/* A switch's side. */
typedef struct {
    size_t count;
    hop_affiliate affiliates[HOP_NEIGHBOURS_MAX];
    hop_time accepted[HOP_NEIGHBOURS_MAX];
} host;

struct hop_cell {
    hop_node *node;
    uint32_t epoch;
    guest guest;
    host host;
};

static void tell(hop_node *node, hop_node_id to, hop_cell_message message)
{
    uint8_t buffer[HOP_CELL_MESSAGE_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_cell_message_encode(&writer, &message);
    hop_node_send_control(node, to, &writer);
}

static void affiliate(hop_cell *cell, hop_node_id head, uint16_t affiliation)
{
    guest *self = &cell->guest;
    self->said = (hop_cell_field){head, affiliation};
    if (head != HOP_NOBODY)
        self->last_head = head;
    cell->epoch++;
    uint8_t buffer[HOP_FIELD_BYTES_MAX];
    hop_writer field = hop_writer_on(buffer, sizeof buffer);
    hop_cell_field_encode(&field, self->said);
    hop_node_set_field(cell->node, HOP_FIELD_CELL, hop_written(&field));
}

static void wait_for(hop_cell *cell, int frames)
{
    cell->guest.wait_until = hop_node_wake(cell->node, hop_node_after(cell->node, frames));
}

static bool is_poor(const hop_link *link)
{
    return link->in.weak || link->out.weak || hop_link_is_frail(link->in, link->out);
}

static bool was_tried(const guest *self, hop_node_id id)
{
    for (size_t i = 0; i < self->tried_count; i++)
        if (self->tried[i] == id)
            return true;
    return self->tried_count == HOP_COUNT(self->tried);
}

/* The best switch that has not been tried. An acceptable link is never left for a better one. */
static hop_node_id next_choice(const hop_cell *cell)
{
    const hop_neighbours *table = &cell->node->neighbours;
    const hop_neighbour *present = hop_neighbours_usable(table, cell->guest.said.head);
    if (present && !is_poor(&present->link))
        return HOP_NOBODY;
    int least = present ? hop_neighbour_quality(present) + QUALITY_MARGIN : 0;
    hop_node_id choice = HOP_NOBODY;
    for (size_t i = 0; i < table->count; i++) {
        const hop_neighbour *neighbour = table->entries[i];
        if (hop_neighbour_is_switch(neighbour) && hop_neighbour_quality(neighbour) >= least &&
            !was_tried(&cell->guest, table->ids[i])) {
            choice = table->ids[i];
            least = hop_neighbour_quality(neighbour) + 1;
        }
    }
    return choice;
}

/* The switch may have accepted unheard, so the affiliation that stands takes a later number. */
static void give_up_asking(hop_cell *cell)
{
    guest *self = &cell->guest;
    self->asked = HOP_NOBODY;
    self->wait_until = cell->node->now;
    affiliate(cell, self->said.head, ++self->serial);
}

static void review(hop_cell *cell)
{
    hop_node *node = cell->node;
    guest *self = &cell->guest;
    if (self->wait_until == HOP_NEVER && next_choice(cell) != HOP_NOBODY)
        wait_for(cell, HOP_FRAMES_CELL_SURVEY);
    if (!hop_node_due(node, self->wait_until))
        return;
    if (self->asked != HOP_NOBODY)
        give_up_asking(cell);
    self->asked = next_choice(cell);
    if (self->asked != HOP_NOBODY) {
        self->tried[self->tried_count++] = self->asked;
        tell(node, self->asked,
             (hop_cell_message){HOP_CELL_REQUEST, ++self->serial, node->roaming_level,
                                self->last_head});
        wait_for(cell, HOP_FRAMES_CELL_ANSWER);
    } else if (self->tried_count) {
        self->tried_count = 0;
        wait_for(cell, HOP_FRAMES_CELL_RETRY);
    }
}

static void lose_head(hop_cell *cell)
{
    affiliate(cell, HOP_NOBODY, cell->guest.said.affiliation);
    if (cell->guest.asked == HOP_NOBODY)
        cell->guest.wait_until = cell->node->now;
}

static void on_answer(hop_cell *cell, hop_node_id from, const hop_cell_message *answer)
{
    guest *self = &cell->guest;
    bool accepted = answer->type == HOP_CELL_ACCEPT;
    if (from == self->asked && answer->affiliation == self->serial) {
        self->asked = HOP_NOBODY;
        self->wait_until = cell->node->now;
        if (accepted) {
            self->tried_count = 0;
            affiliate(cell, from, answer->affiliation);
            wait_for(cell, HOP_FRAMES_CELL_DWELL);
        }
    } else if (!accepted && from == self->said.head &&
               answer->affiliation == self->said.affiliation) {
        lose_head(cell);
    }
    review(cell);
}

/* Where the endpoint is in the list, or would go. */
static size_t place_of(const host *self, hop_node_id id)
{
    size_t place = 0;
    while (place < self->count && self->affiliates[place].id < id)
        place++;
    return place;
}

static bool holds(const host *self, size_t place, hop_node_id id)
{
    return place < self->count && self->affiliates[place].id == id;
}

static void let_go(hop_cell *cell, hop_node_id id)
{
    host *self = &cell->host;
    size_t place = place_of(self, id);
    if (!holds(self, place, id))
        return;
    for (self->count--; place < self->count; place++) {
        self->affiliates[place] = self->affiliates[place + 1];
        self->accepted[place] = self->accepted[place + 1];
    }
    cell->epoch++;
}

/* Only neighbours are admitted, so the list cannot overflow. */
static bool admit(hop_cell *cell, hop_affiliate newcomer)
{
    hop_node *node = cell->node;
    host *self = &cell->host;
    size_t place = place_of(self, newcomer.id);
    if (!holds(self, place, newcomer.id)) {
        if (node->endpoint || self->count >= node->settings.cell_size ||
            !hop_neighbours_find(&node->neighbours, newcomer.id))
            return false;
        for (size_t i = self->count++; i > place; i--) {
            self->affiliates[i] = self->affiliates[i - 1];
            self->accepted[i] = self->accepted[i - 1];
        }
    }
    self->affiliates[place] = newcomer;
    self->accepted[place] = node->now;
    cell->epoch++;
    return true;
}

static void on_endpoint_hello(hop_cell *cell, hop_node_id from, hop_cell_field said)
{
    hop_node *node = cell->node;
    host *self = &cell->host;
    size_t place = place_of(self, from);
    if (!holds(self, place, from)) {
        if (said.head == node->id)
            tell(node, from,
                 (hop_cell_message){.type = HOP_CELL_REFUSE, .affiliation = said.affiliation});
        return;
    }
    /* An earlier number means a hello that crossed our answer or, later on, a restart. */
    hop_affiliate *entry = &self->affiliates[place];
    if (hop_serial_after(said.affiliation, entry->affiliation) < 0 &&
        hop_node_within(node, self->accepted[place], HOP_FRAMES_CELL_ANSWER))
        return;
    if (said.head != node->id) {
        let_go(cell, from);
    } else if (said.affiliation != entry->affiliation) {
        entry->affiliation = said.affiliation;
        cell->epoch++;
    }
}

hop_cell *hop_cell_create(hop_node *node)
{
    hop_cell *cell = calloc(1, sizeof *cell);
    if (!cell)
        return NULL;
    cell->node = node;
    cell->guest = (guest){.said.head = HOP_NOBODY,
                          .last_head = HOP_NOBODY,
                          .asked = HOP_NOBODY,
                          .wait_until = HOP_NEVER};
    if (node->endpoint)
        affiliate(cell, HOP_NOBODY, 0);
    return cell;
}

void hop_cell_destroy(hop_cell *cell)
{
    free(cell);
}

bool hop_cell_on_message(hop_cell *cell, const hop_arrival *arrival)
{
    hop_cell_message message;
    if (!hop_cell_message_decode(arrival->layers.base, &message))
        return false;
    if (message.type == HOP_CELL_REQUEST) {
        bool admitted = admit(cell, (hop_affiliate){arrival->from, message.roaming_level,
                                                    message.affiliation, message.previous});
        message.type = admitted ? HOP_CELL_ACCEPT : HOP_CELL_REFUSE;
        tell(cell->node, arrival->from, message);
    } else if (cell->node->endpoint) {
        on_answer(cell, arrival->from, &message);
    }
    return true;
}

bool hop_cell_on_beacon(hop_cell *cell, hop_node_id from, hop_bytes field)
{
    hop_cell_field said;
    if (field.size == 0)
        let_go(cell, from);
    else if (hop_cell_field_decode(field, &said))
        on_endpoint_hello(cell, from, said);
    else
        return false;
    hop_cell_tick(cell);
    return true;
}

void hop_cell_on_link(hop_cell *cell, hop_node_id neighbour)
{
    if (!hop_neighbours_usable(&cell->node->neighbours, neighbour)) {
        let_go(cell, neighbour);
        if (neighbour == cell->guest.said.head)
            lose_head(cell);
        if (neighbour == cell->guest.asked)
            give_up_asking(cell);
    }
    hop_cell_tick(cell);
}

void hop_cell_tick(hop_cell *cell)
{
    if (cell->node->endpoint)
        review(cell);
}

hop_node_id hop_cell_head(const hop_cell *cell)
{
    return cell->node->endpoint ? cell->guest.said.head : cell->node->id;
}

const hop_affiliate *hop_cell_affiliates(const hop_cell *cell, size_t *count)
{
    *count = cell->host.count;
    return cell->host.affiliates;
}

uint32_t hop_cell_epoch(const hop_cell *cell)
{
    return cell->epoch;
}
