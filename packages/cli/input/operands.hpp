#pragma once

#include "gsvds/io/read.hpp"
#include "input/labels.hpp"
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
  PerExtra<MatrixSize> extras;
  bool is_complex = false;
};

/// Each process has its own rows of the matrices, by io::detail::EvenSplit.
struct Operands {
  PairShape shape;
  PairLabels labels;
  io::AnyMatrix a;
  io::AnyMatrix b;
  PerExtra<io::AnyMatrix> extras;
};

/// The file of vectors that --resume starts from.
std::string start_path(const Arguments& arguments);

/// Also checks that the matrices and that file agree in their sizes and names. Collective.
Operands read_operands(const Arguments& arguments, Processes& processes);

/// Moves rows that are already over `Scalar`. Throws InvalidInput, calling the matrix `name`, if
/// `Scalar` cannot hold its entries. Collective.
template <class Scalar>
CsrMatrix<Scalar> take(io::AnyMatrix& matrix, const char* name, Processes& processes);

}  // namespace gsvds::cli
