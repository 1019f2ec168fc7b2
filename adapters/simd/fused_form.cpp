// The filter's whole recurrence on one panel at a time: a thread changes layout once, waits for no
// other, and works in a few vectors' worth of cache.

#include "fused_form.hpp"

#include <algorithm>
#include <memory>
#include <optional>

#include "explicit_gram.hpp"
#include "gsvds/host/sparse_kernels.hpp"
#include "panels.hpp"
#include "sweeps.hpp"

namespace gsvds::detail::host {
namespace {

/// C = R^-H (A P)^H (A P) R^-1 for blocks of `Scalar`, computed in `Lane`.
template <class Scalar, class Lane>
class Form {
 public:
  Form(const Entries<Scalar>& a, const SharedFactor<Scalar>& factor,
       std::shared_ptr<const Triangle<Lane>> triangle = {})
      : a_(a),
        rows_{a->rows, a->offsets.data(), a->columns.data(), nullptr},
        triangle_(std::move(triangle)) {
    if (factor && !triangle_) triangle_ = std::make_shared<Triangle<Lane>>(factor->r);
    const bool permutes = factor && !std::is_sorted(factor->order.begin(), factor->order.end());
    if constexpr (std::is_same_v<Scalar, Lane>) {
      rows_.values = a->values.data();
    } else {
      constexpr double mild_condition = 10;
      if (!factor || (!permutes && triangle_->is_narrow() && factor->condition < mild_condition)) {
        gram_ = explicit_gram<Lane>(*a);
      }
      if (gram_) return;
      values_ = std::vector<Lane>(a->values.begin(), a->values.end());
      rows_.values = values_.data();
    }
    if (!permutes) return;
    std::vector<std::int32_t> place(a->cols);
    for (std::int32_t j = 0; j < a->cols; ++j) place[factor->order[j]] = j;
    columns_.reserve(a->columns.size());
    for (const auto column : a->columns) columns_.push_back(place[column]);
    rows_.columns = columns_.data();
  }

  void apply(HostView<const Scalar> x, HostView<Scalar> y) const {
    const Index n = x.rows;
    for_each_panel<Lane>(x.cols, 2 * n, a_->values.size() + n, *Workspace::shared(),
                         [&](auto* input, Index first, int count) GSVDS_KERNEL {
                           [[maybe_unused]] const FlushSubnormals flush;
                           auto* sums = input + n;
                           pack(x.columns(first, count), input);
                           clear(sums, n);
                           multiply(input, input, sums,
                                    [input](Index i, const auto& row)
                                        GSVDS_KERNEL { input[i] = row; });
                           unpack(input, y.columns(first, count));
                         });
  }

  /// The columns are those of the filter from `offset` on.
  void filter(const ChebyshevFilter& filter, HostView<const Scalar> z, HostView<Scalar> d,
              Index offset) const {
    for_each_panel<Lane>(z.cols, 5 * padded(z.rows), a_->values.size() + z.rows,
                         *Workspace::shared(),
                         [&](auto* rows, Index first, int count) GSVDS_KERNEL {
                           filter_panel(filter, offset + first, z.columns(first, count),
                                        d.columns(first, count), rows);
                         });
  }

 private:
  /// Keeps panels that are walked in step off each other's cache sets.
  static Index padded(Index n) { return (n + 63) / 64 * 64 + 13; }

  /// Calls `take(i, row)` for each row of C X. `sums` is zero before and after. X may be `solved`.
  template <class Row, class Take>
  GSVDS_KERNEL void multiply(const Row* x, Row* solved, Row* sums, const Take& take) const {
    if (triangle_) triangle_->solve(x, solved);
    const Row* right = triangle_ ? solved : x;
    const auto finish = [&](const auto& product) GSVDS_KERNEL {
      if (triangle_) return triangle_->solve_adjoint(product, sums, take);
      for (Index i = 0, n = a_->cols; i < n; ++i) take(i, product(i));
    };
    if constexpr (!std::is_same_v<Scalar, Lane>) {
      if (gram_) {
        return finish([gram = Rows<Lane>::of(*gram_), right](Index i)
                          GSVDS_KERNEL { return gram.gather(i, right); });
      }
    }
    add_gram_product(rows_, right, sums);
    finish([sums](Index i) GSVDS_KERNEL {
      const Row sum = sums[i];
      sums[i] = Row{};
      return sum;
    });
  }

