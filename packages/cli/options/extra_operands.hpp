#pragma once

// The square matrices that may come with A and B.

#include <array>
#include <cstddef>

namespace gsvds::cli {

/// Their places in the table below, and in every PerExtra.
enum Extra : std::size_t { LeftWeight, RightWeight, RightWeightInverse, AInverse };

template <class Value>
using PerExtra = std::array<Value, AInverse + 1>;

inline constexpr PerExtra<Extra> all_extras = {LeftWeight, RightWeight, RightWeightInverse,
                                               AInverse};

struct ExtraSpec {
  const char* flag;
  const char* key;    ///< in the JSON report and in result.npz
  const char* label;  ///< in the other reports
  const char* name;   ///< within a sentence
  const char* help;
};

inline constexpr PerExtra<ExtraSpec> extra_specs = {{
    {"left-weight", "left_weight", "Left weight", "the left weight",
     "A Hermitian positive semidefinite N, such as a mass matrix, for A^H N u = sigma B^H B w."},
    {"right-weight", "right_weight", "Right weight", "the right weight",
     "A Hermitian positive semidefinite M in place of B^H B, such as a stiffness matrix."},
    {"right-weight-inverse", "right_weight_inverse", "Inverse of the right weight",
     "the right weight's inverse", "An accurate inverse of M. It may be given alone."},
    {"a-inverse", "a_inverse", "Approximate inverse of A", "the approximate inverse of A",
     "A matrix near the inverse of a square A, to precondition the smallest values. Each of these "
     "four is an operand, with flags such as --variable-left-weight, --format-left-weight and "
     "--labels-left-weight."},
}};

}  // namespace gsvds::cli
