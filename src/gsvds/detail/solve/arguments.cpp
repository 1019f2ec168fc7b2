#include "gsvds/detail/solve/arguments.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "gsvds/detail/support/option_table.hpp"
#include "gsvds/detail/support/text.hpp"

namespace gsvds::detail {
namespace {

template <class Scalar>
void check_sizes(const Request<Scalar>& request) {
  const Index m = request.a.range.rows(), n = request.a.domain.rows();
  if (request.b.domain.rows() != n) {
    throw InvalidInput(text("A and B must have the same number of columns, but A has ", n,
                            " and B has ", request.b.domain.rows()));
  }
  if (request.options.nsv > std::min(m, n) && !request.options.interval) {
    throw InvalidInput(text("nsv is ", request.options.nsv, ", but A is ", m, " by ", n,
                            " and so has at most ", std::min(m, n), " triplets"));
  }
  if (request.b.range.rows() == 0) throw InvalidInput("B has no rows, so every value is infinite");
  for (const auto& [block, name] :
       {std::pair{request.start, "start"}, std::pair{request.null_space, "null space"}}) {
    if (!block.empty() && block.rows() != n) {
      throw InvalidInput(text("the vectors of the ", name, " have ", block.rows(),
                              " rows, but A has ", n, " columns"));
    }
  }
}

template <class Scalar>
void require_square(const Operand<Scalar>& op, Index order, const char* why) {
  if (op.range.rows() == order && op.domain.rows() == order) return;
  throw InvalidInput(text(op.name, " is ", op.range.rows(), " by ", op.domain.rows(),
                          ", but must be ", order, " by ", order, why));
}

/// A matrix keeps its own adjoint, which tells how far it is from Hermitian.
template <class Scalar>
void declare_hermitian(Operand<Scalar>& op) {
  op.is_hermitian = true;
  if (!op.is_matrix) op.apply_adjoint = op.apply;
}

/// From here on the operands carry these two options, so that they go where their matrices go.
template <class Scalar>
void take_center_and_ridge(Request<Scalar>& request) {
  Options& options = request.options;
  if (std::exchange(options.center, false)) {
    if (request.a_inverse) throw InvalidInput("a centred A is singular, so it has no a_inverse");
    for (auto* op : {&request.a, &request.b}) op->is_centered = !op->is_identity;
    request.a.is_hermitian = options.hermitian = false;
  }
  if (options.ridge == 0) return;
  request.b.ridge = std::exchange(options.ridge, 0);
  if (request.b.weight || request.right_weight_inverse) {
    throw InvalidInput(
        "a ridge adds rows to B; with a right weight, add its square to the diagonal");
  }
  if (options.rank_tolerance > 0) {
    throw InvalidInput("a ridge and a rank tolerance exclude each other: give one of them");
  }
  if (options.which == Which::Smallest &&
      (request.preconditioner || options.preconditioner == Preconditioner::Direct)) {
    throw InvalidInput("with a ridge, the smallest values take no direct or own preconditioner");
  }
}

}  // namespace

template <class Scalar>
Request<Scalar> checked(Request<Scalar> request) {
  Options& options = request.options;
  if (!request.includes_zeros) validate(options);
  const Index m = request.a.range.rows(), n = request.a.domain.rows();
  request.wants_all = request.wants_all || options.nsv == all_values;
  if (options.interval || options.energy > 0) request.wants_all = false;
  if (request.wants_all) options.nsv = std::max<Index>(std::min(m, n), 1);
  if (options.energy > 0 || options.nsv == all_values) options.nsv = 1;  // until the count is known
  if (options.published) {
    options.preconditioner = Preconditioner::None;
    options.locking = false;
  }
  if (request.b.weight && !request.b.is_identity && !request.stands_in) {
    throw InvalidInput("the right weight takes the place of B: give one of them");
  }
  check_sizes(request);

  const auto take = [](std::shared_ptr<const Operand<Scalar>>& given, Index order, const char* why,
                       bool is_hermitian) {
    if (!given) return;
    require_square(*given, order, why);
    const auto copy = std::make_shared<Operand<Scalar>>(*given);
    if (is_hermitian) declare_hermitian(*copy);
    given = copy;
  };
  take(request.a.weight, m, ", as A has so many rows", true);
  take(request.b.weight, n, ", as A has so many columns", true);
  take(request.right_weight_inverse, n, ", as A has so many columns", true);
  if (request.a_inverse) require_square(request.a, n, " to have an inverse");
  take(request.a_inverse, n, ", as A is", options.hermitian);
  if (options.hermitian && !request.a.is_identity) {
    require_square(request.a, n, " to be Hermitian");
    declare_hermitian(request.a);
  }
  take_center_and_ridge(request);
  return request;
}

template <class Scalar>
Request<Scalar> traced(Request<Scalar> request, NanTrace& trace) {
  const auto watch = [&](Operand<Scalar>& operand, Suspect plain, Suspect adjoint) {
    if (operand.is_identity) return;
    // The first product shows every entry of a matrix.
    operand.apply = [always = !operand.is_matrix, is_first = std::make_shared<bool>(true),
                     bare = operand.apply,
                     watched = trace.traced(plain, operand.apply)](const auto& x, const auto& y) {
      (std::exchange(*is_first, false) || always ? watched : bare)(x, y);
    };
    if (!operand.is_matrix) operand.apply_adjoint = trace.traced(adjoint, operand.apply_adjoint);
  };
  watch(request.a, Suspect::A, Suspect::AdjointOfA);
  watch(request.b, Suspect::B, Suspect::AdjointOfB);
  const auto watch_all = [&](std::shared_ptr<const Operand<Scalar>>& given, Suspect suspect) {
    if (!given) return;
    const auto copy = std::make_shared<Operand<Scalar>>(*given);
    watch(*copy, suspect, suspect);
    given = copy;
  };
  watch_all(request.a.weight, Suspect::Weight);
  watch_all(request.b.weight, Suspect::Weight);
  watch_all(request.right_weight_inverse, Suspect::Inverse);
  watch_all(request.a_inverse, Suspect::Inverse);
  if (request.gram_inverse) {
    request.gram_inverse = trace.traced(Suspect::GramInverse, request.gram_inverse);
  }
  if (request.preconditioner) {
    request.preconditioner = [&trace, solve = request.preconditioner](
                                 double shift, const auto& r_u, const auto& r_w, const auto& f_u,
                                 const auto& f_w) {
      solve(shift, r_u, r_w, f_u, f_w);
      trace.inspect<Scalar>(Suspect::Preconditioner, {r_u, r_w}, {f_u, f_w});
    };
  }
  return request;
}

GSVDS_INSTANTIATE_FUNCTION(checked);
GSVDS_INSTANTIATE_FUNCTION(traced);

}  // namespace gsvds::detail
