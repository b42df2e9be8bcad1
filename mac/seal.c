#include "mac/seal.h"

#include <sodium.h>
#include <string.h>

#define STAMP_STEP (250 * HOP_MICROSECOND)
#define STAMP_MASK ((UINT64_C(1) << 44) - 1) /* 139 years */
#define WINDOW_FRAMES 25
#define LEEWAY_PARTS 5 /* a stamp further ahead than this part of the window sets our time */

/* These stand where a plain frame has its version, so a node without the key reads no further. */
enum { FORMAT_ENCRYPTED = 2, FORMAT_AUTHENTICATED = 3 };

enum { SUBKEY_TAG = 1, SUBKEY_CIPHER = 2 };

/* What a layer is bound to: the stamp for the base, and the base's tag too for the extra. */
typedef struct {
    uint8_t stamp[HOP_SEAL_STAMP_BYTES];
    uint8_t is_extra;
    uint8_t base_tag[HOP_SEAL_TAG_BYTES];
} binding;

_Static_assert(sizeof(binding) + HOP_SEAL_TAG_BYTES <= crypto_stream_xchacha20_NONCEBYTES,
               "a nonce holds a binding and a tag");

static uint64_t stamp_at(const hop_seal *seal, hop_time time)
{
    return (uint64_t)(hop_later(time + seal->ahead, 0) / STAMP_STEP);
}

void hop_seal_start(hop_seal *seal, const hop_key *key, hop_time frame, hop_time now, hop_time date)
{
    *seal =
        (hop_seal){.encrypts = key->encrypts, .window = WINDOW_FRAMES * frame, .ahead = date - now};
    seal->first_stamp = stamp_at(seal, now);
    crypto_kdf_derive_from_key(seal->tag_key, HOP_KEY_BYTES, SUBKEY_TAG, "softhop1", key->secret);
    crypto_kdf_derive_from_key(seal->cipher_key, HOP_KEY_BYTES, SUBKEY_CIPHER, "softhop1",
                               key->secret);
}

void hop_seal_wipe(hop_seal *seal)
{
    sodium_memzero(seal, sizeof *seal);
}

static void make_tag(const hop_seal *seal, const binding *bound, hop_bytes plain, uint8_t *tag)
{
    uint8_t hash[crypto_generichash_BYTES_MIN];
    crypto_generichash_state state;
    crypto_generichash_init(&state, seal->tag_key, HOP_KEY_BYTES, sizeof hash);
    crypto_generichash_update(&state, (const uint8_t *)bound, sizeof *bound);
    crypto_generichash_update(&state, plain.data, plain.size);
    crypto_generichash_final(&state, hash, sizeof hash);
    memcpy(tag, hash, HOP_SEAL_TAG_BYTES);
}

/* The same in both directions. */
static void cipher(const hop_seal *seal, const binding *bound, const uint8_t *tag, hop_bytes from,
                   uint8_t *to)
{
    if (!seal->encrypts) {
        memcpy(to, from.data, from.size);
        return;
    }
    uint8_t nonce[crypto_stream_xchacha20_NONCEBYTES] = {0};
    memcpy(nonce, bound, sizeof *bound);
    memcpy(nonce + sizeof *bound, tag, HOP_SEAL_TAG_BYTES);
    crypto_stream_xchacha20_xor(to, from.data, from.size, nonce, seal->cipher_key);
}

/* Writes the layer and then its tag, and returns their size. */
static size_t close_layer(const hop_seal *seal, const binding *bound, hop_bytes plain, uint8_t *to)
{
    make_tag(seal, bound, plain, to + plain.size);
    cipher(seal, bound, to + plain.size, plain, to);
    return plain.size + HOP_SEAL_TAG_BYTES;
}

/* Empty unless the tag is right. */
static hop_bytes open_layer(const hop_seal *seal, const binding *bound, hop_bytes sealed,
                            uint8_t *to)
{
    if (sealed.size <= HOP_SEAL_TAG_BYTES || sealed.size > HOP_LAYER_MAX)
        return (hop_bytes){0};
    hop_bytes plain = {to, sealed.size - HOP_SEAL_TAG_BYTES};
    const uint8_t *tag = sealed.data + plain.size;
    cipher(seal, bound, tag, (hop_bytes){sealed.data, plain.size}, to);
    uint8_t expected[HOP_SEAL_TAG_BYTES];
    make_tag(seal, bound, plain, expected);
    return sodium_memcmp(tag, expected, sizeof expected) == 0 ? plain : (hop_bytes){0};
}

