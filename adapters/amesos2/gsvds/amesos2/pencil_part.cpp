#include "gsvds/amesos2/pencil_part.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "gsvds/detail/backend/pencil_assembly.hpp"
#include "gsvds/detail/support/memory.hpp"
#include "gsvds/detail/support/text.hpp"
#include "gsvds/error.hpp"

namespace gsvds::detail::amesos2 {
namespace {

/// For each entry: ours, Tpetra's copies and the least that the factors take.
constexpr double bytes_per_entry = 100;

}  // namespace

PencilPart::PencilPart(const RealPair& pair, bool is_augmented)
    : columns(pair.a.cols), owners(pair.owners) {
  using Term = PencilTerm<double, double>;
  const auto borrowed = [](const CsrMatrix<double>& a) {
    return Entries<double>(Entries<double>(), &a);
  };
  const double most_entries =
      std::min<double>(std::numeric_limits<int>::max(), available_memory() / bytes_per_entry);
  auto parts = PencilParts<double>::of<double>(
      {Term(borrowed(pair.a), is_augmented), Term(borrowed(pair.b), false)}, columns, true,
      most_entries);
  if (!parts) {
    throw InvalidInput(text("the matrix for Amesos2 has more than ", most_entries,
                            " entries, too many for the memory; use an iterative solver"));
  }
  constant = std::move(parts->of_a);
  weighted = std::move(parts->of_b);
  squares = DenseMatrix<double>(constant.rows, 2);
  for (const int part : {0, 1})
    std::copy_n(parts->squares[part].data(), columns, &squares(0, part));

  // The diagonal entry is the last in a row of the border.
  for (Index i = columns; i < constant.rows; ++i) {
    const bool is_of_a = i < constant.rows - parts->border_of_b;
    auto& part = is_of_a && !is_augmented ? constant.values : weighted;
    part[constant.offsets[i + 1] - 1] = is_of_a && is_augmented ? 1 : -1;
  }
}

}  // namespace gsvds::detail::amesos2
