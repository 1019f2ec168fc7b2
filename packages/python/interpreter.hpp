#pragma once

// Passing between the solver and an interpreter that may exit at any time.
//
// An exiting interpreter ends a daemon thread that asks for the GIL by unwinding its stack, which
// C++ frames do not survive. These functions put such a thread to sleep for good instead.

#include <pybind11/pybind11.h>

#include <functional>

namespace gsvds::python {

/// Makes the process wait, as it exits, until no thread is in `without_gil`'s own work: the exit
/// frees memory of BLAS and of the solver that such a thread uses.
void wait_for_solves_at_exit();

void without_gil(const std::function<void()>& work);

/// Only within `without_gil`, on the same thread.
void with_gil(const std::function<void()>& work);

/// `function(argument)`. Use it for all Python code, which gives up the GIL now and then.
pybind11::object call(pybind11::handle function, pybind11::handle argument);

}  // namespace gsvds::python
