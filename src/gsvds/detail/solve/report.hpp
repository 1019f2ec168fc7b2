#pragma once

#include "gsvds/detail/verify/verifier.hpp"

namespace gsvds::detail {

/// Writes the status, the flags and the reason to a summary that has its residuals and bounds.
void report(const Verdict& verdict, const Options& options, const SolveContext& context,
            Summary& summary);

}  // namespace gsvds::detail
