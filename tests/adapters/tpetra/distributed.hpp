#pragma once

// What the tests on several ranks share.

#include <gmock/gmock.h>

#include <functional>
#include <utility>

#include "adapters/plain_algebra.hpp"
#include "adapters/tpetra/maps.hpp"
#include "gsvds/host.hpp"

namespace distributed {

using gsvds::Index;
using gsvds::tpetra::to_block;
using gsvds::tpetra::to_operator;
using maps::Deal;
using testing::HasSubstr;
using testing::ThrowsMessage;
using Operator = Tpetra::Operator<double>;
using Vectors = Tpetra::MultiVector<double>;
using Traits = gsvds::MultiVectorTraits<Vectors>;

/// Hides a matrix behind the interface of a user's operator.
struct Opaque : Operator {
  explicit Opaque(Teuchos::RCP<const Operator> hidden) : matrix(std::move(hidden)) {}
  Teuchos::RCP<const maps::Map> getDomainMap() const override { return matrix->getDomainMap(); }
  Teuchos::RCP<const maps::Map> getRangeMap() const override { return matrix->getRangeMap(); }
  bool hasTransposeApply() const override { return has_transpose; }
  void apply(const Vectors& x, Vectors& y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    if (before) before();
    matrix->apply(x, y, mode, alpha, beta);
    if (after) after();
  }

  Teuchos::RCP<const Operator> matrix;
  bool has_transpose = true;
  std::function<void()> before;  ///< the communication of each product
  std::function<void()> after;
};

class Distributed : public testing::Test {
 protected:
  Distributed() { options.nsv = 4; }

  bool is_last_rank() const { return comm->getRank() == comm->getSize() - 1; }

  /// The values are those of one process, and the vectors satisfy A w = sigma u.
  void expect_solved(const gsvds::Result<Vectors>& result) const {
    EXPECT_TRUE(result.converged()) << result.reason;
    gsvds::Options defaults;
    defaults.nsv = options.nsv;
    const auto expected = gsvds::solve(a, b, defaults).sigma;
    EXPECT_THAT(result.sigma, testing::Pointwise(testing::DoubleNear(1e-12), expected));
    gsvds::DenseMatrix<double> sigma(options.nsv, options.nsv);
    for (Index j = 0; j < options.nsv; ++j) sigma(j, j) = expected[j];
    const auto u = maps::everywhere(result.u);
    const auto w = maps::everywhere(result.w);
    EXPECT_LT(plain::distance(plain::times(plain::dense(a), w), plain::times(u, sigma)), 1e-11);
    EXPECT_NEAR(plain::times(plain::adjoint(u), u)(0, 0), 1, 1e-12);
  }

  maps::Comm comm = Tpetra::getDefaultComm();
  gsvds::CsrMatrix<double> a = plain::sparse<double>(260, 200, 1, 1);
  gsvds::CsrMatrix<double> b = plain::sparse<double>(210, 200, 5, 2);
  gsvds::Options options;
};

}  // namespace distributed
