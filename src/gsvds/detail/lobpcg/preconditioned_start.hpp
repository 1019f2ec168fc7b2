#pragma once

#include <optional>
#include <vector>

#include "gsvds/detail/lobpcg/hermitian_lobpcg.hpp"
#include "gsvds/detail/prepare/prepared_pair.hpp"
#include "gsvds/detail/verify/evidence.hpp"

namespace gsvds::detail {

/// LOBPCG with one application of the preconditioner T of M for each residual, and no solve. With
/// U = A W the structure-preserving iteration has the iterates of LOBPCG on (A^H N A, M), so they
/// are computed that way, without left vectors. A structure-preserving step then forms the
/// triplets.
template <class Scalar>
class PreconditionedStart {
 public:
  using Columns = Block<Scalar>;

  /// Whether it should cost less than Lanczos with a solve in each step. M can be solved with.
  static bool pays(const PreparedPair<Scalar>& pair, Index count);

  PreconditionedStart(const PreparedPair<Scalar>& pair, Index count, const Accuracy& accuracy,
                      SolveContext& context);

  /// Fills `block` with right vectors, the most wanted first. Its first `given` columns are a
  /// start. False if it has given way, since Lanczos would have been done by now.
  bool fill(const Columns& block, Index given);

  /// That no wanted value is missing, if that could be shown.
  const std::optional<SearchEvidence>& evidence() const { return evidence_; }

 private:
  bool iterate(HermitianLobpcg<Scalar>& lobpcg);
  std::vector<double> excess_of(const HermitianLobpcg<Scalar>& lobpcg, const Columns& r) const;
  void precondition(const Columns& r, const Columns& f);
  bool has_none_above(double ceiling, const HermitianLobpcg<Scalar>& lobpcg);

  const PreparedPair<Scalar>& pair_;
  Index count_;  ///< of the wanted values
  Accuracy accuracy_;
  SolveContext& context_;
  RoughInverse<Scalar> t_;
  Spectrum spectrum_;          ///< of T M
  std::vector<double> gains_;  ///< the norm in T of each last residual, over its Euclidean one
  std::optional<SearchEvidence> evidence_;
};

}  // namespace gsvds::detail
