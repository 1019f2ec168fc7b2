#include "gsvds/host/multigrid.hpp"

#include <algorithm>
#include <cmath>
#include <type_traits>
#include <utility>

#include "gsvds/detail/dense/small_matrix.hpp"
#include "halo_panels.hpp"
#include "sparse_rows.hpp"

namespace gsvds::detail::host {
namespace {

/// Y(i) = finish(i, row i of A times X).
template <class Real, class Finish>
void sweep(const CsrMatrix<Real>& a, Panel<Real> x, Panel<Real> y, const Finish& finish) {
  const int tasks = tasks_for(a.rows, a.offsets.back() + a.rows);
  x.run(tasks, [&](int task, const auto* input) GSVDS_KERNEL {
    const auto rows = SparseRows<Real>::of(a);
    const auto held = finish;
    auto* output = y.as(input);
    for (Index i = a.rows * task / tasks, end = a.rows * (task + 1) / tasks; i < end; ++i) {
      output[i] = held(i, rows.gather(i, input));
    }
  });
}

template <class Real>
void multiply(const CsrMatrix<Real>& a, Panel<Real> x, Panel<Real> y) {
  sweep(a, x, y, [](Index /*i*/, const auto& product) GSVDS_KERNEL { return product; });
}

template <class Row>
GSVDS_KERNEL inline Row scaled_row(const Row* /*like*/, HostView<const double> x, Index i,
                                   double scale) {
  Row row{};
#pragma GCC unroll 16
  for (int lane = 0; lane < Row::lanes; ++lane) {
    if (lane < x.cols) row.set(lane, static_cast<float>(scale * x(i, lane)));
  }
  return row;
}

template <class Row>
GSVDS_KERNEL inline void write_scaled_row(const Row& row, HostView<double> y, Index i,
                                          double scale) {
#pragma GCC unroll 16
  for (int lane = 0; lane < Row::lanes; ++lane) {
    if (lane < y.cols) y(i, lane) = scale * row.get(lane);
  }
}

/// Over all processes; infinite if an entry is not a number. Collective.
template <class Real>
double largest_entry(HostView<const Real> x, const HaloExchange& halo) {
  Real largest = 0, sum = 0;
  for (Index j = 0; j < x.cols; ++j) {
    const Real* column = x.data + j * x.stride;
#pragma omp simd reduction(max : largest) reduction(+ : sum)
    for (Index i = 0; i < x.rows; ++i) {
      largest = std::max(largest, std::abs(column[i]));
      sum += column[i];
    }
  }
  return halo.maximum(std::isnan(sum) ? HUGE_VAL : largest);
}

template <class Real>
class Cycle {
 public:
  using Rows = Panel<Real>;

  explicit Cycle(std::vector<GridLevel<Real>> levels)
      : levels_(std::move(levels)), widest_(common_vector(*levels_[0].matrix.halo)) {
    for (std::size_t l = 0; l < levels_.size(); ++l) {
      const Index from_above = l > 0 ? levels_[l - 1].prolongator.rows.cols : 0;
      lengths_.push_back(std::max(levels_[l].matrix.rows.cols, from_above));
      room_ += panels_a_level * Rows::padded(lengths_.back());
      restrictions_.push_back(transpose(levels_[l].prolongator.rows));
    }
  }

  /// The same cycle in another precision.
  template <class Other>
  explicit Cycle(const Cycle<Other>& other)
      : lengths_(other.lengths_), room_(other.room_), widest_(other.widest_) {
    for (const auto& [matrix, smoother, weights, prolongator] : other.levels_) {
      levels_.push_back({{convert<Real>(matrix.rows), matrix.halo},
                         smoother,
                         {weights.begin(), weights.end()},
                         {convert<Real>(prolongator.rows), prolongator.halo}});
    }
    for (const auto& r : other.restrictions_) restrictions_.push_back(convert<Real>(r));
  }

  void apply(HostView<const Real> x, HostView<Real> y) const {
    const auto work = [&](Rows b, auto from, auto to) {
      pack(from, b);
      unpack(solve(0, b), to);
    };
    for_each_panel(x, y, {room_}, work, widest_);
  }

  /// On vectors of a wider range, which are scaled into the upper half of this one. Small residuals
  /// would underflow otherwise.
  void apply_scaled(HostView<const double> x, HostView<double> y) const {
    constexpr int top = 30, least = -900;
    const double largest = largest_entry(x, *levels_[0].matrix.halo);
    const double scale =
        std::isinf(largest) ? 1 : std::ldexp(1.0, top - std::max(std::ilogb(largest), least));
    const auto work = [&](Rows b, Index first, Index count) {
      b.over_rows(x.rows, [=, from = x.columns(first, count)](auto* rows, Index begin, Index end)
                              GSVDS_KERNEL {
                                for (Index i = begin; i < end; ++i)
                                  rows[i] = scaled_row(rows, from, i, scale);
                              });
      solve(0, b).over_rows(y.rows, [to = y.columns(first, count), back = 1 / scale](
                                        auto* rows, Index begin, Index end) GSVDS_KERNEL {
        for (Index i = begin; i < end; ++i) write_scaled_row(rows[i], to, i, back);
      });
    };
    // Only the number of columns is read from these.
    const HostView<Real> columns{nullptr, 0, x.cols, 0};
    Index first = 0;
    for_each_panel<Real>(
        columns, columns, {room_},
        [&](Rows b, auto part, auto /*same*/) {
          work(b, first, part.cols);
          first += part.cols;
        },
        widest_);
  }

