#include "gsvds/detail/problem/stored_form.hpp"

#include <cstdint>
#include <cstring>
#include <memory>
#include <type_traits>

#include "gsvds/detail/run/tuning.hpp"
#include "gsvds/detail/support/text.hpp"
#include "gsvds/error.hpp"

namespace gsvds::detail {
namespace {

/// Scaling an array takes a copy of it, so it is left alone while eighth powers stay in range.
template <class Scalar>
constexpr int dense_leeway = std::numeric_limits<Real<Scalar>>::max_exponent / 32;

struct EntryCounts {
  double nonzeros = 0;
  double largest = 0;  ///< not finite if an entry is not
};

/// The bits of a magnitude are ordered as it is, with NaN last, so the loop needs no branch.
template <class Scalar>
EntryCounts count_entries(HostView<const Scalar> a) {
  using Part = Real<Scalar>;
  using Bits = std::conditional_t<sizeof(Part) == 4, std::uint32_t, std::uint64_t>;
  constexpr Index parts = is_complex<Scalar> ? 2 : 1;
  Index nonzeros = 0;
  Bits most = 0;
  for (Index j = 0; j < a.cols && a.rows > 0; ++j) {
    const auto* column = reinterpret_cast<const Part*>(&a(0, j));
    for (Index i = 0; i < parts * a.rows; ++i) {
      Bits bits = 0;
      std::memcpy(&bits, column + i, sizeof bits);
      bits &= ~Bits{0} >> 1U;
      nonzeros += bits != 0;
      most = std::max(most, bits);
    }
  }
  Part largest = 0;
  std::memcpy(&largest, &most, sizeof most);
  return {static_cast<double>(nonzeros), largest};
}

/// Also checks what the kernels rely on.
template <class Scalar>
double largest_entry(const CsrMatrix<Scalar>& a, const char* name) {
  const auto stored = static_cast<Index>(a.values.size());
  if (static_cast<Index>(a.offsets.size()) != a.rows + 1 || a.columns.size() != a.values.size() ||
      a.offsets.front() != 0 || a.offsets.back() != stored ||
      !std::is_sorted(a.offsets.begin(), a.offsets.end())) {
    throw InvalidInput(text("the row offsets of ", name, " do not rise from 0 to its ", stored,
                            " entries over its ", a.rows, " rows"));
  }
  const double largest = count_entries<Scalar>({a.values.data(), stored, 1, stored}).largest;
  std::uint32_t last = 0;
  for (const std::int32_t column : a.columns) last = std::max<std::uint32_t>(last, column);
  if (std::isfinite(largest) && last < a.cols) return largest;
  for (Index entry = 0; entry < stored; ++entry) {
    const double real = std::abs(std::real(a.values[entry]));
    const double imag = std::abs(std::imag(a.values[entry]));
    const bool inside = a.columns[entry] >= 0 && a.columns[entry] < a.cols;
    if (!inside || !std::isfinite(real) || !std::isfinite(imag)) {
      const auto row = std::upper_bound(a.offsets.begin(), a.offsets.end(), entry);
      throw InvalidInput(text("the entry of ", name, " in row ", row - a.offsets.begin(),
                              ", column ", Index{a.columns[entry]} + 1, " (counted from 1) ",
                              inside ? "is not finite" : text("is beyond column ", a.cols)));
    }
  }
  return largest;
}

template <class Scalar>
Entries<Scalar> scaled_entries(const Entries<Scalar>& a, double scale) {
  if (scale == 1) return a;
  auto copy = std::make_shared<CsrMatrix<Scalar>>(*a);
  for (auto& value : copy->values) value *= static_cast<Real<Scalar>>(scale);
  return copy;
}

}  // namespace

template <class Scalar>
StoredForm<Scalar> StoredForm<Scalar>::of(const Operand<Scalar>& operand, const char* name,
                                          bool needs_sparse) {
  const double full = static_cast<double>(operand.range.rows()) * operand.domain.rows();
  StoredForm form;
  if (operand.dense) {
    const EntryCounts counts = count_entries(operand.dense.stored);
    if (!needs_sparse && counts.nonzeros >= tuning::dense_fill * full &&
        std::isfinite(counts.largest) &&
        balancing_scale<Scalar>(counts.largest, dense_leeway<Scalar>) == 1) {
      return {nullptr, operand.dense, 1};
    }
    form.entries = to_sparse(operand.dense);
  } else if (operand.entries) {
    form.entries = operand.entries();
  }
  if (!form.entries) return form;

  form.scale = balancing_scale<Scalar>(largest_entry(*form.entries, name));
  form.entries = scaled_entries(form.entries, form.scale);
  if (form.entries->values.size() >= tuning::dense_fill * full) {
    form.dense = to_dense(*form.entries);
    if (!needs_sparse) form.entries = nullptr;
  }
  return form;
}

GSVDS_INSTANTIATE(struct StoredForm);

}  // namespace gsvds::detail
