/* The twin of skim.python_skim: turns ordinary input lines into records, and stops at the first line that is not.
 * It never judges a line. Whatever it leaves is read, or refused, by lines.LineReader. */
#include "kernel.h"

enum { PLAIN, ESCAPED, SPACE, ENDS_FIELD, FORBIDDEN };
enum { SOURCE, TARGET, WEIGHT };

typedef struct {
    byte delimiter;      /* a space stands for any run of spaces */
    int quoted, literal, width, emit_weight;
    int columns[3];      /* -1: none; without a source column every field is an id */
    Text words;          /* ids that mean something else, each followed by a line feed */
    Text comments;       /* bytes that start a comment */
    bool starts_word[256], starts_odd_line[256];
    byte classes[256];
} Rules;

typedef struct { Text text; bool escapes; } Field;

static inline bool is_escaped(byte c) { return c < 0x20 || c == 0x7f || c == ',' || c == '|' || c == '%'; }

static void prepare(Rules *rules) {
    for (int c = 0; c < 256; c++) rules->classes[c] = is_escaped((byte)c) ? ESCAPED : PLAIN;
    rules->classes[' '] = SPACE;
    rules->classes['\t'] = rules->classes['\r'] = FORBIDDEN;
    rules->classes['\n'] = rules->classes[rules->delimiter] = ENDS_FIELD;
    memset(rules->starts_word, 0, sizeof rules->starts_word);
    memset(rules->starts_odd_line, 0, sizeof rules->starts_odd_line);
    rules->starts_odd_line[' '] = rules->starts_odd_line[0xef] = true;
    for (size_t i = 0; i < rules->comments.length; i++) rules->starts_odd_line[rules->comments.at[i]] = true;
    for (size_t i = 0; i < rules->words.length; i++)
        if (i == 0 || rules->words.at[i - 1] == '\n') rules->starts_word[rules->words.at[i]] = true;
}

/* Returns the byte that ends the field, or NULL. The block ends in a line feed, which stops every loop. */
static inline const byte *scan_field(const Rules *rules, const byte *at, Field *field) {
    *field = (Field){{at, 0}, false};
    while (*at == ' ' && !rules->literal) at++;
    const byte *start = at;
    if (rules->quoted && *at == '"') {
        for (start = ++at; *at != '"'; at++) {
            if (*at == '\n' || *at == '\t' || *at == '\r') return NULL;
            field->escapes |= is_escaped(*at);
        }
        if (*start == ' ' || at[-1] == ' ') return NULL;
        field->text = (Text){start, (size_t)(at++ - start)};
        return rules->classes[*at] == ENDS_FIELD ? at : NULL;
    }
    bool spaces = false;
    for (int class;; at++) {
        while (!(class = rules->classes[*at])) at++;
        if (class == ENDS_FIELD) break;
        if (class == FORBIDDEN) return NULL;
        field->escapes |= class == ESCAPED;
        spaces |= class == SPACE;
    }
    const byte *stop = at;
    while (spaces && !rules->literal && stop[-1] == ' ') stop--;
    field->text = (Text){start, (size_t)(stop - start)};
    return at;
}

static bool is_word(const Rules *rules, Text text) {
    for (const byte *word = rules->words.at, *end = word + rules->words.length, *stop; word < end; word = stop + 1) {
        if (!(stop = memchr(word, '\n', (size_t)(end - word)))) break;
        if ((size_t)(stop - word) == text.length && !memcmp(word, text.at, text.length)) return true;
    }
    return false;
}

/* 0xEF may start a byte-order mark; 0xC2 and 0xA0 may be the ends of a no-break space. */
static inline bool may_be_padded(Text text) {
    byte first = text.at[0];
    return first == 0xef || first == 0xc2 || text.at[text.length - 1] == 0xa0;
}

