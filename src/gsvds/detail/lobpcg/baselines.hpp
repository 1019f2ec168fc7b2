#pragma once

#include "gsvds/detail/lobpcg/structured_lobpcg.hpp"

namespace gsvds::detail {

/// Method::Gram or Method::Augmented: LOBPCG that ignores the structure, for comparison.
template <class Scalar>
void run_baseline(const PreparedPair<Scalar>& pair, Preconditioning<Scalar>& preconditioning,
                  Start<Scalar> start, StoppingTest<Scalar>& stop, SolveContext& context);

}  // namespace gsvds::detail
