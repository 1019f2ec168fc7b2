#pragma once

// Binds the traits of the caller's types to the interfaces that the solvers are written against.

#include <any>
#include <memory>
#include <utility>

#include "gsvds/detail/backend/block.hpp"
#include "gsvds/detail/backend/process_group.hpp"
#include "gsvds/detail/backend/request.hpp"
#include "gsvds/detail/backend/trait_checks.hpp"
#include "gsvds/error.hpp"

namespace gsvds::detail {

template <class MV, class Scalar = typename CheckedMultiVector<MV>::Scalar>
class TraitStorage final : public Storage<Scalar> {
 public:
  using Traits = MultiVectorTraits<MV>;
  using Columns = Block<Scalar>;
  using Weights = std::vector<Scalar>;

  TraitStorage(const MV& vectors, std::shared_ptr<ProcessGroup> group)
      : vectors_(vectors), group_(std::move(group)) {}

  static MV unwrap(const Columns& x) {
    const MV& whole = static_cast<const TraitStorage&>(x.storage()).vectors_;
    return x.cols() == Traits::cols(whole) ? whole : Traits::view(whole, x.offset(), x.cols());
  }

  Index rows() const override { return Traits::rows(vectors_); }
  Index cols() const override { return Traits::cols(vectors_); }

  std::shared_ptr<Storage<Scalar>> create(Index cols) const override {
    return std::make_shared<TraitStorage>(Traits::create(vectors_, cols), group_);
  }

  int processes() const override {
    if constexpr (has<operation::Processes, MV>) return Traits::processes(vectors_);
    return 1;
  }

  int processes_on_node() const override {
    if constexpr (has<operation::ProcessesOnNode, MV>) return Traits::processes_on_node(vectors_);
    return processes();
  }

  double maximum(double value) const override {
    if constexpr (has<operation::Processes, MV>) {
      group_->prepare_reduction();
      return Traits::maximum(vectors_, value);
    }
    return value;
  }

  std::vector<double> maxima(std::vector<double> values) const override {
    if constexpr (has<operation::Maxima, MV>) {
      group_->prepare_reduction();
      return Traits::maxima(vectors_, values);
    }
    return Storage<Scalar>::maxima(std::move(values));
  }

  void fill_random(std::uint64_t seed, const Columns& y) override {
    MV target = unwrap(y);
    Traits::fill_random(target, seed);
  }

  DenseMatrix<Scalar> inner(const Columns& x, const Columns& y) override {
    group_->prepare_reduction();
    return Traits::inner(unwrap(x), unwrap(y));
  }

  Weights dots(const Columns& x, const Columns& y) override {
    group_->prepare_reduction();
    return Traits::dots(unwrap(x), unwrap(y));
  }

  Weights local_squares(const Columns& y) override {
    const MV block = unwrap(y);
    if constexpr (has<operation::LocalDots, MV>) return Traits::local_dots(block, block);
    return processes() == 1 ? Traits::dots(block, block) : dots(y, y);
  }

  void multiply(const Columns& x, const DenseMatrix<Scalar>& c, Scalar beta,
                const Columns& y) override {
    MV target = unwrap(y);
    Traits::multiply(unwrap(x), c, beta, target);
  }

  void multiply_in_place(const Columns& x, const DenseMatrix<Scalar>& c,
                         const Columns& y) override {
    if constexpr (has<operation::MultiplyInPlace, MV>) {
      MV target = unwrap(y);
      Traits::multiply_in_place(unwrap(x), c, target);
    } else {
      const Columns product = scratch_.get(y);
      product.multiply(x, c);
      y.assign(product);
    }
  }

  void add(const Columns& x, const Weights& alpha, const Weights& beta, const Columns& y) override {
    MV target = unwrap(y);
    Traits::add(unwrap(x), alpha, beta, target);
  }

  void map_columns([[maybe_unused]] const Columns& x,
                   [[maybe_unused]] const ColumnKernel<Scalar>& kernel,
                   [[maybe_unused]] const Columns& y) override {
    if constexpr (has<operation::MapColumns, MV>) {
      MV target = unwrap(y);
      if (!group_->call([&] { Traits::map_columns(unwrap(x), target, kernel); })) y.set_zero();
    } else {
      throw Error("MultiVectorTraits offers a toolbox but lacks map_columns");
    }
  }

