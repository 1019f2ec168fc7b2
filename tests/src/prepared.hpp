#pragma once

// A pair as the inner parts of the solver see it, for testing those on their own.

#include <utility>

#include "gsvds/detail/prepare/preparation.hpp"
#include "gsvds/host.hpp"
#include "support/run.hpp"

namespace gsvds::test {

struct Prepared {
  using Columns = detail::Block<double>;

  Prepared(Matrix given_a, Matrix given_b, const Options& options,
           const Extras<HostBlock<double>>& extras = {})
      : a(std::move(given_a)),
        b(std::move(given_b)),
        request(binding.request(a, b, options, extras)) {
    context.begin(request);
    preparation.begin(request, false);
    pair = preparation.operands();
  }

  detail::Metric<double> metric() { return {pair.b, {}, request, nullptr, context}; }

  Columns block(const DenseMatrix<double>& entries) const {
    const HostBlock<double> x(entries.rows(), entries.cols());
    for (Index j = 0; j < x.cols; ++j) std::copy_n(&entries(0, j), x.rows, &x(0, j));
    return binding.wrap(x);
  }

  Columns random(Index cols) {
    Columns x = pair.a.domain.create(cols);
    x.fill_random(context.next_seed());
    return x;
  }

  Matrix a;
  Matrix b;
  detail::Binding<HostBlock<double>> binding;
  detail::Request<double> request;
  detail::SolveContext context;
  detail::Preparation<double> preparation{context};
  detail::Pair<double> pair;
};

}  // namespace gsvds::test
