#pragma once

// The calls into SuiteSparse, for double and std::complex<double>.

#include <SuiteSparseQR.hpp>
#include <algorithm>
#include <memory>
#include <numeric>
#include <optional>
#include <vector>

#include "dissection.hpp"
#include "gsvds/detail/backend/toolbox.hpp"
#include "gsvds/host/threads.hpp"

namespace gsvds::detail::cholmod {

template <class Wide>
class SuiteSparse {
 public:
  using Factor = TriangularFactor<Wide>;

  /// B must outlive this. If it `is_weight`, it is factored itself and not B^H B.
  explicit SuiteSparse(const CsrMatrix<Wide>& b, bool is_weight = false)
      : b_(b), indices_(b.columns.begin(), b.columns.end()), is_weight_(is_weight) {
    cholmod_l_start(&common_);
    common_.print = 0;
    common_.final_ll = 1;
    common_.quick_return_if_not_posdef = 1;
  }
  SuiteSparse(const SuiteSparse&) = delete;
  SuiteSparse& operator=(const SuiteSparse&) = delete;
  ~SuiteSparse() {
    cholmod_l_free_factor(&l_, &common_);
    cholmod_l_finish(&common_);
  }

  /// Orders the columns, and says whether the factor then has at most `max_entries`. `kept`, if not
  /// null, holds the analysis of this pattern, or gets it.
  bool analyze(bool is_banded, double max_entries, std::shared_ptr<void>* kept) {
    if (kept != nullptr && *kept) {
      const auto& symbolic = *static_cast<const Symbolic*>(kept->get());
      l_ = cholmod_l_copy_factor(symbolic.l, &common_);
      common_.fl = symbolic.common.fl;
      common_.lnz = symbolic.common.lnz;
    } else {
      order_columns(is_banded);
      if (kept != nullptr && l_ != nullptr) {
        const auto symbolic = std::make_shared<Symbolic>();
        symbolic->l = cholmod_l_copy_factor(l_, &symbolic->common);
        symbolic->common.fl = common_.fl;
        symbolic->common.lnz = common_.lnz;
        if (symbolic->l != nullptr) *kept = symbolic;
      }
    }
    if (l_ != nullptr) order_.assign(&at(l_->Perm, 0), &at(l_->Perm, b_.cols));
    return l_ != nullptr && common_.lnz <= max_entries;
  }

  const std::vector<std::int32_t>& order() const { return order_; }
  /// Of the Cholesky factorization in that order.
  double flops() const { return common_.fl; }

  /// CHOLMOD factors F F^H = L L^H. With F = B^T, the columns of L are the rows of R.
  std::optional<Factor> cholesky() {
    auto transposed = transposed_view();
    host::with_threads_for(common_.fl, [&] { cholmod_l_factorize(&transposed, l_, &common_); });
    if (common_.status != CHOLMOD_OK) return std::nullopt;

    Factor factor{{0, 0, "CHOLMOD"}, {b_.cols, b_.cols, {0}, {}, {}}, order_, {}};
    factor.r.columns.reserve(static_cast<std::size_t>(common_.lnz));
    factor.r.values.reserve(static_cast<std::size_t>(common_.lnz));
    const auto* values = static_cast<const Wide*>(l_->x);
    if (l_->is_super == 0) {
      for (Index j = 0; j < b_.cols; ++j) {
        const Long start = at(l_->p, j);
        append_row(factor.r, &at(l_->i, start), values + start, at(l_->nz, j));
      }
    }
    for (std::size_t node = 0; l_->is_super != 0 && node < l_->nsuper; ++node) {
      const Long height = at(l_->pi, node + 1) - at(l_->pi, node);
      for (Long j = 0; j < at(l_->super, node + 1) - at(l_->super, node); ++j) {
        append_row(factor.r, &at(l_->s, at(l_->pi, node) + j),
                   values + at(l_->px, node) + j * height + j, height - j);
      }
    }
    cholmod_l_free_factor(&l_, &common_);
    return factor;
  }

  /// Why `cholesky` gave nothing, if not for want of memory.
  bool met_negative_pivot() const { return common_.status == CHOLMOD_NOT_POSDEF; }

  /// Columns that are within `tolerance` of the span of earlier ones, relative to their `lengths`,
  /// count as dependent. Empty if memory runs out.
  std::optional<Factor> qr(const std::vector<double>& lengths, double tolerance) {
    cholmod_l_free_factor(&l_, &common_);
    const Index n = b_.cols;
    const auto columns = unit_columns(lengths);
    std::vector<Long> indices(columns.columns.begin(), columns.columns.end());
    auto b = by_columns(columns, indices);
    b.sorted = 1;
    cholmod_sparse* r = nullptr;
    Long* order = nullptr;
    Index rank = -1;
    host::with_threads_for(common_.fl, [&] {
      rank =
          SuiteSparseQR<Wide>(SPQR_ORDERING_NATURAL, tolerance, Long{n}, &b, &r, &order, &common_);
    });
    const std::shared_ptr<void> release(nullptr, [&](void* /*nothing*/) {
      cholmod_l_free_sparse(&r, &common_);
      cholmod_l_free(n, sizeof(Long), order, &common_);
    });
    if (rank < 0 || r == nullptr) return std::nullopt;

    Factor factor{{n - rank, 0, "SuiteSparseQR"}, {}, std::vector<std::int32_t>(n), {}};
    CsrMatrix<Wide> lower{n, n, {0}, {}, {}};
    for (Index j = 0; j < n; ++j) {
      factor.order[j] = order_[order != nullptr ? order[j] : j];
      const double length = lengths[factor.order[j]];
      for (Long entry = at(r->p, j); entry < at(r->p, j + 1); ++entry) {
        if (at(r->i, entry) >= rank) continue;
        lower.columns.push_back(at(r->i, entry));
        lower.values.push_back(static_cast<const Wide*>(r->x)[entry] * length);
      }
      if (j >= rank) {
        lower.columns.push_back(j);
        lower.values.push_back(length);
      }
      lower.offsets.push_back(lower.values.size());
    }
    factor.r = transpose(lower);
    return factor;
  }

