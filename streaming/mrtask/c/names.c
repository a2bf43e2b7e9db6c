/* The table of names: 12 bytes a node, about 5 for its slot, and the text of names above 8 bytes. */
#include "kernel.h"
#include <sys/mman.h>

#define ALWAYS_FIT 8 /* nodes that any budget admits, so that every forest makes progress */
#define MOST_NODES 0x7ffffff0u
#define MOST_BYTES ((size_t)1 << 37)
#define ONES 0x0101010101010101ull

static void *map_zeros(size_t size) {
    void *area = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON | MAP_NORESERVE, -1, 0);
    if (area == MAP_FAILED) return NULL;
#ifdef MADV_HUGEPAGE
    madvise(area, size, MADV_HUGEPAGE);
#endif
    return area;
}

static inline uint64_t load(const byte *at) {
    uint64_t word;
    memcpy(&word, at, 8);
    return word;
}

static inline uint64_t mix(uint64_t word) {
    __uint128_t product = (__uint128_t)(word ^ 0x2d358dccaa6c78a5ull) * 0x9e3779b97f4a7c15ull;
    return ((uint64_t)product ^ (uint64_t)(product >> 64)) * 0xd6e8feb86659fd93ull;
}

static inline uint64_t hash_long(Text text) {
    uint64_t hash = text.length;
    for (size_t at = 0; at + 8 < text.length; at += 8) hash = mix(hash ^ load(text.at + at));
    return mix(hash ^ load(text.at + text.length - 8));
}

static inline uint64_t hash_node(const Names *names, uint32_t node) {
    uint64_t name = names->nodes[node].name;
    return name & 0xff ? mix(name) : hash_long(name_of(names, node));
}

static inline size_t home(const Names *names, uint64_t hash) { return (hash >> 32) * names->slot_count >> 32; }
static inline size_t after(const Names *names, size_t slot) { return slot + 1 == names->slot_count ? 0 : slot + 1; }
static inline uint32_t tag(const Names *names, uint64_t hash) { return (uint32_t)hash & ~names->mask; }

/* The old slots go first, so that the two tables never take memory together. */
static bool resize(Names *names, size_t slot_count) {
    uint32_t *slots = map_zeros(4 * slot_count);
    if (!slots) return false;
    if (names->slots) munmap(names->slots, 4 * names->slot_count);
    names->slots = slots;
    names->slot_count = slot_count;
    names->mask = UINT32_MAX >> __builtin_clz((uint32_t)slot_count);
    names->grow_at = (uint32_t)(slot_count / 2);
    for (uint32_t first = 0; first < names->count; first += BATCH) {
        uint64_t hashes[BATCH];
        uint32_t count = names->count - first < BATCH ? names->count - first : BATCH;
        for (uint32_t i = 0; i < count; i++) {
            hashes[i] = hash_node(names, first + i);
            __builtin_prefetch(&slots[home(names, hashes[i])], 1);
        }
        for (uint32_t i = 0; i < count; i++) {
            size_t slot = home(names, hashes[i]);
            while (slots[slot]) slot = after(names, slot);
            slots[slot] = tag(names, hashes[i]) | (first + i + 1);
        }
    }
    return true;
}

bool names_open(Names *names, size_t budget, size_t bytes_per_node) {
    *names = (Names){.budget = budget < MOST_BYTES ? budget : MOST_BYTES, .bytes_per_node = bytes_per_node};
    names->mapped = names->budget + ALWAYS_FIT * (sizeof(Node) + NAME_BYTES);
    /* A limit on address space may refuse what the budget allows; less will do. */
    while (!(names->nodes = map_zeros(names->mapped)) && names->budget > ROWS_BYTES) {
        names->budget /= 4;
        names->mapped -= 3 * names->budget;
    }
    return names->nodes && resize(names, 64);
}

void names_close(Names *names) {
    if (names->nodes) munmap(names->nodes, names->mapped);
    if (names->slots) munmap(names->slots, 4 * names->slot_count);
}

static inline size_t bytes_beside_slots(const Names *names) {
    return names->count * (sizeof(Node) + names->bytes_per_node) + names->text_bytes + names->bytes_elsewhere;
}

bool names_have_room(const Names *names, size_t more) {
    return bytes_beside_slots(names) + 4 * names->slot_count + more <= names->budget;
}

/* Grows the table towards the size at which it is 4/5 full when the budget is spent. */
static bool make_slot(Names *names) {
    double last_size = 1.25 * (double)names->budget / ((double)bytes_beside_slots(names) / names->count + 5);
    double size = (double)names->slot_count * (names->slot_count < 1 << 24 ? 4 : 2);
    if (size > last_size) size = last_size;
    if (size > UINT32_MAX) size = UINT32_MAX;
    if (size > 1.1 * (double)names->slot_count) return resize(names, (size_t)size);
    names->grow_at = (uint32_t)(names->slot_count / 8 * 7);
    return names->count < names->grow_at;
}

/* Cuts up to `most` names off a block of records. Returns their number, or -1 if the block is malformed. */
int names_scan(const byte **next, const byte *end, Token *tokens, int most) {
    const byte *at = *next;
    int count = 0;
    for (; count < most && at < end; count++) {
        const byte *stop = at;
        uint64_t control = 0;
        for (; end - stop >= 8; stop += 8) {
            uint64_t word = load(stop);
            if ((control = (word - 0x20 * ONES) & ~word & 0x80 * ONES)) break;
        }
        if (control) stop += __builtin_ctzll(control) / 8;
        else while (stop < end && *stop >= 0x20) stop++;
        size_t length = (size_t)(stop - at);
        if (stop == end || (byte)(*stop - '\t') > 1 || length - 1 >= NAME_BYTES) return -1;
        Token *token = &tokens[count];
        token->text = (Text){at, length};
        token->word = 0;
        if (length <= 8 && end - at >= 8) token->word = load(at) & UINT64_MAX >> (64 - 8 * length);
        else if (length <= 8) memcpy(&token->word, at, length);
        token->hash = length <= 8 ? mix(token->word) : hash_long(token->text);
        token->ends_line = *stop == '\n';
        at = stop + 1;
    }
    *next = at;
    return count;
}

