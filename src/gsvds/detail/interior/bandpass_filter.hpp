#pragma once

// Polynomial filters for interior values: Fang and Saad, SIAM J. Sci. Comput. 34 (2012).

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "gsvds/detail/interior/spectral_transformation.hpp"
#include "gsvds/detail/prepare/gram_form.hpp"
#include "gsvds/detail/run/error_analysis.hpp"

namespace gsvds::detail {

/// A transformation for operators that can only be applied: a Chebyshev series in C that is a bell
/// curve of the angle acos(2 sigma^2 / top^2 - 1). Its degree is inverse to the width of that bell.
template <class Scalar>
class BandpassFilter final : public SpectralTransformation<Scalar> {
 public:
  using Columns = Block<Scalar>;

  /// No value may lie above `top`.
  static double angle(double sigma, double top) {
    return 2 * std::acos(std::clamp(sigma / top, 0.0, 1.0));
  }

  /// `centre` and `deviation` are angles.
  BandpassFilter(GramForm<Scalar>& form, double top, double centre, double deviation)
      : form_(form), top_(top), centre_(centre) {
    constexpr double tail = 3.5;  // in deviations; what is cut off leaves ripples of 1e-3
    double peak = 0;
    for (int k = 0; k <= std::max(tail / deviation, 1.0); ++k) {
      const double damping = std::exp(-std::pow(k * deviation, 2) / 2);
      coefficients_.push_back((k == 0 ? 0.5 : 1) * damping * std::cos(k * centre));
      peak += coefficients_.back() * std::cos(k * centre);
    }
    for (double& coefficient : coefficients_) coefficient /= peak;
  }

  InnerProductSpace<Scalar>& space() override { return form_.space(); }
  void randomize(const Columns& x) override { form_.randomize(x); }

  void apply(const Columns& x, const Columns& y) override {
    const auto real = [](double value) { return static_cast<Real<Scalar>>(value); };
    const Index k = x.cols();
    const Columns work = work_.get(x, 3 * k), image = work.from(2 * k);
    Columns current = work.first(k), previous = work.columns(k, k);
    current.assign(x);
    y.add(x, real(coefficients_[0]), 0);
    const Filter chebyshev{top_ * top_};
    for (std::size_t j = 1; j < coefficients_.size() && !form_.context().poll_interrupt(); ++j) {
      form_.advance(chebyshev.step(j == 1 ? 0 : 1), current, previous, image);
      y.add(current, real(coefficients_[j]));
    }
  }

  double gain(double sigma) const override {
    const double place = angle(sigma, top_);
    double sum = 0;
    for (std::size_t k = 0; k < coefficients_.size(); ++k)
      sum += coefficients_[k] * std::cos(k * place);
    return std::abs(sum);
  }

  /// At worst the residual lies along values at the other end of the spectrum.
  double needed_residual(double /*eigenvalue*/, const Accuracy& accuracy) const override {
    const double sigma = top_ * std::cos(centre_ / 2);
    return error_analysis::interior_safety * accuracy.tolerance * sigma *
           (accuracy.norm_a / accuracy.norm_b + sigma) / (top_ * top_);
  }

  void enter(const Columns& w) override { form_.to_coordinates(w); }

  void leave(const Columns& x, const Columns& u, const Columns& w) override {
    w.assign(x);
    form_.to_right_vectors(w);
    form_.pair().null_space.remove_from(w);
    form_.pair().a.apply(w, u);
  }

  bool polish(const Residuals<Scalar>& /*residuals*/,
              const Triplets<Scalar>& /*triplets*/) override {
    return false;
  }

 private:
  GramForm<Scalar>& form_;
  double top_;
  double centre_;
  std::vector<double> coefficients_;
  Scratch<Scalar> work_;
};

}  // namespace gsvds::detail
