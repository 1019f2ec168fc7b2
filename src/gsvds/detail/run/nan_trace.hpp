#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <optional>

#include "gsvds/detail/backend/block.hpp"
#include "gsvds/detail/backend/process_group.hpp"

namespace gsvds::detail {

/// The caller's code, in the order of `suspect_names`.
enum class Suspect { A, AdjointOfA, B, AdjointOfB, GramInverse, Preconditioner, Weight, Inverse };

inline constexpr std::array suspect_names = {"the operator A",
                                             "the adjoint of the operator A",
                                             "the operator B",
                                             "the adjoint of the operator B",
                                             "the preconditioner for B^H B",
                                             "the shifted preconditioner",
                                             "a weight",
                                             "a_inverse or the right weight's inverse"};

/// Tells a NaN or an infinity that the caller's code made from one that it was handed. It looks at
/// this process's rows alone, and the processes compare notes only once a solve has failed.
class NanTrace {
 public:
  /// Follows each call of a suspect, with the blocks that it read and wrote.
  template <class Scalar>
  void inspect(Suspect suspect, std::initializer_list<Block<Scalar>> inputs,
               std::initializer_list<Block<Scalar>> outputs) {
    ++calls_;
    if (std::all_of(outputs.begin(), outputs.end(), has_finite_entries<Scalar>)) return;
    const bool is_guilty = std::all_of(inputs.begin(), inputs.end(), has_finite_squares<Scalar>);
    // Another process's bad input may have come through a halo, so within a call that ranks first.
    first_ = std::min(first_, calls_ * verdicts + (is_guilty ? 1 + static_cast<int>(suspect) : 0));
  }

  template <class Scalar>
  BlockMap<Scalar> traced(Suspect suspect, const BlockMap<Scalar>& map) {
    return [this, suspect, map](const Block<Scalar>& x, const Block<Scalar>& y) {
      map(x, y);
      inspect(suspect, {x}, {y});
    };
  }

  /// The name of the first to turn finite input into output that was not. Collective.
  std::optional<const char*> culprit(const Agreement& maximum) const {
    const double first = -maximum(-first_);
    if (!std::isfinite(first)) return std::nullopt;
    const auto verdict = static_cast<int>(std::fmod(first, verdicts));
    return verdict > 0 ? std::optional(suspect_names[verdict - 1]) : std::nullopt;
  }

 private:
  static constexpr double verdicts = suspect_names.size() + 1;

  template <class Scalar>
  static bool has_finite_squares(const Block<Scalar>& x) {
    if (x.empty()) return true;
    const auto squares = x.storage().local_squares(x);
    return std::all_of(squares.begin(), squares.end(),
                       [](Scalar square) { return std::isfinite(std::real(square)); });
  }

  template <class Scalar>
  static bool has_finite_entries(const Block<Scalar>& x) {
    if (has_finite_squares(x)) return true;
    const Block<Scalar> shrunk = x.create(x.cols());
    shrunk.add(x, std::numeric_limits<Real<Scalar>>::min(), 0);
    return has_finite_squares(shrunk);
  }

  double calls_ = 0;
  double first_ = std::numeric_limits<double>::infinity();  ///< the call and the verdict, in one
};

}  // namespace gsvds::detail
