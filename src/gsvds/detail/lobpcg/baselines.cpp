#include "gsvds/detail/lobpcg/baselines.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

#include "gsvds/detail/backend/stacked_storage.hpp"
#include "gsvds/detail/lobpcg/hermitian_lobpcg.hpp"
#include "gsvds/detail/problem/weights.hpp"

namespace gsvds::detail {
namespace {

template <class Scalar>
void normalize(const Block<Scalar>& x, const std::vector<double>& lengths) {
  x.scale(weights<Scalar>(x.cols(), [&](Index j) { return lengths[j] > 0 ? 1 / lengths[j] : 0; }));
}

/// What the two baselines share. They differ in the pencil and in how they read off triplets.
template <class Scalar>
class Baseline {
 public:
  using Columns = Block<Scalar>;

  Baseline(const PreparedPair<Scalar>& pair, Preconditioning<Scalar>& preconditioning,
           HermitianLobpcg<Scalar> lobpcg, Index wanted)
      : pair_(pair),
        preconditioning_(preconditioning),
        lobpcg_(std::move(lobpcg)),
        triplets_{std::vector<double>(wanted), pair.a.range.create(wanted),
                  pair.a.domain.create(wanted)} {}

  virtual ~Baseline() = default;

  void run(StoppingTest<Scalar>& stop) {
    while (!stop(triplets(), lobpcg_.block_size())) {
      const auto& found = stop.findings();
      preconditioning_.adapt(triplets_.sigma, found.residuals.scaled[0], found.converged);
      lobpcg_.advance([&](const Columns& r, const Columns& f) { precondition(r, f); },
                      lobpcg_.residuals(found.locked, lobpcg_.block_size() - found.locked));
    }
  }

 protected:
  virtual Triplets<Scalar> triplets() = 0;
  virtual void precondition(const Columns& r, const Columns& f) = 0;

  const PreparedPair<Scalar>& pair_;
  Preconditioning<Scalar>& preconditioning_;
  HermitianLobpcg<Scalar> lobpcg_;
  Triplets<Scalar> triplets_;
};

/// On (A^H A, M).
template <class Scalar>
class GramBaseline final : public Baseline<Scalar> {
 public:
  GramBaseline(const PreparedPair<Scalar>& pair, Preconditioning<Scalar>& preconditioning,
               const Start<Scalar>& start, SolveContext& context)
      : Baseline<Scalar>(pair, preconditioning,
                         {pair.a.apply_gram, pair.right(context), start.w, 1, context},
                         start.wanted) {}

  Triplets<Scalar> triplets() override {
    auto& t = this->triplets_;
    for (Index j = 0; j < t.size(); ++j) {
      t.sigma[j] = real_root(this->lobpcg_.values()[j]);
    }
    t.w.assign(this->lobpcg_.vectors().first(t.size()));
    this->pair_.a.apply(t.w, t.u);
    normalize(t.u, range_norms(this->pair_.a, t.u));
    return t;
  }

 private:
  void precondition(const Block<Scalar>& r, const Block<Scalar>& f) override {
    this->preconditioning_.apply_right(r, f);
  }
};

/// On ([0, N A; A^H N, 0], diag(N, M)), with both ends of its spectrum.
template <class Scalar>
class AugmentedBaseline final : public Baseline<Scalar> {
 public:
  using Columns = Block<Scalar>;
  using Stacked = StackedStorage<Scalar>;

  AugmentedBaseline(const PreparedPair<Scalar>& pair, Preconditioning<Scalar>& preconditioning,
                    const Start<Scalar>& start, SolveContext& context)
      : Baseline<Scalar>(pair, preconditioning, make_lobpcg(pair, start, context), start.wanted),
        right_(pair.right(context)) {}

