/* The twin of forest.PythonForest. A node's link is its parent, and a root's is minus its tree's size. */
#include "kernel.h"

typedef struct { PyObject_HEAD Names names; } Forest;

static inline uint32_t find(Node *nodes, uint32_t node) {
    for (int32_t parent; (parent = nodes[node].link) >= 0;) {
        int32_t grandparent = nodes[parent].link;
        if (grandparent < 0) return (uint32_t)parent;
        nodes[node].link = grandparent;
        node = (uint32_t)grandparent;
    }
    return node;
}

static inline void unite(Node *nodes, uint32_t a, uint32_t b) {
    a = find(nodes, a), b = find(nodes, b);
    if (a == b) return;
    uint32_t larger = nodes[a].link <= nodes[b].link ? a : b, smaller = a ^ b ^ larger;
    nodes[larger].link += nodes[smaller].link;
    nodes[smaller].link = (int32_t)larger;
}

static inline uint32_t parent_or_self(const Node *nodes, uint32_t node) {
    uint32_t link = (uint32_t)nodes[node].link, is_root = -(link >> 31); /* a branch here would be a coin toss */
    return (node & is_root) | (link & ~is_root);
}

/* For a walk over all nodes: finds the next batch's roots and fetches their names. Returns the batch's size. */
static inline uint32_t fetch_roots(Names *names, uint32_t first, uint32_t *roots) {
    Node *nodes = names->nodes;
    uint32_t count = names->count - first < BATCH ? names->count - first : BATCH;
    for (uint32_t i = 0; i < count; i++) roots[i] = first + i;
    for (int step = 0; step < 3; step++)
        for (uint32_t i = 0; i < count; i++) __builtin_prefetch(&nodes[roots[i] = parent_or_self(nodes, roots[i])]);
    for (uint32_t i = 0; i < count; i++) {
        roots[i] = find(nodes, roots[i]);
        if (roots[i] != first + i) nodes[first + i].link = (int32_t)roots[i];
        prefetch_name(names, roots[i]);
    }
    return count;
}

/* Returns where the next forest must go on, or NULL if the block is malformed. */
static const byte *add_sets(Names *names, const byte *at, const byte *end) {
    Token tokens[BATCH], previous = {.ends_line = true};
    while (at < end) {
        int count = names_scan(&at, end, tokens, BATCH);
        if (count < 0) return NULL;
        int added = names_add(names, tokens, count);
        for (int i = 0; i < added; i++) __builtin_prefetch(&names->nodes[parent_or_self(names->nodes, tokens[i].node)]);
        for (int i = 0; i < added; previous = tokens[i++])
            if (!previous.ends_line) unite(names->nodes, previous.node, tokens[i].node);
        if (added < count) return previous.ends_line ? tokens[added].text.at : previous.text.at;
    }
    return end;
}

static PyObject *add(Forest *self, PyObject *args) {
    Text block;
    Py_ssize_t start;
    const byte *reached;
    if (!PyArg_ParseTuple(args, "O&n", as_text, &block, &start)) return NULL;
    if (start < 0 || (size_t)start > block.length) return malformed();
    Py_BEGIN_ALLOW_THREADS
    reached = add_sets(&self->names, block.at + start, block.at + block.length);
    Py_END_ALLOW_THREADS
    return reached ? PyLong_FromSsize_t(reached - block.at) : malformed();
}

/* The winner becomes its tree's root, which takes no memory. */
static PyObject *elect(Forest *self, PyObject *args) {
    unsigned long long salt;
    if (!PyArg_ParseTuple(args, "K", &salt)) return NULL;
    Names *names = &self->names;
    Node *nodes = names->nodes;
    long trees = 0, largest = 0;
    for (uint32_t node = 0, roots[BATCH]; node < names->count; node++) {
        if (node % BATCH == 0) fetch_roots(names, node, roots);
        uint32_t root = find(nodes, roots[node % BATCH]);
        if (root == node) continue;
        if (salt ? names_draw(names, node, salt) < names_draw(names, root, salt) : names_less(names, node, root)) {
            nodes[node].link = nodes[root].link;
            nodes[root].link = (int32_t)node;
        }
    }
    for (uint32_t node = 0; node < names->count; node++) {
        trees += nodes[node].link < 0;
        if (-nodes[node].link > largest) largest = -nodes[node].link;
    }
    return Py_BuildValue("Ill", names->count, trees, largest);
}

static PyObject *rows(Forest *self, PyObject *args) {
    unsigned int node;
    if (!PyArg_ParseTuple(args, "I", &node)) return NULL;
    Names *names = &self->names;
    byte *buffer = malloc(ROWS_ROOM), *out = buffer;
    if (!buffer) return PyErr_NoMemory();
    Py_BEGIN_ALLOW_THREADS
    while (node < names->count && out - buffer < ROWS_BYTES) {
        uint32_t roots[BATCH], count = fetch_roots(names, node, roots);
        for (uint32_t i = 0; i < count && out - buffer < ROWS_BYTES; i++, node++)
            out = put(put(out, name_of(names, node), '\t'), name_of(names, roots[i]), '\n');
    }
    Py_END_ALLOW_THREADS
    return Py_BuildValue("NI", take_bytes(buffer, out), node);
}

static PyObject *winner(Forest *self, PyObject *args) {
    Text line;
    Token token;
    if (!PyArg_ParseTuple(args, "O&", as_text, &line)) return NULL;
    if (names_scan(&line.at, line.at + line.length, &token, 1) != 1) return malformed();
    int64_t node = names_find(&self->names, &token);
    Text name = node < 0 ? token.text : name_of(&self->names, find(self->names.nodes, (uint32_t)node));
    return PyBytes_FromStringAndSize((const char *)name.at, (Py_ssize_t)name.length);
}

static void destroy(Forest *self) {
    names_close(&self->names);
    free_object((PyObject *)self);
}

static PyObject *create(PyTypeObject *type, PyObject *args, PyObject *Py_UNUSED(keywords)) {
    unsigned long long budget;
    if (!PyArg_ParseTuple(args, "K", &budget)) return NULL;
    Forest *self = (Forest *)PyType_GenericAlloc(type, 0);
    if (!self || names_open(&self->names, budget, 0)) return (PyObject *)self;
    Py_DECREF(self);
    return PyErr_NoMemory();
}

static PyMethodDef methods[] = {
    {"add", (PyCFunction)add, METH_VARARGS, NULL},
    {"elect", (PyCFunction)elect, METH_VARARGS, NULL},
    {"rows", (PyCFunction)rows, METH_VARARGS, NULL},
    {"winner", (PyCFunction)winner, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};
static PyType_Slot slots[] = {{Py_tp_new, create}, {Py_tp_dealloc, destroy}, {Py_tp_methods, methods}, {0, NULL}};
PyType_Spec forest_spec = {"_kernel.Forest", sizeof(Forest), 0, Py_TPFLAGS_DEFAULT, slots};