  template <class Row>
  GSVDS_KERNEL void filter_panel(const ChebyshevFilter& filter, Index first,
                                 HostView<const Scalar> z, HostView<Scalar> d, Row* rows) const {
    using Factors = Pack<Real<Lane>, alignof(Row)>;
    [[maybe_unused]] const FlushSubnormals flush;
    const Index n = z.rows, stride = padded(n);
    Row *residual = rows, *current = rows + stride, *previous = rows + 2 * stride;
    Row *solved = rows + 3 * stride, *sums = rows + 4 * stride;

    // Scaled to unit residuals, single precision neither overflows nor underflows.
    ChebyshevSteps steps[Row::lanes];
    Factors gain{}, memory{}, centre{}, shrink{}, restore{};
    int degree = 1;
    for (int lane = 0; lane < z.cols; ++lane) {
      const auto& scales = filter.single_precision_scales;
      const double scale = scales.empty() ? 1 : std::clamp(scales[first + lane], 1e-30, 1e30);
      steps[lane] = {filter.cut, filter.values[first + lane]};
      degree = std::max(degree, filter.degrees[first + lane]);
      gain.set(lane, steps[lane].first_gain());
      centre.set(lane, filter.cut / 2);
      shrink.set(lane, 1 / scale);
      restore.set(lane, scale);
    }
    pack(z, residual);
    for (Index i = 0; i < n; ++i) {
      residual[i] = residual[i] * shrink;
      current[i] = residual[i] * gain;
      previous[i] = Row{};
    }
    if (!gram_) clear(sums, n);

    for (int done = 1; done < degree; ++done) {
      for (int lane = 0; lane < z.cols; ++lane) {
        const auto step = steps[lane].next();
        gain.set(lane, step.gain);
        memory.set(lane, step.memory);
      }
      multiply(current, solved, sums, [=](Index i, const Row& image) GSVDS_KERNEL {
        previous[i] = (image - current[i] * centre + residual[i]) * gain - previous[i] * memory;
      });
      std::swap(current, previous);
    }
    for (Index i = 0; i < n; ++i) current[i] = current[i] * restore;
    unpack(current, d);
  }

  Entries<Scalar> a_;
  std::vector<std::int32_t> columns_;  ///< where they differ from A's
  std::vector<Lane> values_;
  Rows<Lane> rows_;
  std::shared_ptr<const Triangle<Lane>> triangle_;
  std::optional<CsrMatrix<Lane>> gram_;
};

template <class Scalar>
using Single = std::conditional_t<is_complex<Scalar>, std::complex<float>, float>;

}  // namespace

template <class Scalar>
FusedForm<Scalar> fused_form(const Entries<Scalar>& a, const SharedFactor<Scalar>& factor,
                             std::shared_ptr<const Triangle<Scalar>> triangle) {
  const auto full = std::make_shared<const Form<Scalar, Scalar>>(a, factor, std::move(triangle));
  FusedForm<Scalar> fused;
  fused.apply = on_whole_columns<Scalar>([full](auto x, auto y) { full->apply(x, y); });
  fused.filter = [=, single = std::shared_ptr<const Form<Scalar, Single<Scalar>>>()](
                     const ChebyshevFilter& filter, const Block<Scalar>& z) mutable {
    z.map_columns(z, [&](HostView<const Scalar> x, HostView<Scalar> y, Index first) {
      if (filter.single_precision_scales.empty()) return full->filter(filter, x, y, first);
      if (!single) single = std::make_shared<const Form<Scalar, Single<Scalar>>>(a, factor);
      single->filter(filter, x, y, first);
    });
  };
  return fused;
}

template <class Scalar>
FusedForm<Scalar> SparseKernels<Scalar>::fuse(const Entries<Scalar>& a) {
  return fused_form<Scalar>(a, nullptr, nullptr);
}

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type
#define GSVDS_DEFINE(Scalar)                                                                 \
  template FusedForm<Scalar> SparseKernels<Scalar>::fuse(const Entries<Scalar>&);            \
  template FusedForm<Scalar> fused_form(const Entries<Scalar>&, const SharedFactor<Scalar>&, \
                                        std::shared_ptr<const Triangle<Scalar>>);
// NOLINTEND(bugprone-macro-parentheses)
GSVDS_FOR_EACH_SCALAR(GSVDS_DEFINE)

}  // namespace gsvds::detail::host
