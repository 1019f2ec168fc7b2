#include <algorithm>
#include <utility>
#include <vector>

#include "sparse_rows.hpp"
#include "subtrees.hpp"
#include "triangle.hpp"

namespace gsvds::detail::host {
namespace {

/// Most rows of a factor have the pattern of the row before. So many are taken together, and share
/// their reads of the pattern and of the panel.
constexpr int together = 4;

/// Adjacent rows: one, or `together` with one pattern.
struct Group {
  std::int32_t first;
  bool is_single;
};

/// R has the reciprocals on its diagonal.
template <class Scalar, class Row>
GSVDS_KERNEL inline void substitute(SparseRows<Scalar> r, Group group, const Row* x, Row* y) {
  const Index i = group.first;
  if (group.is_single) {
    y[i] = (x[i] - r.gather(i, y, 1)) * r.values[r.offsets[i]];
    return;
  }
  const Scalar* rows[together];  // by the place in the first row
  for (int k = 0; k < together; ++k) rows[k] = r.values + r.offsets[i + k] - k;
  const auto* columns = r.columns + r.offsets[i];
  Row sums[together] = {};
  for (Index place = r.offsets[i + 1] - r.offsets[i] - 1; place >= together; --place) {
    const Row known = y[columns[place]];
    for (int k = 0; k < together; ++k) sums[k] = sums[k] + known * rows[k][place];
  }
  for (int k = together - 1; k >= 0; --k) {
    const Row known = y[i + k] = (x[i + k] - sums[k]) * rows[k][k];
    for (int above = 0; above < k; ++above) sums[above] = sums[above] + known * rows[above][k];
  }
}

template <class Scalar, class Row>
GSVDS_KERNEL inline void substitute_adjoint(SparseRows<Scalar> r, Group group, Row* x, Row* y) {
  const Index i = group.first;
  if (group.is_single) {
    y[i] = x[i] * conjugate(r.values[r.offsets[i]]);
    return r.scatter(i, y[i] * Scalar{-1}, x, 1);
  }
  const Scalar* rows[together];
  Row known[together];
  for (int k = 0; k < together; ++k) {
    rows[k] = r.values + r.offsets[i + k] - k;
    Row rest = x[i + k];
    for (int above = 0; above < k; ++above) rest = rest - known[above] * conjugate(rows[above][k]);
    y[i + k] = known[k] = rest * conjugate(rows[k][k]);
  }
  const auto* columns = r.columns + r.offsets[i];
  for (Index place = together, end = r.offsets[i + 1] - r.offsets[i]; place < end; ++place) {
    Row rest = x[columns[place]];
    for (int k = 0; k < together; ++k) rest = rest - known[k] * conjugate(rows[k][place]);
    x[columns[place]] = rest;
  }
}

/// Threads solve for their subtrees at once, and one for the crown. Each sees the crown through a
/// copy of its own, in the rows of the panel after the last.
template <class Scalar>
class TreeTriangle final : public Triangle<Scalar> {
 public:
  explicit TreeTriangle(CsrMatrix<Scalar> r) : r_(std::move(r)) {
    const auto subtrees = Subtrees::of(r_.offsets, r_.columns);
    const auto& owners = subtrees.owners;
    groups_.resize(subtrees.tasks);
    std::vector<std::int32_t> slots(r_.rows);
    for (std::int32_t i = 0, grouped = 0; i < r_.rows; ++i) {
      r_.values[r_.offsets[i]] = Scalar{1} / r_.values[r_.offsets[i]];
      slots[i] = crown_.size();
      if (owners[i] == Subtrees::crown) crown_.push_back(i);
      if (i < grouped) continue;
      const bool is_single = !begins_group(i) || owners[i] != owners[i + together - 1];
      (owners[i] == Subtrees::crown ? crown_groups_ : groups_[owners[i]]).push_back({i, is_single});
      grouped = i + (is_single ? 1 : together);
    }
    in_parallel(tasks(), [&](int task) {
      for (const Group group : groups_[task]) {
        for (Index entry = r_.offsets[group.first]; entry < r_.offsets[group.first + 1]; ++entry) {
          auto& column = r_.columns[entry];
          if (owners[column] == Subtrees::crown) column = copy_of(task) + slots[column];
        }
      }
    });
  }

  Index room() const override { return copy_of(tasks()); }

  void solve(Panel<Scalar> x, Panel<Scalar> y) const override {
    const auto sweep = [&](const std::vector<Group>& groups, auto* output) GSVDS_KERNEL {
      const auto r = SparseRows<Scalar>::of(r_);
      for (auto group = groups.rbegin(); group != groups.rend(); ++group) {
        // The processor does not foresee short rows that come in reverse.
        constexpr Index lookbehind = 256;
        const Index coming = std::max<Index>(r.offsets[group->first] - lookbehind, 0);
        __builtin_prefetch(r.values + coming);
        __builtin_prefetch(r.columns + coming);
        substitute(r, *group, x.as(output), output);
      }
    };
    y.run(1, [&](int /*task*/, auto* output) GSVDS_KERNEL { sweep(crown_groups_, output); });
    y.run(tasks(), [&](int task, auto* output) GSVDS_KERNEL {
      auto* copy = output + copy_of(task);
      for (const Index i : crown_) *copy++ = output[i];
      sweep(groups_[task], output);
    });
  }

  void solve_adjoint(Panel<Scalar> x, Panel<Scalar> y) const override {
    const auto sweep = [&](const std::vector<Group>& groups, auto* sums) GSVDS_KERNEL {
      const auto r = SparseRows<Scalar>::of(r_);
      for (const Group group : groups) substitute_adjoint(r, group, sums, y.as(sums));
    };
    x.run(tasks(), [&](int task, auto* sums) GSVDS_KERNEL {
      clear(sums + copy_of(task), crown_.size());
      sweep(groups_[task], sums);
    });
    x.run(1, [&](int /*task*/, auto* sums) GSVDS_KERNEL {
      const auto* copy = sums + copy_of(0);
      for (int task = 0; task < tasks(); ++task) {
        for (const Index i : crown_) sums[i] = sums[i] + *copy++;
      }
      sweep(crown_groups_, sums);
    });
  }

 private:
  int tasks() const { return groups_.size(); }
  Index copy_of(int task) const { return r_.rows + task * crown_.size(); }

  bool begins_group(Index first) const {
    if (first + together > r_.rows) return false;
    const auto row = [&](Index i) { return r_.columns.begin() + r_.offsets[i]; };
    for (Index i = first + 1; i < first + together; ++i) {
      if (!std::equal(row(i - 1) + 1, row(i), row(i), row(i + 1))) return false;
    }
    return true;
  }

  CsrMatrix<Scalar> r_;
  std::vector<std::int32_t> crown_;
  std::vector<Group> crown_groups_;
  std::vector<std::vector<Group>> groups_;  ///< of each thread
};

}  // namespace

template <class Scalar>
std::unique_ptr<Triangle<Scalar>> tree_triangle(CsrMatrix<Scalar> r) {
  return std::make_unique<TreeTriangle<Scalar>>(std::move(r));
}

GSVDS_INSTANTIATE_FUNCTION(tree_triangle);

}  // namespace gsvds::detail::host