  /// Whether its result for a random vector is this one's, both as it is and after a product, which
  /// shows the rough part of the difference. That fails for an ill-conditioned matrix. Collective.
  bool agrees_with(const Cycle<float>& other) const {
    constexpr double of_result = 1e-4, of_product = 1e-2;
    const auto& [rows, halo] = levels_[0].matrix;
    const auto size = [&halo = *halo](const auto& v) {
      return largest_entry<Real>(view_of(v), halo);
    };
    const auto x = random_weights<Real>(rows.rows, 1, 0);
    auto y = x, difference = x;
    apply(view_of(x), view_of(y));
    other.apply_scaled(view_of(x), view_of(difference));
    for (Index i = 0; i < rows.rows; ++i) difference(i, 0) -= y(i, 0);
    if (!(size(difference) < of_result * size(y))) return false;
    const auto product = [this](Rows panel, auto from, auto to) {
      pack(from, panel);
      fill_halo(*levels_[0].matrix.halo, panel);
      multiply(levels_[0].matrix.rows, panel, panel.after(lengths_[0]));
      unpack(panel.after(lengths_[0]), to);
    };
    for_each_panel<Real>(view_of(difference), view_of(y), {room_}, product, widest_);
    return size(y) < of_product * size(x);
  }

 private:
  template <class Other>
  friend class Cycle;

  static constexpr int panels_a_level = 3;

  /// Returns the panel of the solution. Those of this level and all below follow B.
  Rows solve(std::size_t l, Rows b) const {  // NOLINT(misc-no-recursion): as deep as the levels
    const auto& level = levels_[l];
    Rows x = b.after(lengths_[l]), spare = x.after(lengths_[l]);
    const Rows coarse_b = spare.after(lengths_[l]);
    if (level.smoother.steps == 0) {
      fill_halo(*level.matrix.halo, b);
      multiply(level.matrix.rows, b, x);
      return x;
    }
    smooth(level, b, x, spare, true);
    if (l + 1 == levels_.size()) return x;

    fill_halo(*level.matrix.halo, x);
    sweep(level.matrix.rows, x, spare,
          [b](Index i, const auto& product) GSVDS_KERNEL { return b.as(&product)[i] - product; });
    multiply(restrictions_[l], spare, coarse_b);
    add_halo_back(*level.prolongator.halo, coarse_b);

    const Rows correction = solve(l + 1, coarse_b);
    fill_halo(*level.prolongator.halo, correction);
    sweep(level.prolongator.rows, correction, x,
          [x](Index i, const auto& product) GSVDS_KERNEL { return x.as(&product)[i] + product; });
    smooth(level, b, x, spare, false);
    return x;
  }

  /// Chebyshev iteration. Each step overwrites the iterate before the last, and swaps the panels.
  static void smooth(const GridLevel<Real>& level, Rows b, Rows& x, Rows& before, bool from_zero) {
    const Real* weights = level.weights.data();
    auto recurrence = level.smoother.recurrence();
    const auto first_gain = static_cast<Real>(recurrence.first_gain());
    if (from_zero) {
      x.over_rows(level.matrix.rows.rows, [=](auto* rows, Index first, Index end) GSVDS_KERNEL {
        for (Index i = first; i < end; ++i) rows[i] = b.as(rows)[i] * (first_gain * weights[i]);
      });
    }
    for (Index j = from_zero ? 1 : 0; j < level.smoother.steps; ++j) {
      const auto step = j == 0 ? ChebyshevSteps::Step{first_gain, 0} : recurrence.next();
      const auto gain = static_cast<Real>(step.gain), memory = static_cast<Real>(step.memory);
      const bool has_before = j > (from_zero ? 1 : 0);
      fill_halo(*level.matrix.halo, x);
      sweep(level.matrix.rows, x, before, [=](Index i, const auto& product) GSVDS_KERNEL {
        const auto now = x.as(&product)[i];
        const auto change = has_before ? now - before.as(&product)[i] : now;
        return now + change * memory + (b.as(&product)[i] - product) * (gain * weights[i]);
      });
      std::swap(x, before);
    }
  }

  std::vector<GridLevel<Real>> levels_;
  std::vector<CsrMatrix<Real>>
      restrictions_;            ///< stored, so that threads need no sums of their own
  std::vector<Index> lengths_;  ///< of each level's panels
  Index room_ = 0;
  int widest_;
};

}  // namespace

template <class Real>
RowKernel<Real> multigrid_cycle(std::vector<GridLevel<Real>> levels) {
  const bool has_coarse_levels = levels.size() > 1;
  const auto cycle = std::make_shared<const Cycle<Real>>(std::move(levels));
  const auto held = Workspace::shared();
  if constexpr (std::is_same_v<Real, double>) {
    const auto single = has_coarse_levels ? std::make_shared<const Cycle<float>>(*cycle) : nullptr;
    if (single && cycle->agrees_with(*single))
      return [single, held](auto x, auto y) { single->apply_scaled(x, y); };
  }
  return [cycle, held](auto x, auto y) { cycle->apply(x, y); };
}

template RowKernel<float> multigrid_cycle(std::vector<GridLevel<float>>);
template RowKernel<double> multigrid_cycle(std::vector<GridLevel<double>>);

}  // namespace gsvds::detail::host
