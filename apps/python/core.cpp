// The one function of distts._core. It takes arrays through the buffer protocol, and gives bytes.
#include <Python.h>

#include <array>
#include <bit>
#include <cstring>

#include "model/arrays/solve.hpp"
#include "model/decimal.hpp"
#include "model/errors.hpp"

namespace dts::python {
namespace {

using arrays::Answer;
using arrays::Kind;
using arrays::Numbers;

/// Python's own error is set.
struct Raised {};

class Buffer {
 public:
  Buffer() = default;
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;
  ~Buffer() { PyBuffer_Release(&view_); }

  /// None gives no numbers.
  Numbers open(PyObject* object) {
    if (object == Py_None) return {};
    if (PyObject_GetBuffer(object, &view_, PyBUF_RECORDS_RO) != 0) throw Raised{};
    const std::string_view format = view_.format;
    ensure(view_.ndim == 1 || view_.ndim == 2, "an array is a vector or a matrix");
    const auto is_one_of = [&](std::string_view letters) {
      return letters.find(format.back()) != letters.npos;
    };
    return {view_.buf,
            is_one_of("efdg")     ? Kind::kFloat
            : is_one_of("bhilqn") ? Kind::kSigned
                                  : Kind::kUnsigned,
            static_cast<std::size_t>(view_.itemsize),
            static_cast<std::size_t>(view_.shape[0]),
            view_.strides[0],
            view_.ndim == 2 ? static_cast<std::size_t>(view_.shape[1]) : 1,
            view_.ndim == 2 ? view_.strides[1] : 0,
            format.front() == (std::endian::native == std::endian::little ? '>' : '<')};
  }

 private:
  Py_buffer view_{};
};

/// Lets other threads run, and takes the lock back now and then to run signal handlers.
class Unlocked {
 public:
  Unlocked() : state_(PyEval_SaveThread()) {}
  Unlocked(const Unlocked&) = delete;
  Unlocked& operator=(const Unlocked&) = delete;
  ~Unlocked() { PyEval_RestoreThread(state_); }

  void heed_signals() {
    constexpr double kSecondsBetween = 0.05;
    if (watch_.seconds() < kSecondsBetween) return;
    PyEval_RestoreThread(state_);
    const bool has_raised = PyErr_CheckSignals() != 0;
    state_ = PyEval_SaveThread();
    if (has_raised) throw Raised{};
    watch_ = {};
  }

 private:
  PyThreadState* state_;
  Stopwatch watch_;
};

template <class Item, class Pick>
PyObject* bytes_of(const std::vector<Item>& items, Pick pick) {
  PyObject* bytes = PyByteArray_FromStringAndSize(nullptr, 8 * std::ssize(items));
  char* to = bytes == nullptr ? nullptr : PyByteArray_AsString(bytes);
  for (std::size_t i = 0; to != nullptr && i < items.size(); ++i) {
    const auto number = pick(items[i]);
    static_assert(sizeof number == 8);
    std::memcpy(to + 8 * i, &number, 8);
  }
  return bytes;
}

PyObject* tuple_of(const Answer& answer, bool are_whole) {
  const auto real = [&](Amount amount) {
    return static_cast<double>(static_cast<arrays::Wide>(amount.units) * answer.unit);
  };
  const auto same = [](double number) { return number; };
  return Py_BuildValue(
      "NNNNNNN",
      answer.exact_cost && are_whole
          ? PyLong_FromString(format_decimal(*answer.exact_cost, 0).c_str(), nullptr, 10)
          : PyFloat_FromDouble(static_cast<double>(answer.cost)),
      are_whole ? PyLong_FromLongLong(answer.unmet.units) : PyFloat_FromDouble(real(answer.unmet)),
      bytes_of(answer.routes, [](const Route& route) { return std::int64_t{route.server.value}; }),
      bytes_of(answer.routes, [](const Route& route) { return std::int64_t{route.request.value}; }),
      are_whole ? bytes_of(answer.routes, [](const Route& route) { return route.amount.units; })
                : bytes_of(answer.routes, [&](const Route& route) { return real(route.amount); }),
      bytes_of(answer.prices, same), bytes_of(answer.values, same));
}

PyObject* solve_or_throw(PyObject* arguments) {
  std::array<const char*, 3> names{};
  std::array<PyObject*, 7> objects{};
  int maximize = 0;
  int wants_values = 0;
  double most_imbalance = -1;
  unsigned threads = 1;
  objects.fill(Py_None);
  if (PyArg_ParseTuple(arguments, "(sss)OOOpdpI|OOOO", &names[0], &names[1], &names[2], &objects[0],
                       &objects[1], &objects[2], &maximize, &most_imbalance, &wants_values,
                       &threads, &objects[3], &objects[4], &objects[5], &objects[6]) == 0)
    throw Raised{};
  std::array<Buffer, 7> buffers;
  const auto open = [&](std::size_t i) { return buffers[i].open(objects[i]); };
  arrays::Task task{{names[0], open(0)}, {names[1], open(1)}, {names[2], open(2)}};
  task.maximize = maximize != 0;
  if (most_imbalance >= 0) task.most_imbalance = most_imbalance;
  task.wants_values = wants_values != 0;
  task.threads = threads;
  task.prices = {"prices", open(3)};
  const Numbers least = open(4);
  for (std::size_t s = 0; s < least.rows; ++s)
    task.least_loads.push_back(static_cast<std::int64_t>(least.at(s)));
  if (objects[5] != Py_None) task.ends = {open(5), open(6)};
  const Answer answer = [&] {
    Unlocked unlocked;
    task.control.progress = [&](std::uint64_t, const char*) { unlocked.heed_signals(); };
    return arrays::solve(task);
  }();
  return tuple_of(answer, !task.most_imbalance && task.supply.numbers.kind != Kind::kFloat &&
                              task.demand.numbers.kind != Kind::kFloat);
}

PyObject* solve(PyObject* module, PyObject* arguments) {
  try {
    return solve_or_throw(arguments);
  } catch (const Raised&) {
    return nullptr;
  } catch (const InputError& error) {
    PyObject* type = PyObject_GetAttrString(module, "InputError");
    if (type != nullptr) PyErr_SetString(type, error.what());
    Py_XDECREF(type);
  } catch (const std::bad_alloc&) {
    PyErr_NoMemory();
  } catch (const std::exception& error) {
    PyErr_SetString(PyExc_RuntimeError, error.what());
  }
  return nullptr;
}

std::array<PyMethodDef, 2> methods{{{"solve", solve, METH_VARARGS, nullptr}, {}}};
PyModuleDef definition{PyModuleDef_HEAD_INIT,
                       "_core",
                       nullptr,
                       -1,
                       methods.data(),
                       nullptr,
                       nullptr,
                       nullptr,
                       nullptr};

}  // namespace
}  // namespace dts::python

// NOLINTNEXTLINE(readability-identifier-naming,bugprone-reserved-identifier): Python's name for it.
PyMODINIT_FUNC PyInit__core() {
  PyObject* module = PyModule_Create(&dts::python::definition);
  PyObject* bases = PyTuple_Pack(2, PyExc_ValueError, PyExc_AssertionError);
  PyObject* error = PyErr_NewExceptionWithDoc(
      "distts.InputError",
      "Wrong input: a ValueError as in SciPy, and an AssertionError as in POT.", bases, nullptr);
  if (module != nullptr && (PyModule_AddObjectRef(module, "InputError", error) != 0 ||
                            PyModule_AddStringConstant(module, "version", DISTTS_VERSION) != 0))
    Py_CLEAR(module);
  Py_XDECREF(bases);
  Py_XDECREF(error);
  return module;
}
