/*
 * Reads the Tcl of an ns-2 movement file. Two commands move a node, alone or after `$ns_ at TIME`:
 * `$node_(N) set X_ METRES` and `$node_(N) setdest X Y SPEED`. Any other is passed over.
 */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "core/packet.h"
#include "lab/mobility/ns2_moves.h"

#define WORDS_MAX 16 /* a move has at most 8 */
#define SPEED_MAX 1e18

typedef struct {
    hop_trace_source *source;
    hop_ns2_move *moves;
    size_t count;
} script;

/* Some of a command's words, without their quotes and braces. */
typedef struct {
    char **word;
    size_t count;
} phrase;

static bool is_word(phrase words, size_t index, const char *expected)
{
    return index < words.count && strcasecmp(words.word[index], expected) == 0;
}

static bool find_verb(phrase words, hop_ns2_verb *verb)
{
    static const char *const variables[] = {"X_", "Y_", "Z_"};
    for (*verb = HOP_NS2_SET_X; *verb < HOP_NS2_SETDEST; ++*verb)
        if (is_word(words, 1, "set") && is_word(words, 2, variables[*verb]))
            return true;
    return is_word(words, 1, "setdest");
}

static bool fail_cut_short(hop_error *error)
{
    return hop_fail(error, HOP_BAD_INPUT, "the line is cut short; complete it or remove it");
}

/* A command that is no move is harmless, unless it is what is left of one, or hides one. */
static bool pass_over(phrase words, hop_error *error)
{
    const char *first = words.word[0];
    if (!isalpha((unsigned char)first[0]) && !strchr("$[:", first[0]))
        return hop_fail(error, HOP_BAD_INPUT,
                        "expected an ns-2 command, found \"%.40s\"; start a comment with #", first);
    bool stub = words.count == 1 || is_word(words, 1, "a") ||
                strncasecmp(words.word[1], "setdest", strlen(words.word[1])) == 0;
    if (first[0] == '$' && stub && words.count <= 3)
        return fail_cut_short(error);
    hop_ns2_verb verb;
    for (; words.count; words.word++, words.count--)
        if (strchr(words.word[0], '$') && find_verb(words, &verb))
            return hop_fail(error, HOP_BAD_INPUT,
                            "a move inside other Tcl, which is not run; write it as $ns_ at TIME "
                            "\"$node_(N) setdest X Y SPEED\"");
    return true;
}

static bool read_node(const char *word, unsigned *node, hop_error *error)
{
    const char *open = strchr(word, '(');
    char *end = NULL;
    unsigned long number =
        open && isdigit((unsigned char)open[1]) ? strtoul(open + 1, &end, 10) : 0;
    if (!end || strcmp(end, ")") != 0 || number > HOP_NODE_MAX)
        return hop_fail(error, HOP_BAD_INPUT,
                        "expected $node_(N) with a number from 0 to %d, found \"%.40s\"",
                        HOP_NODE_MAX, word);
    *node = (unsigned)number;
    return true;
}

static bool read_operands(phrase words, hop_ns2_move *move, hop_error *error)
{
    size_t expected = move->verb == HOP_NS2_SETDEST ? 5 : 4;
    if (words.count < expected)
        return fail_cut_short(error);
    if (words.count > expected)
        return hop_fail(error, HOP_BAD_INPUT, "expected only %s, found \"%.40s\" as well",
                        move->verb == HOP_NS2_SETDEST ? "X, Y and a speed" : "one number",
                        words.word[expected]);
    if (move->verb != HOP_NS2_SETDEST)
        return hop_trace_coordinate(words.word[3],
                                    move->verb == HOP_NS2_SET_X ? &move->to.x : &move->to.y, error);
    return hop_trace_coordinate(words.word[2], &move->to.x, error) &&
           hop_trace_coordinate(words.word[3], &move->to.y, error) &&
           hop_trace_number(words.word[4], "a speed in m/s", 0, SPEED_MAX, &move->speed, error);
}

static bool read_command(script *read, phrase words)
{
    hop_error *error = read->source->error;
    const char *time = NULL;
    if (words.word[0][0] == '$' && is_word(words, 1, "at")) {
        if (words.count < 4)
            return fail_cut_short(error);
        time = words.word[2];
        words = (phrase){words.word + 3, words.count - 3};
    }
    hop_ns2_move move = {.line = read->source->line, .order = (unsigned)read->count};
    if (!find_verb(words, &move.verb))
        return pass_over(words, error);
    move.time = move.verb == HOP_NS2_SETDEST ? 0 : HOP_NS2_AT_START;
    if ((time && !hop_trace_time(time, &move.time, error)) ||
        !read_node(words.word[0], &move.node, error) || !read_operands(words, &move, error))
        return false;

    hop_ns2_move *moves = hop_trace_grow(read->moves, read->count, sizeof move, error);
    if (!moves)
        return false;
    moves[read->count++] = move;
    read->moves = moves;
    return true;
}

/* Cuts the next command off a line, and tells what quote or braces it leaves open. */
static char *take_command(char **line, bool *quoted, int *braces)
{
    char *command = *line + strspn(*line, " \t"), *end = command;
    for (; *end && (*quoted || *braces > 0 || !strchr(";#", *end)); end++) {
        *quoted ^= *end == '"';
        *braces += (*end == '{') - (*end == '}');
    }
    *line = *end == ';' ? end + 1 : NULL;
    *end = '\0';
    return command;
}

static bool read_line(script *read, char *line)
{
    while (line) {
        bool quoted = false;
        int braces = 0;
        char *command = take_command(&line, &quoted, &braces), *word[WORDS_MAX] = {0};
        if (command[0] == '$' && (quoted || (braces > 0 && strchr(command, '('))))
            return fail_cut_short(read->source->error);
        phrase words = {word, 0};
        while (command && words.count < WORDS_MAX) {
            char *next = strsep(&command, " \t\"{}\\");
            if (*next)
                word[words.count++] = next;
        }
        if (words.count && !read_command(read, words))
            return false;
    }
    return true;
}

bool hop_ns2_read(hop_trace_source *source, hop_trace *trace)
{
    script read = {.source = source};
    bool good = true;
    for (char *rest = source->text; good && rest;) {
        source->line++;
        good = read_line(&read, strsep(&rest, "\n"));
    }
    good = good && hop_ns2_play(source, read.moves, read.count, trace);
    free(read.moves);
    return good;
}