 private:
  using Long = SuiteSparse_long;

  /// A factor without values, and its counts of operations and entries.
  struct Symbolic {
    Symbolic() { cholmod_l_start(&common); }
    Symbolic(const Symbolic&) = delete;
    Symbolic& operator=(const Symbolic&) = delete;
    ~Symbolic() {
      cholmod_l_free_factor(&l, &common);
      cholmod_l_finish(&common);
    }

    cholmod_common common{};
    cholmod_factor* l = nullptr;
  };

  void order_columns(bool is_banded) {
    common_.nmethods = 1;
    common_.method[0].ordering = is_banded ? CHOLMOD_NATURAL : CHOLMOD_AMD;
    common_.postorder = is_banded ? 0 : 1;
    auto transposed = transposed_view();
    l_ = cholmod_l_analyze(&transposed, &common_);
    // Below this many operations for each entry of the factor, a better order saves little.
    constexpr double worth_dissecting = 300;
    if (l_ != nullptr && !is_banded && common_.fl > worth_dissecting * common_.lnz)
      try_dissection();
  }

  /// Keeps the better of minimum degree and nested dissection.
  void try_dissection() {
    const double flops = common_.fl, entries = common_.lnz;
    auto transposed = transposed_view();
    constexpr int pattern_without_diagonal = -1;
    auto* gram = is_weight_
                     ? cholmod_l_copy(&transposed, 0, pattern_without_diagonal, &common_)
                     : cholmod_l_aat(&transposed, nullptr, 0, pattern_without_diagonal, &common_);
    if (gram == nullptr) return;
    const std::shared_ptr<void> release(
        nullptr, [&](void* /*nothing*/) { cholmod_l_free_sparse(&gram, &common_); });
    auto stages = dissect({{&at(gram->p, 0), &at(gram->p, b_.cols + 1)},
                           {&at(gram->i, 0), &at(gram->i, at(gram->p, b_.cols))}});
    gram->stype = 1;
    std::vector<Long> order(b_.cols);
    cholmod_factor* dissected = nullptr;
    if (cholmod_l_camd(gram, nullptr, 0, stages.data(), order.data(), &common_) != 0) {
      common_.method[0].ordering = CHOLMOD_GIVEN;
      dissected = cholmod_l_analyze_p(&transposed, order.data(), nullptr, 0, &common_);
    }
    if (dissected != nullptr && common_.fl < flops) {
      std::swap(l_, dissected);
    } else {
      common_.fl = flops;
      common_.lnz = entries;
    }
    cholmod_l_free_factor(&dissected, &common_);
  }

  cholmod_sparse transposed_view() {
    auto view = by_columns(b_, indices_);
    view.stype = is_weight_ ? 1 : 0;
    return view;
  }

  static const Long& at(const void* array, Index i) { return static_cast<const Long*>(array)[i]; }

  /// The transpose of `a`, in place.
  static cholmod_sparse by_columns(const CsrMatrix<Wide>& a, std::vector<Long>& indices) {
    static_assert(sizeof(Long) == sizeof(Index));
    cholmod_sparse view{};
    view.nrow = a.cols;
    view.ncol = a.rows;
    view.nzmax = a.values.size();
    view.p = const_cast<Index*>(a.offsets.data());
    view.i = indices.data();
    view.x = const_cast<Wide*>(a.values.data());
    view.itype = CHOLMOD_LONG;
    view.xtype = is_complex<Wide> ? CHOLMOD_COMPLEX : CHOLMOD_REAL;
    view.dtype = CHOLMOD_DOUBLE;
    view.packed = 1;
    return view;
  }

  /// Leaves out the zeros that pad supernodes.
  static void append_row(CsrMatrix<Wide>& r, const Long* columns, const Wide* values, Long count) {
    for (Long entry = 0; entry < count; ++entry) {
      if (entry > 0 && values[entry] == Wide{0}) continue;
      r.columns.push_back(columns[entry]);
      r.values.push_back(values[entry]);
    }
    r.offsets.push_back(r.values.size());
  }

  /// The columns of B in the order found, scaled so that a short one is not taken for a dependent
  /// one. Repeated entries are summed.
  CsrMatrix<Wide> unit_columns(const std::vector<double>& lengths) const {
    const auto raw = transpose(b_);
    CsrMatrix<Wide> columns{raw.rows, raw.cols, {0}, {}, {}};
    for (const Index j : order_) {
      for (Index entry = raw.offsets[j]; entry < raw.offsets[j + 1]; ++entry) {
        if (entry == raw.offsets[j] || raw.columns[entry] != raw.columns[entry - 1]) {
          columns.columns.push_back(raw.columns[entry]);
          columns.values.push_back(0);
        }
        columns.values.back() += raw.values[entry] / lengths[j];
      }
      columns.offsets.push_back(columns.values.size());
    }
    return columns;
  }

  const CsrMatrix<Wide>& b_;
  std::vector<Long> indices_;
  bool is_weight_;
  std::vector<std::int32_t> order_;
  cholmod_common common_{};
  cholmod_factor* l_ = nullptr;
};

}  // namespace gsvds::detail::cholmod
