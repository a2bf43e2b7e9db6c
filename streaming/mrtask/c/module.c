#include "kernel.h"

static PyMethodDef functions[] = {{"skim", skim, METH_VARARGS, NULL}, {NULL, NULL, 0, NULL}};
static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "_kernel", .m_size = -1, .m_methods = functions};

static bool add_type(PyObject *module, const char *name, PyType_Spec *spec) {
    PyObject *type = PyType_FromSpec(spec);
    if (type && PyModule_AddObject(module, name, type) == 0) return true;
    Py_XDECREF(type);
    return false;
}

PyMODINIT_FUNC PyInit__kernel(void) {
    PyObject *module = PyModule_Create(&definition);
    if (module && add_type(module, "Forest", &forest_spec) && add_type(module, "Graph", &graph_spec)) return module;
    Py_XDECREF(module);
    return NULL;
}
