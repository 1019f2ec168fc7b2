#pragma once

// The adjoints that Thyra's operators lack. Stratimikos's Belos and Amesos2 solvers have no
// transposed solve, so neither has their Thyra::inverse, nor any sum or product that contains one.

#include <Thyra_AddedLinearOpBase.hpp>
#include <Thyra_InverseLinearOpBase.hpp>
#include <Thyra_MultiVectorStdOps.hpp>
#include <Thyra_MultipliedLinearOpBase.hpp>
#include <Thyra_ScaledAdjointLinearOpBase.hpp>
#include <Thyra_VectorSpaceBase.hpp>
#include <Thyra_VectorStdOps.hpp>

#include <algorithm>
#include <cstddef>
#include <limits>
#include <utility>
#include <vector>

#include "gsvds/detail/support/text.hpp"
#include "gsvds/error.hpp"
#include "gsvds/scalar.hpp"

namespace gsvds::detail::belos {

template <class Scalar>
class ThyraProducts {
 public:
  using Op = Thyra::LinearOpBase<Scalar>;
  using MV = Thyra::MultiVectorBase<Scalar>;

  /// Y = op X, or op^H X. An operator that lacks the product is taken apart.
  static void apply(const Op& op, bool adjoint, const MV& x, MV& y) {
    const auto target = Teuchos::outArg(y);
    Thyra::assign(target, Scalar(0));  // zero times a NaN in Y would stay
    if (op.opSupported(mode(adjoint))) return Thyra::apply(op, mode(adjoint), x, target);

    const auto* scaled = dynamic_cast<const Thyra::ScaledAdjointLinearOpBase<Scalar>*>(&op);
    const auto* inverse = dynamic_cast<const Thyra::InverseLinearOpBase<Scalar>*>(&op);
    if (const auto* product = dynamic_cast<const Thyra::MultipliedLinearOpBase<Scalar>*>(&op)) {
      auto image = Teuchos::rcpFromRef(x);
      for (int k = 0, last = product->numOps() - 1; k <= last; ++k) {
        image = image_of(*product->getOp(adjoint ? k : last - k), adjoint, *image);
      }
      Thyra::assign(target, *image);
    } else if (const auto* sum = dynamic_cast<const Thyra::AddedLinearOpBase<Scalar>*>(&op)) {
      for (int k = 0; k < sum->numOps(); ++k) {
        Thyra::update(Scalar(1), *image_of(*sum->getOp(k), adjoint, x), target);
      }
    } else if (scaled != nullptr && is_plain_or_adjoint(scaled->overallTransp())) {
      const bool flips = Thyra::real_trans(scaled->overallTransp()) == Thyra::TRANS;
      apply(*scaled->getOrigOp(), adjoint != flips, x, y);
      Thyra::scale(adjoint ? conjugate(scaled->overallScalar()) : scaled->overallScalar(), target);
    } else if (adjoint && inverse != nullptr) {
      apply(op, false, x, y);
      for (Thyra::Ordinal j = 0; j < x.domain()->dim(); ++j) {
        solve_adjoint(*inverse->getLows(), op, *x.col(j), *y.col(j));
      }
    } else {
      throw InvalidInput(text("an operator used as A or B must have a transpose ",
                              "(HasApplyTranspose), or be given its `adjoint`; ", op.description(),
                              " has none"));
    }
  }

 private:
  using Vector = Thyra::VectorBase<Scalar>;

  static Thyra::EOpTransp mode(bool adjoint) {
    if (!adjoint) return Thyra::NOTRANS;
    return is_complex<Scalar> ? Thyra::CONJTRANS : Thyra::TRANS;
  }
  static bool is_plain_or_adjoint(Thyra::EOpTransp given) {
    return !is_complex<Scalar> || given == mode(false) || given == mode(true);
  }

  static Teuchos::RCP<MV> image_of(const Op& op, bool adjoint, const MV& x) {
    const auto y = Thyra::createMembers(adjoint ? op.domain() : op.range(), x.domain()->dim());
    apply(op, adjoint, x, *y);
    return y;
  }

  static Teuchos::RCP<Vector> residual(const Op& k, bool adjoint, const Vector& x,
                                       const Vector& y) {
    const auto r = Thyra::createMember(x.space());
    apply(k, adjoint, y, *r);
    Thyra::Vp_V(r.ptr(), x, Scalar(-1));
    return r;
  }

  /// Takes Y from the solution of K Y = X to that of K^H Y = X, and as accurately. This is flexible
  /// GMRES in its "simpler" form, preconditioned by `inverse`. A Hermitian K needs no step.
  static void solve_adjoint(const Op& k, const Op& inverse, const Vector& x, Vector& y) {
    constexpr double rounding_slack = 2;    // K Y and K^H Y round differently
    constexpr double clear_progress = 0.9;  // less leaves a residual too like the last to expand by
    constexpr std::size_t most_steps = 300;  // each costs a solve, and keeps two vectors
    const double size = Thyra::norm_2(x);
    const double floor = std::numeric_limits<Real<Scalar>>::epsilon() * size;
    const double forward = Thyra::norm_2(*residual(k, false, x, y));
    const double goal = rounding_slack * std::max(forward, floor);

    auto r = residual(k, true, x, y);
    double length = Thyra::norm_2(*r);
    if (length > size) {  // a start from zero is better, and cancels less
      Thyra::assign(Teuchos::outArg(y), Scalar(0));
      r = x.clone_v();
      length = size;
    }
    std::vector<std::pair<Teuchos::RCP<Vector>, Teuchos::RCP<Vector>>> basis;  // z, and K^H z
    for (auto next = r; length > goal;) {
      if (basis.size() == most_steps) {
        throw Error(text("the solver behind Thyra::inverse has no transposed solve, and ",
                         most_steps, " steps of GMRES did not replace it; set the operator's ",
                         "`adjoint` to the inverse of the transposed matrix"));
      }
      const auto z = Thyra::createMember(y.space()), q = Thyra::createMember(x.space());
      apply(inverse, false, *next, *z);
      apply(k, true, *z, *q);
      for (const auto& [old_z, old_q] : basis) {
        const Scalar overlap = Thyra::dot(*old_q, *q);
        Thyra::Vp_StV(q.ptr(), -overlap, *old_q);
        Thyra::Vp_StV(z.ptr(), -overlap, *old_z);
      }
      const Scalar unit = 1 / Thyra::norm_2(*q);
      Thyra::Vt_S(q.ptr(), unit);
      Thyra::Vt_S(z.ptr(), unit);
      basis.emplace_back(z, q);

      const Scalar step = Thyra::dot(*q, *r);
      Thyra::Vp_StV(Teuchos::outArg(y), step, *z);
      Thyra::Vp_StV(r.ptr(), -step, *q);
      const double before = std::exchange(length, Thyra::norm_2(*r));
      next = length < clear_progress * before ? r : q;
    }
  }
};

}  // namespace gsvds::detail::belos
