#pragma once

// Turns a missing operation into one readable compile error, and detects the optional ones.

#include <cstdint>
#include <type_traits>
#include <utility>
#include <vector>

#include "gsvds/dense_matrix.hpp"
#include "gsvds/options.hpp"
#include "gsvds/traits.hpp"

namespace gsvds::detail {

template <template <class> class Expression, class T, class = void>
inline constexpr bool has = false;
template <template <class> class Expression, class T>
inline constexpr bool has<Expression, T, std::void_t<Expression<T>>> = true;

namespace operation {

template <class T>
T& some();
template <class MV>
using Blocks = MultiVectorTraits<MV>;
template <class MV>
using ScalarType = typename Blocks<MV>::Scalar;
template <class MV>
using Small = const DenseMatrix<ScalarType<MV>>;
template <class MV>
using Weights = const std::vector<ScalarType<MV>>;

template <class MV>
using Rows = decltype(Blocks<MV>::rows(some<const MV>()));
template <class MV>
using Cols = decltype(Blocks<MV>::cols(some<const MV>()));
template <class MV>
using Create = decltype(Blocks<MV>::create(some<const MV>(), Index{}));
template <class MV>
using View = decltype(Blocks<MV>::view(some<const MV>(), Index{}, Index{}));
template <class MV>
using FillRandom = decltype(Blocks<MV>::fill_random(some<MV>(), std::uint64_t{}));
template <class MV>
using Inner = decltype(Blocks<MV>::inner(some<const MV>(), some<const MV>()));
template <class MV>
using Dots = decltype(Blocks<MV>::dots(some<const MV>(), some<const MV>()));
template <class MV>
using Multiply = decltype(Blocks<MV>::multiply(some<const MV>(), some<Small<MV>>(),
                                               ScalarType<MV>{}, some<MV>()));
template <class MV>
using Add = decltype(Blocks<MV>::add(some<const MV>(), some<Weights<MV>>(), some<Weights<MV>>(),
                                     some<MV>()));
template <class MV>
using MultiplyInPlace =
    decltype(Blocks<MV>::multiply_in_place(some<const MV>(), some<Small<MV>>(), some<MV>()));
template <class MV>
using Processes = decltype(Blocks<MV>::processes(some<const MV>()));
template <class MV>
using ProcessesOnNode = decltype(Blocks<MV>::processes_on_node(some<const MV>()));
template <class MV>
using LocalDots = decltype(Blocks<MV>::local_dots(some<const MV>(), some<const MV>()));
template <class MV>
using Watch = decltype(Blocks<MV>::failure_watch(some<const MV>(), some<const Options>()));
template <class MV>
using MapColumns = decltype(Blocks<MV>::map_columns(some<const MV>(), some<MV>(),
                                                    some<const ColumnKernel<ScalarType<MV>>>()));
template <class MV>
using Tools = decltype(Blocks<MV>::toolbox());

template <class Op>
using BlockType = typename OperatorTraits<Op>::MultiVector;
template <class Op>
using DomainBlock = decltype(OperatorTraits<Op>::domain_block(some<const Op>(), Index{}));
template <class Op>
using RangeBlock = decltype(OperatorTraits<Op>::range_block(some<const Op>(), Index{}));
template <class Op>
using Apply = decltype(OperatorTraits<Op>::apply(some<const Op>(), some<const BlockType<Op>>(),
                                                 some<BlockType<Op>>()));
template <class Op>
using ApplyAdjoint = decltype(OperatorTraits<Op>::apply_adjoint(
    some<const Op>(), some<const BlockType<Op>>(), some<BlockType<Op>>()));
template <class Op>
using ReadEntries = decltype(OperatorTraits<Op>::entries(some<const Op>()));
template <class Op>
using IsDense = std::enable_if_t<OperatorTraits<Op>::is_dense>;

// These are internal, for the adapters that come with the library.
template <class MV>
using MapRows = decltype(&Blocks<MV>::map_rows);  // and is_dealt_like, as those of Storage
template <class MV>
using Maxima = decltype(&Blocks<MV>::maxima);
template <class MV>
using DeviceColumns = decltype(&Blocks<MV>::device_columns);
template <class Op>
using ReadRows = decltype(OperatorTraits<Op>::local_rows(some<const Op>()));
template <class Op>
using IsMatrix = decltype(OperatorTraits<Op>::is_matrix(some<const Op>()));
template <class Op>
using ReadArray = decltype(OperatorTraits<Op>::dense_entries(some<const Op>()));
template <class Op>
using Jacobi = decltype(OperatorTraits<Op>::jacobi(some<const Op>(), 1.0));

}  // namespace operation

template <class MV>
struct CheckedMultiVector : MultiVectorTraits<MV> {
  static_assert(has<operation::ScalarType, MV>,
                "gsvds: specialize MultiVectorTraits for this type, with `using Scalar = ...`");
  static_assert(has<operation::Rows, MV>, "gsvds: MultiVectorTraits lacks rows(x)");
  static_assert(has<operation::Cols, MV>, "gsvds: MultiVectorTraits lacks cols(x)");
  static_assert(has<operation::Create, MV>, "gsvds: MultiVectorTraits lacks create(like, cols)");
  static_assert(has<operation::View, MV>, "gsvds: MultiVectorTraits lacks view(x, first, count)");
  static_assert(has<operation::FillRandom, MV>,
                "gsvds: MultiVectorTraits lacks fill_random(y, seed)");
  static_assert(has<operation::Inner, MV>, "gsvds: MultiVectorTraits lacks inner(x, y)");
  static_assert(has<operation::Dots, MV>, "gsvds: MultiVectorTraits lacks dots(x, y)");
  static_assert(has<operation::Multiply, MV>,
                "gsvds: MultiVectorTraits lacks multiply(x, c, beta, y)");
  static_assert(has<operation::Add, MV>, "gsvds: MultiVectorTraits lacks add(x, alpha, beta, y)");
};

template <class Op>
struct CheckedOperator : OperatorTraits<Op> {
  static_assert(has<operation::BlockType, Op>,
                "gsvds: no OperatorTraits for this type; include its adapter's header, or "
                "specialize them with `using MultiVector = ...`");
  static_assert(has<operation::DomainBlock, Op>,
                "gsvds: OperatorTraits lacks domain_block(op, cols)");
  static_assert(has<operation::RangeBlock, Op>,
                "gsvds: OperatorTraits lacks range_block(op, cols)");
  static_assert(has<operation::Apply, Op>, "gsvds: OperatorTraits lacks apply(op, x, y)");
  static_assert(has<operation::ApplyAdjoint, Op>,
                "gsvds: OperatorTraits lacks apply_adjoint(op, x, y)");
};

}  // namespace gsvds::detail