static inline byte *put_id(const Rules *rules, byte *out, const Field *field, const byte *end) {
    Text text = field->text;
    if (text.length - 1 >= ID_BYTES || text.at[0] == '#' || may_be_padded(text)) return NULL;
    if (text.at[0] == '"' && !rules->literal) return NULL;
    if (rules->starts_word[text.at[0]] && is_word(rules, text)) return NULL;
    if (field->escapes) {
        for (size_t i = 0; i < text.length; i++) {
            byte c = text.at[i];
            if (!c) return NULL;
            if (is_escaped(c)) *out++ = '%', *out++ = "0123456789ABCDEF"[c >> 4], c = "0123456789ABCDEF"[c & 15];
            *out++ = c;
        }
    } else {
        /* A copy of fixed size is a single instruction. */
        if (text.length <= 32 && end - text.at >= 32) memcpy(out, text.at, 32);
        else memcpy(out, text.at, text.length);
        out += text.length;
    }
    *out++ = '\t';
    return out;
}

static inline bool is_decimal(Text text) {
    size_t digits = 0, points = 0;
    for (size_t i = text.length && text.at[0] == '-'; i < text.length; i++) {
        if ((byte)(text.at[i] - '0') <= 9) digits++;
        else if (text.at[i] != '.' || points++) return false;
    }
    return digits && digits < 40;
}

/* Writes the record of the line at *next and moves on, or returns NULL. */
static inline byte *skim_line(const Rules *rules, const byte **next, const byte *end, byte *out) {
    const byte *at = *next;
    if (rules->starts_odd_line[*at]) return NULL;
    bool is_list = rules->columns[SOURCE] < 0;
    Field field, picked[3] = {0};
    for (int column = 0;; column++) {
        if (!(at = scan_field(rules, at, &field))) return NULL;
        if (rules->width && column >= rules->width && field.text.length) return NULL;
        if (is_list && !(out = put_id(rules, out, &field, end))) return NULL;
        for (int role = SOURCE; role <= WEIGHT; role++)
            if (column == rules->columns[role]) picked[role] = field;
        while (rules->delimiter == ' ' && *at == ' ' && (at[1] == ' ' || at[1] == '\n')) at++;
        if (*at++ == '\n') break;
    }
    if (!is_list) {
        if (!(out = put_id(rules, out, &picked[SOURCE], end)) || !(out = put_id(rules, out, &picked[TARGET], end))) return NULL;
        if (rules->columns[WEIGHT] >= 0 && !is_decimal(picked[WEIGHT].text)) return NULL;
        if (rules->columns[WEIGHT] >= 0 && rules->emit_weight) out = put(out, picked[WEIGHT].text, '\t');
    }
    out[-1] = '\n';
    *next = at;
    return out;
}

PyObject *skim(PyObject *Py_UNUSED(module), PyObject *args) {
    Rules rules;
    Text block;
    Py_ssize_t start, lines = 0;
    int *columns = rules.columns;
    if (!PyArg_ParseTuple(args, "O&n(cppi(iii)pO&O&)", as_text, &block, &start, &rules.delimiter, &rules.quoted,
                          &rules.literal, &rules.width, columns, columns + 1, columns + 2, &rules.emit_weight,
                          as_text, &rules.words, as_text, &rules.comments))
        return NULL;
    if (start < 0 || (size_t)start >= block.length || block.at[block.length - 1] != '\n') return malformed();
    prepare(&rules);
    const byte *at = block.at + start, *end = block.at + block.length;
    /* At worst one field is both ids, escaped throughout, and the weight. */
    byte *buffer = malloc((rules.columns[SOURCE] < 0 ? 3 : 7) * (size_t)(end - at) + 64), *out = buffer;
    if (!buffer) return PyErr_NoMemory();
    Py_BEGIN_ALLOW_THREADS
    for (byte *further; at < end && (further = skim_line(&rules, &at, end, out)); lines++) out = further;
    Py_END_ALLOW_THREADS
    return Py_BuildValue("Nnn", take_bytes(buffer, out), (Py_ssize_t)(at - block.at), lines);
}
