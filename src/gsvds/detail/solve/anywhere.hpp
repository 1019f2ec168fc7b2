#pragma once

#include <optional>

#include "gsvds/detail/interior/slicing.hpp"
#include "gsvds/detail/verify/verifier.hpp"

namespace gsvds::detail {

/// Finds values anywhere in the spectrum of a standard problem, with evidence that none is missing.
/// The cheapest search that usually finds them all comes first, and counts then show what is left.
template <class Scalar>
class Anywhere {
 public:
  static Outcome<Scalar> find(const Pair<Scalar>& pair, GramInverse<Scalar>& inverse,
                              const Request<Scalar>& request, const Selection& selection,
                              double tolerance, SolveContext& context);

  /// Adds counts to the outcome of a search for the largest values, and what they show it to lack.
  static Outcome<Scalar> certify(Outcome<Scalar> outcome, const Pair<Scalar>& pair,
                                 GramInverse<Scalar>& inverse, const Request<Scalar>& request,
                                 double tolerance, const OriginalPair<Scalar>& original,
                                 SolveContext& context);

 private:
  /// The searches work to the tolerance `aim`, and the verifier's is no tighter.
  Anywhere(GramForm<Scalar>& form, GramInverse<Scalar>& inverse, const Request<Scalar>& request,
           Verifier<Scalar>& verifier, double aim, SolveContext& context);

  Outcome<Scalar> search_and_count();
  void count();
  Outcome<Scalar> conclude();
  bool are_too_rough() const;
  bool can_count() const { return factor_.obstacle() == nullptr; }

  void begin_with_interval();
  void begin_at_target();
  void find_without_counts();
  void descend(Index first, Index deepest);
  void note_search(const Interval& range, Index width);
  void set_ceiling(double place);
  const std::vector<Tridiagonal>& survey();
  double top();
  Index least_count_above(double sigma);

  const Pair<Scalar>& pair_;
  GramInverse<Scalar>& inverse_;
  const Request<Scalar>& request_;
  Verifier<Scalar>& verifier_;
  Selection selection_;
  Accuracy accuracy_;
  SolveContext& context_;
  GramForm<Scalar>& form_;
  ShiftedFactor<Scalar> factor_;
  Harvest<Scalar> harvest_;
  Census<Scalar> census_;
  Slicing<Scalar> slicing_;
  std::vector<Tridiagonal> survey_;
  double ceiling_ = HUGE_VAL;
  Evidence evidence_;
  bool has_counted_ = false;
};

}  // namespace gsvds::detail