  bool shows_columns() const override { return has<operation::MapColumns, MV>; }
  bool shows_rows() const override { return has<operation::MapRows, MV>; }

  std::any device_columns([[maybe_unused]] const Columns& x) override {
    if constexpr (has<operation::DeviceColumns, MV>) return Traits::device_columns(unwrap(x));
    return {};
  }

  void map_rows(const Columns& x, const RowKernel<Scalar>& kernel, const Columns& y) override {
    if constexpr (has<operation::MapRows, MV>) {
      MV target = unwrap(y);
      Traits::map_rows(unwrap(x), target, kernel);
    } else {
      Storage<Scalar>::map_rows(x, kernel, y);
    }
  }

  bool is_dealt_like([[maybe_unused]] const Columns& x) const override {
    if constexpr (has<operation::MapRows, MV>) {
      return Traits::is_dealt_like(static_cast<const TraitStorage&>(x.storage()).vectors_,
                                   vectors_);
    }
    return true;
  }

 private:
  MV vectors_;
  std::shared_ptr<ProcessGroup> group_;
  Scratch<Scalar> scratch_;
};

/// Wraps the arguments of a solve. What it returns refers to the operators it was given.
template <class MV>
class Binding {
 public:
  using Scalar = typename CheckedMultiVector<MV>::Scalar;
  using Columns = Block<Scalar>;

  Columns wrap(const MV& vectors) const {
    return Columns(std::make_shared<TraitStorage<MV>>(vectors, group_));
  }
  static MV unwrap(const Columns& x) { return TraitStorage<MV>::unwrap(x); }

  template <class Op>
  Operand<Scalar> operand(const Op& op) const {
    using Traits = CheckedOperator<Op>;
    static_assert(std::is_same_v<typename Traits::MultiVector, MV>,
                  "gsvds: all operators must work on the same MultiVector type");
    Operand<Scalar> bound;
    bound.domain = wrap(Traits::domain_block(op, 1));
    bound.range = wrap(Traits::range_block(op, 1));
    bound.apply = block_map([&op](const MV& x, MV& y) { Traits::apply(op, x, y); });
    bound.apply_adjoint = block_map([&op](const MV& x, MV& y) { Traits::apply_adjoint(op, x, y); });
    if constexpr (has<operation::ReadEntries, Op>) {
      bound.entries = [&op] { return Traits::entries(op); };
    }
    if constexpr (has<operation::ReadArray, Op>) bound.dense = Traits::dense_entries(op);
    if constexpr (has<operation::ReadRows, Op>) {
      bound.local_rows = [&op] { return Traits::local_rows(op); };
    }
    if constexpr (has<operation::Jacobi, Op>) {
      bound.jacobi = [&op](double scale) {
        const auto divide = Traits::jacobi(op, scale);
        return divide ? block_map(divide) : nullptr;
      };
    }
    bound.is_matrix = !may_throw(op);
    if (!bound.is_matrix) {
      bound.apply = guarded(bound.apply);
      bound.apply_adjoint = guarded(bound.apply_adjoint);
    }
    bound.is_dense = has<operation::IsDense, Op>;
    return bound;
  }

  /// None for the identity.
  template <class Op>
  static AnyOperator<MV> hold([[maybe_unused]] Op&& op) {
    if constexpr (std::is_same_v<std::decay_t<Op>, Identity>) {
      return {};
    } else {
      static_assert(std::is_same_v<typename CheckedOperator<std::decay_t<Op>>::MultiVector, MV>,
                    "gsvds: A and B must work on the same MultiVector type");
      return std::forward<Op>(op);
    }
  }

  /// The operator that gives the right vectors their rows. An A or a B that is none is the
  /// identity.
  static AnyOperator<MV> first_of(const AnyOperator<MV>& a, const AnyOperator<MV>& b,
                                  const Extras<MV>& extras) {
    for (const auto* op :
         {&a, &b, &extras.right_weight, &extras.left_weight, &extras.right_weight_inverse}) {
      if (*op) return *op;
    }
    throw InvalidInput("A is the identity, and neither B nor a weight gives it a size");
  }

