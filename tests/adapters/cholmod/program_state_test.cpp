// A factorization leaves the program's signal handlers and random numbers alone. METIS, which
// SuiteSparse turns to for problems like these, would not.

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <csignal>
#include <cstdlib>
#include <future>

#include "gsvds/gallery.hpp"
#include "gsvds/host.hpp"
#include "support/reference.hpp"

namespace gsvds::test {
namespace {

constexpr std::int32_t side = 24;  // enough fill for nested dissection
constexpr std::int32_t points = side * side * side;
constexpr std::array<std::int32_t, 3> strides{1, side, side* side};

bool has_next(std::int32_t point, std::int32_t stride) {
  return point / stride % side + 1 < side;
}

void append(Matrix& a, std::int32_t column, double value) {
  a.columns.push_back(column);
  a.values.push_back(value);
}

void end_row(Matrix& a) {
  a.offsets.push_back(static_cast<Index>(a.values.size()));
  ++a.rows;
}

/// A row (1, neighbour) for each edge of the cube's grid. Its null vector is the constant for -1,
/// and for 1 a chessboard, which it takes a QR factorization to find.
Matrix edges(double neighbour) {
  Matrix b{0, points, {0}, {}, {}};
  for (std::int32_t point = 0; point < points; ++point) {
    for (const auto stride : strides) {
      if (!has_next(point, stride)) continue;
      append(b, point, 1);
      append(b, point + stride, neighbour);
      end_row(b);
    }
  }
  return b;
}

/// The seven-point Laplacian with zero boundary values.
Matrix laplacian() {
  Matrix b{0, points, {0}, {}, {}};
  for (std::int32_t point = 0; point < points; ++point) {
    for (auto stride = strides.rbegin(); stride != strides.rend(); ++stride) {
      if (point / *stride % side > 0) append(b, point - *stride, -1);
    }
    append(b, point, 6);
    for (const auto stride : strides) {
      if (has_next(point, stride)) append(b, point + stride, -1);
    }
    end_row(b);
  }
  return b;
}

void own_handler(int /*number*/, siginfo_t* /*details*/, void* /*context*/) {}

class ProgramState : public testing::Test {
 protected:
  ProgramState() {
    struct sigaction own = {};
    own.sa_sigaction = own_handler;
    own.sa_flags = SA_SIGINFO;  // lost by a library that puts the handler back with `signal`
    for (std::size_t k = 0; k < signals.size(); ++k) sigaction(signals[k], &own, &previous[k]);
  }
  ~ProgramState() override {
    for (std::size_t k = 0; k < signals.size(); ++k) sigaction(signals[k], &previous[k], nullptr);
  }

  bool handlers_are_own() const {
    return std::all_of(signals.begin(), signals.end(), [](int number) {
      struct sigaction now = {};
      sigaction(number, nullptr, &now);
      return now.sa_sigaction == own_handler && (now.sa_flags & SA_SIGINFO) != 0;
    });
  }

  /// Solves (I, B), and looks at the handlers all the while.
  void expect_undisturbed(const Matrix& b, const char* solver, double largest) const {
    std::srand(7);
    const int next_random = std::rand();
    std::srand(7);
    Options options;
    options.nsv = 1;
    options.gram_solver = GramSolver::Cholmod;
    auto solving = std::async(std::launch::async,
                              [&] { return solve(gallery::identity(points), b, options); });
    bool were_own = true;
    while (solving.wait_for(std::chrono::microseconds(200)) != std::future_status::ready) {
      were_own = were_own && handlers_are_own();
    }
    EXPECT_TRUE(were_own && handlers_are_own());
    EXPECT_EQ(std::rand(), next_random);
    const auto result = solving.get();
    EXPECT_EQ(result.gram_solver, solver);
    EXPECT_NEAR(result.sigma[0] / largest, 1, 1e-10);
  }

  const std::array<int, 2> signals{SIGTERM, SIGABRT};
  std::array<struct sigaction, 2> previous{};
  const double pi = std::acos(-1.0);
};

TEST_F(ProgramState, OutlastsCholesky) {
  expect_undisturbed(edges(-1), "CHOLMOD", 0.5 / std::sin(pi / (2 * side)));
}

TEST_F(ProgramState, OutlastsQr) {
  expect_undisturbed(edges(1), "SuiteSparseQR", 0.5 / std::sin(pi / (2 * side)));
}

TEST_F(ProgramState, OutlastsLu) {
  expect_undisturbed(laplacian(), "UMFPACK", 1 / (12 * std::pow(std::sin(pi / (2 * side + 2)), 2)));
}

}  // namespace
}  // namespace gsvds::test
