#include "gsvds/conformance.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "gsvds/detail/backend/toolbox.hpp"
#include "gsvds/detail/dense/small_matrix.hpp"
#include "gsvds/random.hpp"

namespace gsvds::detail {
namespace {

constexpr Index width = 3;

/// No entry of a block can be read, so each operation is held against the ones checked before it.
template <class Scalar>
class Checker {
 public:
  using Columns = Block<Scalar>;
  using Matrix = DenseMatrix<Scalar>;

  std::optional<Violation> run(const Request<Scalar>& request) {
    for (const auto& prototype : {request.a.domain, request.a.range}) {
      check_creation(prototype);
      if (violation_) return violation_;
      check_products(prototype);
      check_updates(prototype);
      if (request.toolbox != nullptr && request.toolbox->products) check_map_columns(prototype);
    }
    if (!violation_) check_operator(request.a, request.toolbox);
    return violation_;
  }

 private:
  void expect(bool holds, const char* operation, const char* message) {
    if (!holds && !violation_) violation_ = Violation{operation, message};
  }

  static bool agree(const Matrix& a, const Matrix& b) {
    if (a.rows() != b.rows() || a.cols() != b.cols()) return false;
    double size = 0;
    for (Index i = 0; i < a.rows() * a.cols(); ++i) size = std::max<double>(size, abs(b.data()[i]));
    return std::equal(a.data(), a.data() + a.rows() * a.cols(), b.data(), [&](Scalar x, Scalar y) {
      return abs(x - y) <= std::sqrt(epsilon<Scalar>) * size;
    });
  }
  static double abs(Scalar x) { return std::abs(x); }

  static Columns random(const Columns& like, std::uint64_t seed) {
    Columns x = like.create(width);
    x.fill_random(seed);
    return x;
  }
  static Columns poisoned(const Columns& like) {
    Columns x = random(like, 9);
    x.scale(std::numeric_limits<Real<Scalar>>::quiet_NaN());
    return x;
  }
  static Matrix coefficients(std::uint64_t seed) {
    return tabulate<Scalar>(width, width,
                            [&](Index i, Index j) { return random_entry<Scalar>(seed, i, j); });
  }
  static std::vector<Scalar> diagonal(const Matrix& a) {
    std::vector<Scalar> entries;
    for (Index j = 0; j < std::min(a.rows(), a.cols()); ++j) entries.push_back(a(j, j));
    return entries;
  }
  static Matrix column(const std::vector<Scalar>& x) {
    return tabulate<Scalar>(x.size(), 1, [&](Index i, Index /*j*/) { return x[i]; });
  }

  void check_creation(const Columns& like) {
    const auto made = like.storage().create(width);
    expect(made->cols() == width && made->rows() == like.rows(), "create",
           "the new block does not have the columns asked for and the rows of its model");
    if (violation_) return;
    const Columns x = random(like, 1);
    const Matrix gram = inner(x, x);
    expect(gram.rows() == width && gram.cols() == width, "inner", "X^H Y has the wrong shape");
  }

  void check_products(const Columns& like) {
    const Columns x = random(like, 1), y = random(like, 2);
    const Matrix gram = inner(x, x), cross = inner(x, y);
    expect(abs(gram(0, 0)) > 0 && !agree(cross, gram) && gram(0, 0) != gram(1, 1), "fill_random",
           "blocks of different seeds, or columns of one block, are equal or zero");
    expect(agree(inner(x, random(like, 1)), gram), "fill_random",
           "the same seed gives different blocks");
    expect(agree(adjoint(inner(y, x)), cross) && std::real(gram(0, 0)) > 0, "inner",
           "X^H Y is not the conjugate transpose of Y^H X");
    expect(agree(column(y.storage().dots(x, y)), column(diagonal(cross))), "dots",
           "the result is not the diagonal of inner(x, y)");
    expect(agree(inner(x.from(1), y.columns(1, 1)), columns_of(rows_of(cross, 1, width), 1, 2)),
           "view", "a view does not hold the columns asked for");

    y.from(1).fill_random(3);
    expect(!agree(inner(x, y), cross), "view", "writing to a view does not change its block");
  }

