#pragma once

#include <complex>
#include <string>
#include <variant>

#include "gsvds/csr_matrix.hpp"
#include "gsvds/dense_matrix.hpp"
#include "gsvds/error.hpp"

namespace gsvds::io {

/// A matrix from a file: rows sorted by column, no position twice, every entry finite.
using AnyMatrix = std::variant<CsrMatrix<double>, CsrMatrix<std::complex<double>>>;

/// What text without a banner is. `Detect` refuses text that could be either.
enum class TextFormat { Detect, Table, Triplets };

/// Whether a table's first line names its columns, and its first column its rows.
enum class TableLabels { Detect, None, Columns, Rows, Both };

/// That of a PETSc file, which does not state it. `Detect` reads double precision, and refuses a
/// file that seems to have another.
enum class StoredPrecision { Detect, Single, Double };

struct ReadOptions {
  /// The MAT-file variable (`A`, `Problem.aux.B`), archive member or PETSc matrix (`2`) to read.
  /// Needed only where a file holds several matrices and none is evidently the main one.
  std::string variable = {};
  /// The vectors of either length that the caller will hold beside the matrix. A matrix that
  /// leaves no memory for them is refused from its header.
  Index vectors = 8;
  TextFormat format = TextFormat::Detect;
  TableLabels labels = TableLabels::Detect;
  StoredPrecision precision = StoredPrecision::Detect;
};

/// Reads a file or pipe in any format of docs/files.md, recognized by its content. Throws
/// InvalidInput with the file, the place and the cause.
AnyMatrix read_matrix(const std::string& path, const ReadOptions& options = {});

/// Reads a text file of up to 16 MB as UTF-8 with `\n` line ends, whether it was saved as UTF-8,
/// UTF-16, UTF-32 or Latin-1.
std::string read_text(const std::string& path);

struct Shape {
  Index rows = 0;
  Index cols = 0;
};

/// The size of a general Matrix Market array, such as OutputDirectory writes, from its header.
Shape read_array_shape(const std::string& path);

/// Reads a general Matrix Market array. A real file can be read as a complex Scalar.
template <class Scalar>
DenseMatrix<Scalar> read_array(const std::string& path);

/// Reads `rows` rows from `first_row` (counted from 0) on, without holding the other rows.
template <class Scalar>
DenseMatrix<Scalar> read_array(const std::string& path, Index first_row, Index rows);

}  // namespace gsvds::io
