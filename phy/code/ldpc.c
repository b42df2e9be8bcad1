/* Encodes by back-substitution, and decodes one row of the base matrix at a time. */
#include "phy/code/ldpc.h"

#include <string.h>

#define ITERATIONS_MAX 60
#define PATIENCE 15 /* iterations without a new fewest failed checks, before giving up */

static void add_rotated(uint8_t *restrict sum, const uint8_t *restrict column, size_t shift,
                        size_t lift)
{
    for (size_t i = 0; i < lift - shift; i++)
        sum[i] ^= column[i + shift];
    for (size_t i = 0; i < shift; i++)
        sum[lift - shift + i] ^= column[i];
}

/* The parity columns are a staircase, so all the rows together sum to the first of them. */
void hop_ldpc_encode(const hop_ldpc_code *code, uint8_t *word)
{
    size_t lift = code->lift, first_parity = HOP_LDPC_COLUMNS - code->rows;
    uint8_t sums[HOP_LDPC_ROWS_MAX][HOP_LDPC_LIFT_MAX] = {{0}};
    uint8_t *parity = word + first_parity * lift;
    memset(parity, 0, code->rows * lift);
    for (size_t row = 0; row < code->rows; row++) {
        for (size_t column = 0; column < first_parity; column++)
            if (code->shifts[row][column] >= 0)
                add_rotated(sums[row], word + column * lift, (size_t)code->shifts[row][column],
                            lift);
        add_rotated(parity, sums[row], 0, lift);
    }
    for (size_t row = 0; row + 1 < code->rows; row++) {
        uint8_t *next = parity + (row + 1) * lift;
        memcpy(next, sums[row], lift);
        if (code->shifts[row][first_parity] >= 0)
            add_rotated(next, parity, (size_t)code->shifts[row][first_parity], lift);
        if (row > 0)
            add_rotated(next, next - lift, 0, lift);
    }
}

static size_t rotation_between(size_t from, size_t to, size_t lift)
{
    return to >= from ? to - from : to + lift - from;
}

/*
 * A column stays in the rotation of the row that last wrote it, and is stored twice over. Any
 * other rotation is then a plain read at an offset.
 */
static void connect(hop_ldpc_decoder *self, const hop_ldpc_code *code)
{
    for (size_t row = 0; row < code->rows; row++)
        for (size_t column = 0; column < HOP_LDPC_COLUMNS; column++)
            if (code->shifts[row][column] >= 0)
                self->rotations[column] = (size_t)code->shifts[row][column];
    size_t current[HOP_LDPC_COLUMNS], count = 0;
    memcpy(current, self->rotations, sizeof current);
    for (size_t row = 0; row < code->rows; row++) {
        self->row_starts[row] = count;
        for (size_t column = 0; column < HOP_LDPC_COLUMNS; column++) {
            if (code->shifts[row][column] < 0)
                continue;
            size_t shift = (size_t)code->shifts[row][column];
            hop_soft *bits = self->columns[column];
            self->edges[count] = (hop_check_edge){
                .from = bits + rotation_between(current[column], shift, code->lift),
                .to = bits,
                .settled = bits + rotation_between(self->rotations[column], shift, code->lift),
                .message = self->messages[count],
            };
            current[column] = shift;
            count++;
        }
    }
    self->row_starts[code->rows] = count;
    memset(self->messages, 0, count * sizeof self->messages[0]);
}

static void load(hop_ldpc_decoder *self, const hop_soft *word, size_t lift)
{
    for (size_t column = 0; column < HOP_LDPC_COLUMNS; column++, word += lift) {
        size_t rotation = self->rotations[column];
        hop_soft *bits = self->columns[column];
        memcpy(bits, word + rotation, (lift - rotation) * sizeof *word);
        memcpy(bits + lift - rotation, word, lift * sizeof *word);
        memcpy(bits + 2 * lift - rotation, word, rotation * sizeof *word);
    }
}

static size_t failed_checks(const hop_ldpc_decoder *self, const hop_kernels *kernels,
                            const hop_ldpc_code *code)
{
    size_t failed = 0;
    for (const size_t *row = self->row_starts; row < self->row_starts + code->rows; row++)
        failed += kernels->count_failed(self->edges + row[0], row[1] - row[0], code->lift);
    return failed;
}

bool hop_ldpc_decode(hop_ldpc_decoder *decoder, const hop_kernels *kernels,
                     const hop_ldpc_code *code, hop_soft *word)
{
    size_t lift = code->lift, fewest = SIZE_MAX;
    connect(decoder, code);
    load(decoder, word, lift);
    for (unsigned done = 0, stale = 0; fewest && done < ITERATIONS_MAX && stale < PATIENCE;
         done++) {
        for (const size_t *row = decoder->row_starts; row < decoder->row_starts + code->rows; row++)
            kernels->update_checks(decoder->edges + row[0], row[1] - row[0], lift);
        size_t failed = failed_checks(decoder, kernels, code);
        stale = failed < fewest ? 0 : stale + 1;
        fewest = failed < fewest ? failed : fewest;
    }
    for (size_t column = 0; column < HOP_LDPC_COLUMNS; column++)
        memcpy(word + column * lift, decoder->columns[column] + lift - decoder->rotations[column],
               lift * sizeof *word);
    return fewest == 0;
}