  void check_updates(const Columns& like) {
    if (violation_) return;
    const Columns x = random(like, 1);
    const Matrix gram = inner(x, x), cross = inner(x, random(like, 2)), c = coefficients(4);
    const auto alpha = diagonal(c), beta = diagonal(coefficients(5));
    const auto expected = [&](auto entry) { return tabulate<Scalar>(width, width, entry); };

    Columns y = random(like, 2);
    y.add(x, alpha, beta);
    expect(agree(inner(x, y), expected([&](Index i, Index j) {
                   return gram(i, j) * alpha[j] + cross(i, j) * beta[j];
                 })),
           "add", "Y is not X diag(alpha) + Y diag(beta), or inner conjugates Y instead of X");
    y = poisoned(like);
    y.assign(x);
    expect(agree(inner(x, y), gram), "add", "a zero beta does not overwrite a NaN in Y");

    const Matrix product = gram * c;
    y = random(like, 2);
    y.multiply(x, c, beta[0]);
    expect(agree(inner(x, y),
                 expected([&](Index i, Index j) { return product(i, j) + cross(i, j) * beta[0]; })),
           "multiply", "Y is not X C + beta Y");
    y = poisoned(like);
    y.multiply(x, c);
    expect(agree(inner(x, y), product), "multiply", "a zero beta does not overwrite a NaN in Y");
    y.assign(x);
    y.from(1).multiply_in_place(y, columns_of(c, 1, width));
    expect(agree(inner(x, y.from(1)), columns_of(product, 1, width)), "multiply_in_place",
           "Y is not X C where Y views columns of X");
  }

  void check_map_columns(const Columns& like) {
    if (violation_) return;
    const Columns x = random(like, 1), y = poisoned(like), expected = x.clone();
    expected.scale(weights<Scalar>(width, [](Index j) { return j + 1; }));
    y.map_columns(x, [](HostView<const Scalar> from, HostView<Scalar> to, Index first) {
      for (Index j = 0; j < to.cols; ++j) {
        for (Index i = 0; i < to.rows; ++i) to(i, j) = from(i, j) * Scalar(first + j + 1);
      }
    });
    expect(agree(inner(x, y), inner(x, expected)), "map_columns",
           "the kernel does not get each whole column, with its place in the block");
  }

  /// Returns Z^H op(X), for random Z and X.
  Matrix check_linear(const BlockMap<Scalar>& map, const char* name, const Columns& x,
                      const Columns& z) {
    const Columns image = poisoned(z), mixed = x.create(width);
    const Matrix gram = inner(x, x);
    map(x, image);
    Matrix seen = inner(z, image);
    expect(agree(seen, seen), name, "the result is not finite, or depends on what Y held before");
    expect(agree(inner(x, x), gram), name, "it changes X");
    mixed.multiply(x, coefficients(6));
    map(mixed, image);
    expect(agree(inner(z, image), seen * coefficients(6)), name, "it is not linear");
    map(x.from(1), image.first(width - 1));
    expect(agree(inner(z, image.first(width - 1)), columns_of(seen, 1, width)), name,
           "it does not work on views");
    return seen;
  }

  void check_operator(const Operand<Scalar>& op, const Toolbox<Scalar>* toolbox) {
    const Columns x = random(op.domain, 7), z = random(op.range, 8);
    const Matrix forward = check_linear(op.apply, "apply", x, z);
    const Matrix backward = check_linear(op.apply_adjoint, "apply_adjoint", z, x);
    expect(agree(adjoint(backward), forward), "apply_adjoint",
           "it is not the adjoint of apply: Z^H (A X) differs from (A^H Z)^H X");

    const auto entries = toolbox && toolbox->products && op.entries ? op.entries() : nullptr;
    if (!entries) return;
    expect(entries->rows == z.rows() && entries->cols == x.rows(), "entries",
           "the matrix has another shape than the operator");
    if (violation_) return;
    const Columns image = z.create(width);
    toolbox->products(entries).apply(x, image);
    expect(agree(inner(z, image), forward), "entries", "they are not those of the operator");
  }

  std::optional<Violation> violation_;
};

}  // namespace

template <class Scalar>
std::optional<Violation> check_conformance(const Request<Scalar>& request) {
  return Checker<Scalar>().run(request);
}

GSVDS_INSTANTIATE_FUNCTION(check_conformance);

}  // namespace gsvds::detail
