#pragma once

#include <string_view>

#include "formats/binary_array.hpp"
#include "formats/request.hpp"

namespace gsvds::io::detail {

/// Whether this starts with a matrix, vector or index set that PETSc's binary viewer wrote.
bool is_petsc(std::string_view head);

/// The only matrix of such a file, or the one that the variable numbers from 1.
AnyMatrix read_petsc(Stream& bytes, Request request);

/// Refuses scalars that fit double precision in size, but make far more sense in another one.
/// False if they only make somewhat more sense in single precision.
bool check_double_precision(const BinaryArray& values);

}  // namespace gsvds::io::detail
