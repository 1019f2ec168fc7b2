#include "shared_matrix.hpp"

#include <algorithm>

namespace gsvds::detail::host {
namespace {

/// Fetches the rows of the panels that the entries some way after row i will need.
template <class Scalar, class... Row>
GSVDS_KERNEL inline void look_ahead(SparseRows<Scalar> a, Index i, Index end_row,
                                    const Row*... panels) {
  constexpr Index distance = 48;  // in entries: about the time that memory takes to answer
  const Index end = std::min(a.offsets[i + 1] + distance, a.offsets[end_row]);
  for (Index entry = a.offsets[i] + distance; entry < end; ++entry) {
    (__builtin_prefetch(panels + a.columns[entry]), ...);
  }
}

}  // namespace

template <class Scalar>
SharedMatrix<Scalar>::SharedMatrix(const CsrMatrix<Scalar>& a, const std::int32_t* places)
    : a_(a), rows_(SparseRows<Scalar>::of(a)) {
  if (places != nullptr) {
    columns_.resize(a.columns.size());
    const Index count = columns_.size();
    const int tasks = tasks_for(a.rows, count);
    in_parallel(tasks, [&](int task) {
      for (Index k = count * task / tasks, end = count * (task + 1) / tasks; k < end; ++k)
        columns_[k] = places[a.columns[k]];
    });
    rows_.columns = columns_.data();
  }
  // Rows that reach everywhere make each thread clear and add up a whole column, which must not
  // come to more than the product itself.
  const Index work = a.offsets.back() + a.rows;
  int tasks = tasks_for(a.rows, work);
  for (share_among(tasks); tasks > 1 && sum_rows() > std::max(work, 2 * a.cols);) {
    share_among(tasks = (tasks + 1) / 2);
  }
}

template <class Scalar>
void SharedMatrix<Scalar>::share_among(int tasks) {
  shares_.clear();
  constexpr Index row_overhead = 2;  // in entries
  const Index work = a_.offsets.back() + row_overhead * a_.rows;
  for (Index task = 1, first = 0, sums = 0; task <= tasks; ++task) {
    Index end = first;
    while (end < a_.rows && (a_.offsets[end] + row_overhead * end) * tasks < work * task) ++end;
    std::int32_t least = a_.cols, most = -1;
    for (Index entry = a_.offsets[first]; entry < a_.offsets[end]; ++entry) {
      least = std::min(least, rows_.columns[entry]);
      most = std::max(most, rows_.columns[entry]);
    }
    const Index end_column = most + 1, first_column = std::min<Index>(least, end_column);
    sums = std::max(sums + end_column - first_column, end_column);
    shares_.push_back({first, end, first_column, end_column, sums});
    first = end;
  }
}

template <class Scalar>
void SharedMatrix<Scalar>::apply(Panel<Scalar> x, HostView<Scalar> y) const {
  x.run(shares_.size(), [&](int task, const auto* input) GSVDS_KERNEL {
    const auto rows = rows_;
    const auto target = y;
    const bool is_large = outgrows_cache(input);
    for (Index i = shares_[task].first_row, end = shares_[task].end_row; i < end; ++i) {
      if (is_large) look_ahead(rows, i, end, input);
      write_row(rows.gather(i, input), target, i);
    }
  });
}

/// Y is the sum of the adjoint of each row i times `weight(rows, i, like)`.
template <class Scalar>
template <class Weight>
void SharedMatrix<Scalar>::scatter_all(const Weight& weight, Panel<Scalar> sums,
                                       Panel<Scalar> y) const {
  sums.run(shares_.size(), [&](int task, auto* all) GSVDS_KERNEL {
    const Share share = shares_[task];
    const auto rows = rows_;
    const auto weight_of = weight;
    const bool is_large = outgrows_cache(all);
    auto* own = share.own(all);
    clear(own + share.first_column, share.end_column - share.first_column);
    for (Index i = share.first_row; i < share.end_row; ++i) {
      if (is_large) look_ahead(rows, i, share.end_row, own, y.as(all));
      rows.scatter(i, weight_of(rows, i, all), own);
    }
  });
  y.over_rows(a_.cols, [&](auto* total, Index first, Index end) GSVDS_KERNEL {
    using Row = std::decay_t<decltype(*total)>;
    std::vector<const Row*> parts;
    for (Index start = first, stop = 0; start < end; start = stop) {
      parts.clear();
      stop = end;  // of the columns that the same shares reach
      for (const Share& share : shares_) {
        if (share.end_column <= start) continue;
        if (share.first_column <= start) parts.push_back(share.own(sums.as(total)));
        stop = std::min(stop, share.first_column <= start ? share.end_column : share.first_column);
      }
      for (Index j = start; j < stop; ++j) {
        Row sum{};
        for (const Row* part : parts) sum = sum + part[j];
        total[j] = sum;
      }
    }
  });
}

template <class Scalar>
void SharedMatrix<Scalar>::apply_adjoint(HostView<const Scalar> x, Panel<Scalar> sums,
                                         Panel<Scalar> y) const {
  scatter_all([x](const auto& /*rows*/, Index i, auto* like)
                  GSVDS_KERNEL { return read_row<std::decay_t<decltype(*like)>>(x, i); },
              sums, y);
}

template <class Scalar>
void SharedMatrix<Scalar>::apply_gram(Panel<Scalar> x, Panel<Scalar> sums, Panel<Scalar> y) const {
  scatter_all([x](const auto& rows, Index i, auto* like)
                  GSVDS_KERNEL { return rows.gather(i, x.as(like)); },
              sums, y);
}

GSVDS_INSTANTIATE(class SharedMatrix);

}  // namespace gsvds::detail::host
