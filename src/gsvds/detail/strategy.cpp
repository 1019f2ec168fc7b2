#include "gsvds/detail/strategy.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

#include "gsvds/detail/baselines.hpp"
#include "gsvds/detail/filtered_start.hpp"
#include "gsvds/detail/memory.hpp"
#include "gsvds/detail/structured_lobpcg.hpp"
#include "gsvds/detail/text.hpp"
#include "gsvds/error.hpp"

namespace gsvds::detail {
namespace {

/// Asking the system how much memory is left is not worth it below this many bytes.
constexpr double trifling_bytes = 2e8;

bool is_structured(Method method) {
  return method == Method::Lobpcg || method == Method::LobpcgEig;
}

/// `size` is the number of values that the pair has.
Index choose_block_size(Index size, const Journal& journal) {
  const auto& options = journal.options();
  Index k = options.block_size;
  if (k == 0 && options.preconditioner == Preconditioner::Auto && is_structured(options.method)) {
    // The kernels take eight columns for the price of one.
    k = (options.nsv + options.nsv / 3 + 2 + 7) / 8 * 8;
  } else if (k == 0) {
    k = (3 * options.nsv + 1) / 2;
  }
  // Where the search space would fill the problem, one dense SVD is all there is to do.
  return journal.as_published() || 3 * k <= size ? std::min(k, size) : size;
}

/// On each process: the bases, the residuals and the work blocks, and the projected problem.
template <class Scalar>
double bytes_needed(const Operand<Scalar>& a, Index k) {
  const auto m = static_cast<double>(a.range.rows()), n = static_cast<double>(a.domain.rows());
  const double basis = std::min(3.0 * k, n);
  return sizeof(Scalar) *
         ((m + n) * (basis + 3 * k) / a.domain.storage().processes() + 12 * basis * basis);
}

template <class Scalar>
Index largest_block(const Operand<Scalar>& a, Index k, Index size, Journal& journal) {
  if (journal.as_published()) return k;
  Index largest = std::min(size, std::max(3 * k, k + 256));
  if (bytes_needed(a, largest) < trifling_bytes) return largest;
  const double memory = journal.memory();
  while (largest > k && bytes_needed(a, largest) > memory / 2) largest = largest * 3 / 4;
  return std::max(largest, k);
}

/// Copies the caller's start into `block`, and returns how many columns that took.
template <class Scalar>
Index place_start(const Block<Scalar>& start, const Block<Scalar>& block, double tolerance,
                  Journal& journal) {
  const Index count = std::min(start.cols(), block.cols());
  if (count == 0) return 0;
  const Block<Scalar> given = block.first(count);
  given.assign(start.first(count));
  try {
    magnitude(given);
  } catch (const NonFinite&) {
    throw InvalidInput("the start vectors hold an entry that is not finite");
  }
  const auto lengths = norms(given);
  given.scale(weights<Scalar>(count, [&](Index j) { return lengths[j] > 0 ? 1 / lengths[j] : 0; }));
  if (journal.as_published()) return count;

  // Exact triplets that are not the largest would pass the test at once. With this much noise, a
  // larger one that they miss shows in the residuals, and no iteration can damp it.
  const Block<Scalar> noise = given.create(count);
  noise.fill_random(journal.next_seed());
  given.add(noise, static_cast<Real<Scalar>>(std::min(1e3 * tolerance, 1.0)));
  return count;
}

/// A basis that holds every right vector of a positive value.
template <class Scalar>
void span_whole_problem(const Pair<Scalar>& pair, GramInverse<Scalar>& inverse,
                        const Block<Scalar>& w, Journal& journal) {
  if (pair.a.range.rows() >= pair.a.domain.rows()) return w.fill_random(journal.next_seed());
  const auto u = pair.a.range.create(w.cols());
  pair.left(journal).complete(u, 0);
  pair.a.apply_adjoint(u, w);
  inverse.apply_thoroughly(w, w);
}

}  // namespace

template <class Scalar>
void Strategy<Scalar>::require_memory(const Request<Scalar>& request, Journal& journal) {
  const auto& a = journal.options().which == Which::Largest ? request.a : request.b;
  const Index k = choose_block_size(std::min(a.range.rows(), a.domain.rows()), journal);
  const double needed = bytes_needed(a, k);
  if (needed < trifling_bytes) return;
  if (const double memory = journal.memory(); needed > memory) {
    throw InvalidInput(text("the problem is too large: blocks of ", k, " vectors of ",
                            a.range.rows(), " and ", a.domain.rows(), " rows need ",
                            format_bytes(needed), " of memory, and ", format_bytes(memory),
                            " is available"));
  }
}

template <class Scalar>
Outcome<Scalar> Strategy<Scalar>::run(const Pair<Scalar>& pair, GramInverse<Scalar>& inverse,
                                      const Request<Scalar>& request, double tolerance,
                                      const Confirmation<Scalar>& confirm, Journal& journal) {
  const auto& options = journal.options();
  const Accuracy accuracy{tolerance, epsilon<Scalar>, pair.a.norm, pair.b.norm};
  GramForm<Scalar> form(pair, inverse, request.toolbox, journal);
  Preconditioning<Scalar> preconditioning(pair, inverse, form, request, journal);

  const Index k = choose_block_size(pair.size(), journal);
  const bool is_dense = k == pair.size() && !journal.as_published();
  const bool structured = is_dense || is_structured(options.method);
  Start<Scalar> start{pair.a.domain.create(k), k,
                      largest_block(options.which == Which::Largest ? request.a : request.b, k,
                                    pair.size(), journal)};
  start.is_coupled = is_dense || preconditioning.solves_with_gram();

  if (is_dense) {
    span_whole_problem(pair, inverse, start.w, journal);
  } else if (const Index given = place_start(request.start, start.w, tolerance, journal);
             structured && start.is_coupled && inverse.is_accurate()) {
    // A stand-in pair has to do a little better, to be good enough for the caller's.
    Accuracy aim = accuracy;
    if (confirm) aim.tolerance /= 4;
    FilteredStart<Scalar> filtered(form, aim, start.largest_block, journal);
    try {
      start.w = filtered.run(start.w, given);
      start.leading = filtered.converged() > 0 ? filtered.converged() : start.w.cols();
    } catch (const NonFinite&) {
      // The start works with squares, which can overflow where LOBPCG's numbers do not.
      if (journal.culprit()) throw;
      start.w.fill_random(journal.next_seed());
    }
  } else {
    start.w.from(given).fill_random(journal.next_seed());
    start.is_random = given == 0;
  }

  const auto iteration =
      structured ? std::make_unique<StructuredLobpcg<Scalar>>(pair, preconditioning, start, journal)
                 : make_baseline(pair, preconditioning, start, journal);
  start.w = {};
  return Driver<Scalar>(pair, inverse, accuracy, confirm, journal).run(*iteration);
}

GSVDS_INSTANTIATE(struct Strategy);

}  // namespace gsvds::detail
