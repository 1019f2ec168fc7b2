#pragma once

// Shift-and-invert just above the spectrum (Ericsson and Ruhe, Math. Comp. 35, 1980). There
// K = pole M - A^H N A is definite, so Cholesky's method serves, and its success shows that no
// value lies above the pole.

#include <any>
#include <optional>

#include "gsvds/detail/krylov/cost_model.hpp"
#include "gsvds/detail/krylov/rational_filter.hpp"

namespace gsvds::detail {

/// What a run has seen of the top of the spectrum of C. All are estimates from below.
struct SpectrumTop {
  double highest = 0;
  double spacing = 0;  ///< from there to the next estimates, which is more than its error
  double wanted = 0;   ///< the highest value that is still to be found
  double cut = 0;      ///< enough values lie above
};

/// Factors K where a cluster makes that cheaper than polynomials, and applies pole / (pole - C).
template <class Scalar>
class ShiftedInverse {
 public:
  using Columns = Block<Scalar>;

  ShiftedInverse(GramForm<Scalar>& form, const Accuracy& accuracy, SolveContext& context);

  /// 0 until there is a factor.
  double pole() const { return pole_; }

  /// Factors K for a first or a closer pole if that pays, for so many `steps` of Lanczos on an
  /// ideal filter, and says whether it did. Collective.
  bool move_closer(const SpectrumTop& top, const CostModel& costs, double steps, Index width);

  /// Y = pole (pole - C)^-1 X. X is not Y.
  void apply(const Columns& x, const Columns& y);

  /// Of that, in sparse entries for each row.
  double entries() const;

 private:
  /// It outlives the solve, with the prepared pair.
  struct Kept {
    /// For a Hermitian A alone, K is (s - A)(s + A) with s^2 the pole, and those fill in far less.
    bool is_split = false;
    CsrMatrix<Scalar> gram;  ///< A^H N A, or then A itself
    CsrMatrix<Scalar> m;
    double bound = HUGE_VAL;    ///< on the spectrum
    double likely_entries = 0;  ///< of the factor, at least
    std::any analysis;
    std::optional<Factor<Scalar>> factor;
    double pole = 0;
    bool is_useless = false;
  };

  double other_entries() const;
  bool assemble();
  std::optional<Factor<Scalar>> factor_of(double multiple, double room);
  bool factor(double pole, double most_entries);
  bool is_true_to_pair();

  GramForm<Scalar>& form_;
  const PreparedPair<Scalar>& pair_;
  Accuracy accuracy_;
  SolveContext& context_;
  Kept* kept_ = nullptr;  ///< null where the pair does not allow a factor
  double pairs_ = 0;      ///< of entries that the assembly multiplies
  double pole_ = 0;
  Scratch<Scalar> work_;
};

}  // namespace gsvds::detail