  static MV domain_of(const AnyOperator<MV>& op) { return op.domain_(op.held_.get()); }

  Request<Scalar> request(const AnyOperator<MV>& a, const AnyOperator<MV>& b,
                          const Options& options, const Extras<MV>& extras) const {
    const auto first = first_of(a, b, extras);
    const auto or_identity = [&](const AnyOperator<MV>& op, const char* name) {
      if (op) return *named(op, name);
      return Operand<Scalar>::identity(wrap(domain_of(first)));
    };
    Request<Scalar> bound;
    bound.a = or_identity(a, "A");
    bound.b = or_identity(b, "B");
    bound.a.weight = named(extras.left_weight, "the left weight");
    bound.b.weight = named(extras.right_weight, "the right weight");
    bound.right_weight_inverse = named(extras.right_weight_inverse, "the right weight's inverse");
    bound.a_inverse = named(extras.a_inverse, "a_inverse");
    bound.options = options;
    if (extras.start) bound.start = wrap(*extras.start);
    if (extras.null_space) bound.null_space = wrap(*extras.null_space);
    if (extras.gram_inverse) bound.gram_inverse = guarded(block_map(extras.gram_inverse));
    if (const auto* known = extras.gram_inverse.template target<KnownInverse<MV>>()) {
      bound.gram_inverse_facts = known->facts;
    }
    if (extras.preconditioner) {
      bound.preconditioner = [solve = extras.preconditioner, group = group_](
                                 double shift, const Columns& r_u, const Columns& r_w,
                                 const Columns& f_u, const Columns& f_w) {
        MV left = unwrap(f_u);
        MV right = unwrap(f_w);
        if (group->call([&] { solve(shift, unwrap(r_u), unwrap(r_w), left, right); })) return;
        f_u.set_zero();
        f_w.set_zero();
      };
    }
    if constexpr (has<operation::Tools, MV>) bound.toolbox = &MultiVectorTraits<MV>::toolbox();
    bound.reductions = {group_, &group_->reductions()};
    return bound;
  }

  /// Runs `work` so that an exception on one of the processes of `op` ends them all.
  template <class Work>
  auto together(const AnyOperator<MV>& op, const Options& options, const Work& work) const {
    decltype(work()) outcome;
    group_->run(watch_for(op, options), [&] { outcome = work(); });
    return outcome;
  }

 private:
  std::shared_ptr<const Operand<Scalar>> named(const AnyOperator<MV>& op, const char* name) const {
    if (!op) return nullptr;
    auto bound = std::make_shared<Operand<Scalar>>(op.bind_(*this, op.held_.get()));
    bound->name = name;
    bound->object = op.held_;
    return bound;
  }

  template <class Function>
  static BlockMap<Scalar> block_map(Function function) {
    return [function = std::move(function)](const Columns& x, const Columns& y) {
      if (y.empty()) return;
      MV target = unwrap(y);
      function(unwrap(x), target);
    };
  }

  /// A matrix fails only for want of memory, which is not worth a vote after each product.
  template <class Op>
  static bool may_throw([[maybe_unused]] const Op& op) {
    if constexpr (has<operation::IsMatrix, Op>) return !OperatorTraits<Op>::is_matrix(op);
    return !has<operation::ReadEntries, Op>;
  }

  BlockMap<Scalar> guarded(const BlockMap<Scalar>& map) const {
    return [map, group = group_](const Columns& x, const Columns& y) {
      if (!group->call([&] { map(x, y); })) y.set_zero();
    };
  }

  std::unique_ptr<FailureWatch> watch_for([[maybe_unused]] const AnyOperator<MV>& op,
                                          [[maybe_unused]] const Options& options) const {
    if constexpr (has<operation::Processes, MV>) {
      using Traits = MultiVectorTraits<MV>;
      const MV any = domain_of(op);
      if (Traits::processes(any) == 1) return nullptr;
      if constexpr (has<operation::Watch, MV>) return Traits::failure_watch(any, options);
      return group_->voting_watch([any](double value) { return Traits::maximum(any, value); });
    }
    return nullptr;
  }

  std::shared_ptr<ProcessGroup> group_ = std::make_shared<ProcessGroup>();
};

}  // namespace gsvds::detail
