#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "gsvds/detail/prepare/gram_form.hpp"
#include "gsvds/detail/verify/accuracy_test.hpp"
#include "gsvds/detail/verify/evidence.hpp"

namespace gsvds::detail {

template <class Scalar>
class Verifier;

/// What is established of an answer. Only the verifier can raise it above `Inaccurate`.
class Verdict {
 public:
  enum class Level {
    Inaccurate,  ///< a triplet fails the accuracy test
    Incomplete,  ///< all pass it, but a wanted value may be missing
    Converged,   ///< and the options waive the evidence that none is
    NoneMissed,  ///< there is such evidence
    Certified,   ///< and it is a count
  };

  Level level() const { return level_; }
  bool converged() const { return level_ >= Level::Converged; }

  /// Sets the status and the flags. `otherwise` is the status of an answer that has not converged.
  void write_to(Summary& summary, Status otherwise) const {
    summary.status = converged() ? Status::Converged : otherwise;
    summary.none_missed = level_ >= Level::NoneMissed;
    summary.certified = level_ == Level::Certified;
  }

  /// Why the level is `Incomplete`, for a person.
  const char* doubt() const { return doubt_; }
  /// Why a converged answer is not certified, if that was called for.
  const char* no_proof() const { return no_proof_; }

 private:
  template <class Scalar>
  friend class Verifier;

  Level level_ = Level::Inaccurate;
  const char* doubt_ = nullptr;
  const char* no_proof_ = nullptr;
};

/// The wanted triplets in their order, as they were measured, with the verdict on them.
template <class Scalar>
struct Outcome : Assessment<Scalar> {
  Verdict verdict;
  std::optional<SearchEvidence> search;  ///< as far as the verifier has accepted or made one

  /// A later attempt replaces an earlier one only if it is at least as good.
  void improve(Outcome other) {
    // An interval's first look has no triplet that could be inaccurate.
    const bool has_nothing = this->triplets.size() == 0 && !verdict.converged();
    const bool is_better =
        other.verdict.level() > verdict.level() || (has_nothing && other.triplets.size() > 0);
    const bool is_as_good =
        other.verdict.level() == verdict.level() && other.triplets.size() >= this->triplets.size();
    if (is_better || is_as_good) *this = std::move(other);
  }
};

/// Gives the verdict on every answer, whichever route found it. The triplets must pass the accuracy
/// test, and the evidence must agree with them and cover every place where a wanted value could be.
template <class Scalar>
class Verifier {
 public:
  /// `form` is for the search that it makes itself.
  Verifier(GramForm<Scalar>& form, const Selection& selection, const Accuracy& accuracy,
           const OriginalPair<Scalar>& original, SolveContext& context);

  const Selection& selection() const { return selection_; }
  const Accuracy& accuracy() const { return accuracy_; }

  /// Measures triplets in any order, and picks the wanted ones. The others only serve the evidence.
  Outcome<Scalar> verify(const Triplets<Scalar>& found, const Evidence& evidence);

  /// The same for triplets that the accuracy test has measured already, with their errors.
  Outcome<Scalar> select(const Assessment<Scalar>& all, const Evidence& evidence);

  /// For the largest triplets, which the accuracy test has just measured as an iterate. If the
  /// evidence falls short, it searches for a missed value itself.
  Outcome<Scalar> verify(Assessment<Scalar> largest, const std::optional<SearchEvidence>& search);

  /// For an answer that was verified on a restriction of the pair: measures it on the pair itself,
  /// and withdraws the verdict if it fails there.
  static void confirm(const Pair<Scalar>& pair, const Triplets<Scalar>& triplets, Summary& summary,
                      SolveContext& context);

 private:
  Assessment<Scalar> measure(const Triplets<Scalar>& found);
  bool is_accurate(const Assessment<Scalar>& wanted) const;
  bool knows_the_rank(const Assessment<Scalar>& found);
  bool is_complete(const Assessment<Scalar>& found, const SearchEvidence& search) const;
  bool is_complete(const Assessment<Scalar>& found, const InertiaEvidence& inertia) const;
  std::optional<SearchEvidence> search_beside(const Assessment<Scalar>& found);
  bool waives_evidence() const;
  Verdict::Level level_by(const std::optional<SearchEvidence>& search) const;

  const PreparedPair<Scalar>& pair_;
  GramForm<Scalar>& form_;
  Selection selection_;
  Accuracy accuracy_;
  SolveContext& context_;
  AccuracyTest<Scalar> test_;
};

}  // namespace gsvds::detail