  Triplets<Scalar> triplets() override {
    auto& t = this->triplets_;
    for (Index j = 0; j < t.size(); ++j) t.sigma[j] = std::max(this->lobpcg_.values()[j], 0.0);
    const Columns x = this->lobpcg_.vectors().first(t.size());
    t.u.assign(Stacked::top(x));
    t.w.assign(Stacked::bottom(x));
    normalize(t.u, range_norms(this->pair_.a, t.u));
    auto lengths = real_dots(t.w, right_.apply_metric(t.w));
    for (double& length : lengths) length = real_root(length);
    normalize(t.w, lengths);
    return t;
  }

 private:
  static HermitianLobpcg<Scalar> make_lobpcg(const PreparedPair<Scalar>& pair,
                                             const Start<Scalar>& start, SolveContext& context) {
    const auto matrix = [&pair](const Columns& x, const Columns& y) {
      pair.a.apply(Stacked::bottom(x), Stacked::top(y));
      if (pair.a.weight) pair.a.weight->apply(Stacked::top(y).clone(), Stacked::top(y));
      pair.a.apply_adjoint(Stacked::top(x), Stacked::bottom(y));
    };
    const auto metric = [&pair](const Columns& x, const Columns& y) {
      if (pair.a.weight) {
        pair.a.weight->apply(Stacked::top(x), Stacked::top(y));
      } else {
        Stacked::top(y).assign(Stacked::top(x));
      }
      pair.metric().apply(Stacked::bottom(x), Stacked::bottom(y));
    };
    const Columns x = mirrored(pair, start, context);
    return {matrix, {x.create(1), metric, excluded(pair), context}, x, 2, context};
  }

  /// [U, U; W, -W], from the start that the structured methods take.
  static Columns mirrored(const PreparedPair<Scalar>& pair, const Start<Scalar>& start,
                          SolveContext& context) {
    const Index k = start.w.cols();
    const Columns u = pair.a.range.create(2 * k), w = pair.a.domain.create(2 * k);
    w.first(k).assign(start.w);
    pair.right(context).orthonormalize_in_full(w.first(k), 0);
    if (start.is_random) {
      pair.left(context).complete(u.first(k), 0);
    } else {
      pair.a.apply(w.first(k), u.first(k));
      pair.left(context).orthonormalize_in_full(u.first(k), 0);
    }
    u.from(k).assign(u.first(k));
    w.from(k).add(w.first(k), -1, 0);
    return Stacked::stack(u, w);
  }

  static Exclusion<Scalar> excluded(const PreparedPair<Scalar>& pair) {
    const auto halves = [](const Exclusion<Scalar>& left, const Exclusion<Scalar>& right) {
      return [left, right](const Columns& y) {
        left.remove_from(Stacked::top(y));
        right.remove_from(Stacked::bottom(y));
      };
    };
    const auto& left = pair.null_image;
    const auto right = pair.null_space.then(pair.common);
    return {left.size() + right.size(), halves(left, right),
            halves(left.adjoint(), right.adjoint())};
  }

  /// The negative end's directions are the mirror images of the positive end's. Computed apart, the
  /// two ends drift out of step within ten iterations, and then need five times as many.
  void precondition(const Columns& r, const Columns& f) override {
    const Columns positive = f.first(r.cols()), negative = f.from(r.cols());
    this->preconditioning_.apply(Stacked::top(r), Stacked::bottom(r), Stacked::top(positive),
                                 Stacked::bottom(positive));
    negative.assign(positive);
    Stacked::bottom(negative).scale(-1);
  }

  InnerProductSpace<Scalar> right_;
};

}  // namespace

template <class Scalar>
void run_baseline(const PreparedPair<Scalar>& pair, Preconditioning<Scalar>& preconditioning,
                  Start<Scalar> start, StoppingTest<Scalar>& stop, SolveContext& context) {
  std::unique_ptr<Baseline<Scalar>> baseline;
  if (context.options().method == Method::Gram) {
    baseline = std::make_unique<GramBaseline<Scalar>>(pair, preconditioning, start, context);
  } else {
    baseline = std::make_unique<AugmentedBaseline<Scalar>>(pair, preconditioning, start, context);
  }
  start.w = {};
  baseline->run(stop);
}

GSVDS_INSTANTIATE_FUNCTION(run_baseline);

}  // namespace gsvds::detail
