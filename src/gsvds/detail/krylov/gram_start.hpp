#pragma once

// Where so many values of a tall A are wanted that Lanczos would fill the space, the eigenvectors
// of the formed Gram operator are the start. They take no basis of the whole left space.

#include <algorithm>
#include <optional>
#include <vector>

#include "gsvds/detail/dense/small_matrix.hpp"
#include "gsvds/detail/krylov/ritz_goals.hpp"
#include "gsvds/detail/prepare/gram_form.hpp"

namespace gsvds::detail {

/// By its shape alone.
template <class Scalar>
bool suits_gram_start(const ScaledOperator<Scalar>& a) {
  const Index n = a.domain.rows();
  return n > tuning::small_problem && a.range.rows() >= tuning::tall_matrix * n &&
         GramCosts::of(a).has_value();
}

/// Fills `block` with right vectors, and gives the first `count` values. Nothing if their squares
/// are too graded, or the Gram matrix cannot be formed.
template <class Scalar>
std::optional<std::vector<double>> gram_start(GramForm<Scalar>& form, const Block<Scalar>& block,
                                              Index count, const Accuracy& accuracy) {
  const auto squared = form.allowing_formed_gram();
  if (!form.form_gram_for(HUGE_VAL)) return std::nullopt;
  const Block<Scalar> unit = block.create(block.rows()), image = unit.create(unit.cols());
  set_unit_vectors(0, unit);
  form.apply({}, unit, image);
  const SolveContext::Timer timer(form.context(), &Timings::rayleigh_ritz);
  const auto eigen = Lapack<Scalar>::eigensystem(finite(inner(unit, image)));
  const auto status = RitzGoals(count, accuracy, form.context().options())
                          .assess({}, eigen.values, std::vector<double>(unit.cols()), {});
  if (status.resolved < count ||
      !(form.error_of_forming() < accuracy.search_error() * eigen.values[count - 1])) {
    return std::nullopt;
  }
  block.multiply(unit, columns_of(eigen.vectors, 0, block.cols()));
  form.to_right_vectors(block);
  return real_roots(eigen.values, count);
}

}  // namespace gsvds::detail
