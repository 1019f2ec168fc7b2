#pragma once

// Which start and which iteration a solve takes.

namespace gsvds::detail {

enum class From { WholeSpace, GivenOrRandom, AsGiven, Lanczos };
enum class By { Baseline, TwoFreeBases, CoupledBases };

struct Route {
  From start;
  By iteration;
};

struct Circumstances {
  bool block_fills_problem;
  bool method_is_structured;
  bool preconditioner_is_m;
  bool can_solve_with_m;
  bool start_meets_tolerance;
};

inline Route choose_route(const Circumstances& c) {
  // clang-format off
  if (c.block_fills_problem)         return {From::WholeSpace,    By::CoupledBases};
  if (!c.method_is_structured)       return {From::GivenOrRandom, By::Baseline};
  if (!c.preconditioner_is_m)        return {From::GivenOrRandom, By::TwoFreeBases};
  if (!c.can_solve_with_m)           return {From::GivenOrRandom, By::CoupledBases};
  if (c.start_meets_tolerance)       return {From::AsGiven,       By::CoupledBases};
  // clang-format on
  return {From::Lanczos, By::CoupledBases};
}

}  // namespace gsvds::detail