static inline bool is_named(const Names *names, uint32_t node, const Token *token) {
    if (token->word) return names->nodes[node].name == token->word;
    Text text = name_of(names, node);
    return text.length == token->text.length && !memcmp(text.at, token->text.at, text.length);
}

/* The slot that holds the token, or the empty one where it belongs. */
static inline size_t probe(const Names *names, const Token *token) {
    size_t slot = home(names, token->hash);
    for (uint32_t entry; (entry = names->slots[slot]); slot = after(names, slot))
        if ((entry & ~names->mask) == tag(names, token->hash) && is_named(names, (entry & names->mask) - 1, token)) break;
    return slot;
}

int64_t names_find(const Names *names, const Token *token) {
    return (int64_t)(names->slots[probe(names, token)] & names->mask) - 1;
}

static inline void prefetch(const Names *names, Token *tokens, int count) {
    for (int i = 0; i < count; i++) __builtin_prefetch(&names->slots[home(names, tokens[i].hash)]);
    for (int i = 0; i < count; i++) {
        size_t slot = home(names, tokens[i].hash);
        uint32_t wanted = tag(names, tokens[i].hash), entry;
        while ((entry = names->slots[slot]) && (entry & ~names->mask) != wanted) slot = after(names, slot);
        tokens[i].node = (entry & names->mask) - (entry != 0);
        __builtin_prefetch(&names->nodes[tokens[i].node]);
    }
    for (int i = 0; names->text_bytes && i < count; i++) prefetch_name(names, tokens[i].node);
}

/* Sets each token's node; a new node's link is -1. Returns how many tokens there was room for. */
int names_add(Names *names, Token *tokens, int count) {
    prefetch(names, tokens, count);
    for (int i = 0; i < count; i++) {
        Token *token = &tokens[i];
        if (token->word && names->nodes[token->node].name == token->word) continue;
        size_t slot = probe(names, token);
        if (!names->slots[slot]) {
            if (names->count >= names->grow_at) {
                if (!make_slot(names)) return i;
                slot = probe(names, token);
            }
            size_t length = token->word ? 0 : token->text.length;
            bool fits = names->count < MOST_NODES && names_have_room(names, sizeof(Node) + length);
            if (!fits && names->count >= ALWAYS_FIT) return i;
            uint64_t name = token->word;
            if (length) {
                names->text_bytes += length;
                memcpy((byte *)names->nodes + names->mapped - names->text_bytes, token->text.at, length);
                name = (uint64_t)(names->mapped - names->text_bytes) << 26 | length << 8;
            }
            names->nodes[names->count++] = (Node){name, -1};
            names->slots[slot] = tag(names, token->hash) | names->count;
        }
        token->node = (names->slots[slot] & names->mask) - 1;
    }
    return count;
}

uint64_t names_draw(const Names *names, uint32_t node, uint64_t salt) { return mix(hash_node(names, node) ^ mix(salt)); }

enum { NEGATIVE, NATURAL, OTHER };

static inline int kind_of(Text text) {
    size_t first = text.at[0] == '-';
    if (first == text.length || (text.at[first] == '0' && text.length > 1)) return OTHER;
    for (size_t i = first; i < text.length; i++)
        if ((byte)(text.at[i] - '0') > 9) return OTHER;
    return first ? NEGATIVE : NATURAL;
}

static inline int hex_value(byte digit) { return (digit & 15) + (digit > '9' ? 9 : 0); }

static inline int next_unescaped(Text text, size_t *at) {
    if (*at == text.length) return -1;
    int plain = text.at[(*at)++];
    if (plain != '%' || *at + 2 > text.length) return plain;
    *at += 2;
    return 16 * hex_value(text.at[*at - 2]) + hex_value(text.at[*at - 1]);
}

/* A short name of digits with no leading zero, as a number in the same order; otherwise 0. */
static inline uint64_t short_number(uint64_t name) {
    if ((name & 0xff) <= '0') return 0;
    int spare = __builtin_clzll(name) & ~7;
    uint64_t digits = name ^ '0' * ONES >> spare;
    return (digits | (digits + 6 * ONES)) & 0xf0 * ONES ? 0 : __builtin_bswap64(name) >> spare;
}

/* The order of ids.order. */
bool names_less(const Names *names, uint32_t a, uint32_t b) {
    uint64_t number = short_number(names->nodes[a].name), other_number = short_number(names->nodes[b].name);
    if (number && other_number) return number < other_number;
    Text left = name_of(names, a), right = name_of(names, b);
    int kind = kind_of(left), other_kind = kind_of(right);
    if (kind != other_kind) return kind < other_kind;
    if (kind != OTHER) {
        int order = left.length == right.length ? memcmp(left.at, right.at, left.length)
                                                : left.length < right.length ? -1 : 1;
        return kind == NATURAL ? order < 0 : order > 0;
    }
    for (size_t i = 0, j = 0;;) {
        int ours = next_unescaped(left, &i), theirs = next_unescaped(right, &j);
        if (ours != theirs || ours < 0) return ours < theirs;
    }
}
