#include "interpreter.hpp"

#include <pthread.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <cstdlib>
#include <exception>
#include <thread>

#include "gsvds/detail/support/failure.hpp"

namespace gsvds::python {
namespace {

std::atomic<int> computing_threads{0};
thread_local PyThreadState* released_state = nullptr;

/// `step` must not throw, so that only the end of the thread unwinds it.
template <class Step>
void sleep_if_ended_in(const Step& step) {
  struct Sleeper {
    bool has_returned = false;
    ~Sleeper() {
      while (!has_returned) pause();
    }
  } sleeper;
  step();
  sleeper.has_returned = true;
}

void release_gil() {
  ++computing_threads;
  released_state = PyEval_SaveThread();
}

void acquire_gil() {
  --computing_threads;
  sleep_if_ended_in([] { PyEval_RestoreThread(released_state); });
}

void wait_for_solves() {
  constexpr std::chrono::milliseconds unnoticeable(1);
  while (computing_threads > 0) std::this_thread::sleep_for(unnoticeable);
}

}  // namespace

void wait_for_solves_at_exit() {
  if (Py_AtExit(wait_for_solves) != 0) std::atexit(wait_for_solves);  // Python has few slots
  pthread_atfork(nullptr, nullptr, [] { computing_threads = 0; });    // a child has no such threads
}

// Neither function leaves the GIL to a destructor, in which an unwinding would abort.

void without_gil(const std::function<void()>& work) {
  release_gil();
  const auto failure = detail::thrown_by(work);
  acquire_gil();
  if (failure) std::rethrow_exception(failure);
}

void with_gil(const std::function<void()>& work) {
  acquire_gil();
  std::exception_ptr failure;
  sleep_if_ended_in([&] {
    try {
      work();
    } catch (const std::exception&) {
      failure = std::current_exception();
    }
  });
  release_gil();
  if (failure) std::rethrow_exception(failure);
}

pybind11::object call(pybind11::handle function, pybind11::handle argument) {
  PyObject* result = nullptr;
  sleep_if_ended_in([&] { result = PyObject_CallOneArg(function.ptr(), argument.ptr()); });
  if (result == nullptr) throw pybind11::error_already_set();
  return pybind11::reinterpret_steal<pybind11::object>(result);
}

}  // namespace gsvds::python
