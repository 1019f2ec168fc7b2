#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "formats/request.hpp"

namespace gsvds::io::detail {

/// Versions 6, 7 and 7.3.
bool is_mat_file(std::string_view head);
AnyMatrix read_mat_file(Stream& bytes, Request request);

bool is_mat_level4(std::string_view head);
AnyMatrix read_mat_level4(Stream& bytes, Request request);

/// A numeric array of two dimensions, such as "A" or "Problem.aux.B".
struct MatCandidate {
  std::string path;
  Index rows, cols;
  bool sparse = false;
};

/// The place of the wanted one; else of the collection's Problem.A; else of the only one that is
/// not a vector.
std::size_t choose_variable(const std::vector<MatCandidate>& found, const std::string& wanted);

/// The numbers of such an array, by columns, whichever types the file stores them in.
struct MatArray {
  bool complex = false, logical = false;
  std::vector<double> real, imaginary;
  /// Of a sparse array, counted from 0.
  std::vector<double> column_starts, rows;
};

/// The arrays in a MAT-file of one of the later versions.
class MatReader {
 public:
  virtual ~MatReader() = default;

  /// The variables, and the fields of single structs.
  virtual const std::vector<MatCandidate>& candidates() const = 0;

  /// Reads one of them, and takes what it allocates from `memory`.
  virtual MatArray load(std::size_t candidate, double& memory) const = 0;
};

/// Versions 6 and 7.
std::unique_ptr<MatReader> open_mat_level5(const std::string& path, double memory);

/// Version 7.3.
std::unique_ptr<MatReader> open_mat_hdf5(const std::string& path, double memory);

/// Refuses a struct that lies too deep within others.
void check_mat_nesting(int depth);

}  // namespace gsvds::io::detail