static void bind_to_base(binding *bound, hop_bytes sealed_base)
{
    bound->is_extra = 1;
    memcpy(bound->base_tag, sealed_base.data + sealed_base.size - HOP_SEAL_TAG_BYTES,
           HOP_SEAL_TAG_BYTES);
}

static unsigned format_of(const hop_seal *seal)
{
    return seal->encrypts ? FORMAT_ENCRYPTED : FORMAT_AUTHENTICATED;
}

hop_layers hop_seal_close(hop_seal *seal, hop_time start, hop_layers plain, hop_seal_buffer *buffer)
{
    uint64_t stamp = stamp_at(seal, start);
    seal->last_stamp = stamp > seal->last_stamp ? stamp : seal->last_stamp + 1;
    binding bound = {0};
    hop_writer heading = hop_writer_on(bound.stamp, sizeof bound.stamp);
    hop_write_u16(&heading,
                  (uint16_t)(format_of(seal) << 12 | (seal->last_stamp & STAMP_MASK) >> 32));
    hop_write_u32(&heading, (uint32_t)seal->last_stamp);
    memcpy(buffer->base, bound.stamp, sizeof bound.stamp);

    hop_layers sealed = {{buffer->base, sizeof bound.stamp}, {buffer->extra, 0}};
    sealed.base.size += close_layer(seal, &bound, plain.base, buffer->base + sizeof bound.stamp);
    bind_to_base(&bound, sealed.base);
    if (plain.extra.size)
        sealed.extra.size = close_layer(seal, &bound, plain.extra, buffer->extra);
    return sealed;
}

/* Each sender's stamps must rise. It is forgotten once its last would be stale anyway. */
static hop_seal_verdict admit(hop_seal *seal, hop_node_id id, uint64_t stamp, hop_time arrival)
{
    uint64_t oldest = stamp_at(seal, arrival - seal->window);
    if (stamp < oldest || stamp < seal->first_stamp)
        return HOP_SEAL_REPLAYED;
    if (stamp > stamp_at(seal, arrival + seal->window / LEEWAY_PARTS))
        seal->ahead = (hop_time)stamp * STAMP_STEP - arrival;
    seal->first_stamp = oldest > seal->first_stamp ? oldest : seal->first_stamp;

    hop_seal_sender *place = NULL;
    for (hop_seal_sender *each = seal->senders; each < seal->senders + seal->sender_count; each++) {
        if (each->id == id && stamp <= each->stamp)
            return HOP_SEAL_REPLAYED;
        if (each->id == id || (!place && each->stamp < oldest))
            place = each;
    }
    if (!place && seal->sender_count == HOP_SEAL_SENDERS)
        return HOP_SEAL_NO_ROOM;
    *(place ? place : &seal->senders[seal->sender_count++]) = (hop_seal_sender){id, stamp};
    return HOP_SEAL_SOUND;
}

hop_seal_verdict hop_seal_open(hop_seal *seal, hop_time arrival, hop_layers *layers,
                               hop_seal_buffer *buffer)
{
    hop_layers sealed = *layers;
    *layers = (hop_layers){0};
    hop_reader reader = hop_reader_on(sealed.base);
    uint64_t high = hop_read_u16(&reader),
             stamp = (high << 32 | hop_read_u32(&reader)) & STAMP_MASK;
    if (reader.failed || high >> 12 != format_of(seal))
        return HOP_SEAL_FORGED;
    binding bound = {0};
    memcpy(bound.stamp, sealed.base.data, sizeof bound.stamp);
    hop_bytes base = open_layer(seal, &bound, hop_read_rest(&reader), buffer->base);
    if (!base.size)
        return HOP_SEAL_FORGED;

    hop_reader frame = hop_reader_on(base);
    hop_read_u8(&frame); /* the flags before the sender */
    hop_seal_verdict verdict = admit(seal, hop_read_u16(&frame), stamp, arrival);
    if (verdict != HOP_SEAL_SOUND)
        return verdict;
    bind_to_base(&bound, sealed.base);
    *layers = (hop_layers){base, open_layer(seal, &bound, sealed.extra, buffer->extra)};
    return sealed.extra.size && !layers->extra.size ? HOP_SEAL_EXTRA_FORGED : HOP_SEAL_SOUND;
}
