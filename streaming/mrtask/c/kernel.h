/* What the kernel's files share. Each piece has a Python twin one directory up, which says what it means. */
#ifndef KERNEL_H
#define KERNEL_H

/* One binary serves Python 3.9 and later, whichever built it. Two things in newer headers break that, so neither is
 * used: `#` in a format (3.13), and Py_RETURN_NONE, which takes no reference (3.12). */
#define Py_LIMITED_API 0x03090000
#include <Python.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__ || __SIZEOF_POINTER__ != 8
#error "The kernel needs a 64-bit little-endian machine; elsewhere its Python twin runs."
#endif

#define ID_BYTES 65536              /* as ids.MAX_ID_BYTES */
#define NAME_BYTES (3 * ID_BYTES)   /* the same, with every byte escaped */
#define BATCH 128                   /* names looked up together, so that their cache misses overlap */
#define ROWS_BYTES (256 * 1024)     /* the size of a block of output */
#define ROWS_ROOM (ROWS_BYTES + 2 * NAME_BYTES + 64)

typedef unsigned char byte;
typedef struct { const byte *at; size_t length; } Text;

/* A name of up to 8 bytes is its own `name`. A longer one is 0 | length << 8 | offset << 26. */
typedef struct __attribute__((packed)) { uint64_t name; int32_t link; } Node;

/* Numbers the names that it is shown, in a bounded amount of memory. */
typedef struct {
    Node *nodes;          /* grow up from the start of one mapping, and long names down from its end */
    size_t mapped, text_bytes;
    uint32_t *slots;      /* open addressing: hash bits above `mask`, the node's number + 1 below */
    size_t slot_count;
    uint32_t mask, count, grow_at;
    size_t budget;
    size_t bytes_per_node, bytes_elsewhere; /* what the owner spends from the same budget */
} Names;

typedef struct { Text text; uint64_t word, hash; uint32_t node; bool ends_line; } Token;

bool names_open(Names *names, size_t budget, size_t bytes_per_node);
void names_close(Names *names);
bool names_have_room(const Names *names, size_t more);
int names_scan(const byte **at, const byte *end, Token *tokens, int most);
int names_add(Names *names, Token *tokens, int count);
int64_t names_find(const Names *names, const Token *token);
bool names_less(const Names *names, uint32_t a, uint32_t b);
uint64_t names_draw(const Names *names, uint32_t node, uint64_t salt);

static inline Text name_of(const Names *names, uint32_t node) {
    uint64_t name = names->nodes[node].name;
    if (name & 0xff) return (Text){(const byte *)&names->nodes[node], 8 - (size_t)__builtin_clzll(name) / 8};
    return (Text){(const byte *)names->nodes + (name >> 26), (name >> 8) & 0x3ffff};
}

/* A name may straddle two cache lines, and memcmp reads 32 bytes at a time. */
static inline void prefetch_name(const Names *names, uint32_t node) {
    uintptr_t at = (uintptr_t)name_of(names, node).at;
    __builtin_prefetch((const void *)at);
    __builtin_prefetch((const void *)(at + 31));
}

static inline byte *put(byte *out, Text text, byte after) {
    memcpy(out, text.at, text.length);
    out[text.length] = after;
    return out + text.length + 1;
}

/* For PyArg_ParseTuple's `O&`: a bytes object, borrowed as a Text. */
static inline int as_text(PyObject *bytes, void *text) {
    char *at;
    Py_ssize_t length;
    if (PyBytes_AsStringAndSize(bytes, &at, &length) < 0) return 0;
    *(Text *)text = (Text){(const byte *)at, (size_t)length};
    return 1;
}

/* Turns a malloc'd buffer into bytes, and frees it. */
static inline PyObject *take_bytes(byte *buffer, const byte *end) {
    PyObject *result = PyBytes_FromStringAndSize((const char *)buffer, end - buffer);
    free(buffer);
    return result;
}

static inline PyObject *malformed(void) {
    PyErr_SetString(PyExc_ValueError, "a record holds an empty, unescaped or overlong id");
    return NULL;
}

static inline void free_object(PyObject *self) {
    PyObject *type = (PyObject *)Py_TYPE(self);
    PyObject_Free(self);
    Py_DECREF(type);
}

extern PyType_Spec forest_spec, graph_spec;
PyObject *skim(PyObject *module, PyObject *args);

#endif
