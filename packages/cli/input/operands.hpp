#pragma once

#include "gsvds/io/read.hpp"
#include "options/arguments.hpp"
#include "process/processes.hpp"

namespace gsvds::cli {

struct MatrixSize {
  Index rows = 0;
  Index cols = 0;
  Index entries = 0;
};

struct PairShape {
  MatrixSize a;
  MatrixSize b;  ///< that of the identity where no B is given
  bool is_complex = false;
};

struct Operands {
  PairShape shape;
  io::AnyMatrix a;
  io::AnyMatrix b;
};

/// The file of vectors that --resume starts from.
std::string start_path(const Arguments& arguments);

/// Also checks that the sizes of A, B and that file agree.
Operands read_operands(const Arguments& arguments);

/// Moves a matrix that is already over `Scalar`. Throws InvalidInput, calling the matrix `name`, if
/// `Scalar` cannot hold its entries.
template <class Scalar>
CsrMatrix<Scalar> take(io::AnyMatrix& matrix, const char* name);

/// The same for the first process's matrix, of which process r gets the rows from `starts[r]` to
/// `starts[r + 1]`. Collective.
template <class Scalar>
CsrMatrix<Scalar> take_rows(io::AnyMatrix& matrix, const char* name,
                            const std::vector<Index>& starts, Processes& processes);

}  // namespace gsvds::cli
