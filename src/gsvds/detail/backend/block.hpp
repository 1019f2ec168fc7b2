#pragma once

#include <algorithm>
#include <any>
#include <cmath>
#include <cstdint>
#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include "gsvds/dense_matrix.hpp"
#include "gsvds/detail/support/work.hpp"
#include "gsvds/error.hpp"
#include "gsvds/traits.hpp"

namespace gsvds::detail {

template <class Scalar>
class Block;

/// Computes this process's rows of Y from its rows of X. Every process runs it, so it may
/// communicate. X and Y may be the same storage.
template <class Scalar>
using RowKernel = std::function<void(HostView<const Scalar> x, HostView<Scalar> y)>;

/// MultiVectorTraits as virtual functions. Each call works on a whole block, so the indirection
/// costs nothing measurable, and the solvers are compiled once for each scalar instead of in every
/// file that calls them. The last block in each list is the one that lives in this storage.
template <class Scalar>
class Storage {
 public:
  using Columns = Block<Scalar>;
  using Weights = std::vector<Scalar>;

  virtual ~Storage() = default;
  virtual Index rows() const = 0;
  virtual Index cols() const = 0;
  virtual std::shared_ptr<Storage> create(Index cols) const = 0;
  virtual int processes() const = 0;
  /// How many of them share this one's memory. Collective.
  virtual int processes_on_node() const { return processes(); }
  virtual double maximum(double value) const = 0;
  virtual std::vector<double> maxima(std::vector<double> values) const {
    for (double& value : values) value = maximum(value);
    return values;
  }

  virtual void fill_random(std::uint64_t seed, const Columns& y) = 0;
  virtual DenseMatrix<Scalar> inner(const Columns& x, const Columns& y) = 0;
  virtual Weights dots(const Columns& x, const Columns& y) = 0;
  /// The squared norms of the columns: of this process's rows, if that saves a reduction.
  virtual Weights local_squares(const Columns& y) { return dots(y, y); }
  virtual void multiply(const Columns& x, const DenseMatrix<Scalar>& c, Scalar beta,
                        const Columns& y) = 0;
  virtual void multiply_in_place(const Columns& x, const DenseMatrix<Scalar>& c,
                                 const Columns& y) = 0;
  virtual void add(const Columns& x, const Weights& alpha, const Weights& beta,
                   const Columns& y) = 0;
  virtual void map_columns(const Columns& x, const ColumnKernel<Scalar>& kernel,
                           const Columns& y) = 0;

  /// Whether `map_columns`, and `map_rows`, may be called.
  virtual bool shows_columns() const { return true; }
  virtual bool shows_rows() const { return false; }

  /// For a device's toolbox: X in that memory, if this process has its whole columns there.
  virtual std::any device_columns(const Columns& /*x*/) { return {}; }

  // For backends whose operators offer their local rows.
  virtual void map_rows(const Columns& /*x*/, const RowKernel<Scalar>& /*kernel*/,
                        const Columns& /*y*/) {
    throw Error("these blocks do not show their local rows");
  }
  /// Whether each process has the same rows of X as of this, in the same order. Collective.
  virtual bool is_dealt_like(const Columns& /*x*/) const { return true; }
};

/// A view of adjacent columns. Like a pointer, a const Block may point at columns that change.
template <class Scalar>
class Block {
 public:
  using Weights = std::vector<Scalar>;

  Block() = default;
  explicit Block(std::shared_ptr<Storage<Scalar>> storage)
      : storage_(std::move(storage)), cols_(storage_->cols()) {}

  Index rows() const { return storage_->rows(); }
  Index cols() const { return cols_; }
  bool empty() const { return cols_ == 0; }
  Index offset() const { return offset_; }
  Storage<Scalar>& storage() const { return *storage_; }

  Block columns(Index first, Index count) const {
    Block part = *this;
    part.offset_ += first;
    part.cols_ = count;
    return part;
  }
  Block first(Index count) const { return columns(0, count); }
  Block from(Index start) const { return columns(start, cols_ - start); }

  /// A new block with the same rows and unspecified contents.
  Block create(Index count) const {
    return Block(storage_->create(std::max<Index>(count, 1))).first(count);
  }
  Block clone() const {
    Block copy = create(cols_);
    copy.assign(*this);
    return copy;
  }

  void fill_random(std::uint64_t seed) const {
    if (!empty()) storage_->fill_random(seed, *this);
  }

  /// this = X diag(alpha) + this diag(beta).
  void add(const Block& x, const Weights& alpha, const Weights& beta) const {
    if (empty()) return;
    add_block_work(rows(), 0, 2 * cols_);
    storage_->add(x, alpha, beta, *this);
  }
  void add(const Block& x, Scalar alpha, Scalar beta = 1) const {
    add(x, Weights(cols_, alpha), Weights(cols_, beta));
  }
  void assign(const Block& x) const { add(x, 1, 0); }
  void scale(const Weights& factors) const { add(*this, factors, Weights(cols_)); }
  void scale(Scalar factor) const { add(*this, factor, 0); }
  void set_zero() const {
    fill_random(0);  // scaling alone would keep a NaN
    scale(0);
  }

  /// this = X C + beta this.
  void multiply(const Block& x, const DenseMatrix<Scalar>& c, Scalar beta = 0) const {
    if (empty()) return;
    add_block_work(rows(), x.cols(), cols_);
    storage_->multiply(x, c, beta, *this);
  }
  /// this = X C, where this views some of X's columns.
  void multiply_in_place(const Block& x, const DenseMatrix<Scalar>& c) const {
    if (empty()) return;
    add_block_work(rows(), x.cols(), cols_);
    storage_->multiply_in_place(x, c, *this);
  }

  /// Fills this from X by a host kernel. Only for backends that have a toolbox.
  void map_columns(const Block& x, const ColumnKernel<Scalar>& kernel) const {
    if (!empty()) storage_->map_columns(x, kernel, *this);
  }

  /// Fills this from X by a host kernel, however their rows are dealt: see `on_local_rows`.
  void map_rows(const Block& x, const RowKernel<Scalar>& kernel) const {
    if (!empty()) storage_->map_rows(x, kernel, *this);
  }

 private:
  std::shared_ptr<Storage<Scalar>> storage_;
  Index offset_ = 0;
  Index cols_ = 0;
};

/// Of an entry of `fill_random`, at least.
inline constexpr double random_variance = 1.0 / 3;

/// Y = f(X).
template <class Scalar>
using BlockMap = std::function<void(const Block<Scalar>& x, const Block<Scalar>& y)>;

/// X^H Y.
template <class Scalar>
DenseMatrix<Scalar> inner(const Block<Scalar>& x, const Block<Scalar>& y) {
  if (x.empty() || y.empty()) return {x.cols(), y.cols()};
  add_block_work(y.rows(), x.cols(), y.cols());
  return y.storage().inner(x, y);
}

/// The real parts of the diagonal of X^H Y.
template <class Scalar>
std::vector<double> real_dots(const Block<Scalar>& x, const Block<Scalar>& y) {
  std::vector<double> parts;
  if (y.empty()) return parts;
  add_block_work(y.rows(), 0, y.cols());
  for (const Scalar dot : y.storage().dots(x, y)) parts.push_back(std::real(dot));
  return parts;
}

template <class Scalar>
std::vector<double> norms(const Block<Scalar>& x) {
  auto values = real_dots(x, x);
  for (auto& value : values) value = std::sqrt(value);
  return values;
}

/// `weight(j)` for each of `count` columns.
template <class Scalar, class Function>
std::vector<Scalar> weights(Index count, Function weight) {
  std::vector<Scalar> values(count);
  for (Index j = 0; j < count; ++j) values[j] = static_cast<Real<Scalar>>(weight(j));
  return values;
}

/// Y = Y + X diag(weight).
template <class Scalar, class Function>
void add_weighted(const Block<Scalar>& x, Function weight, const Block<Scalar>& y) {
  y.add(x, weights<Scalar>(y.cols(), weight), std::vector<Scalar>(y.cols(), 1));
}

/// Fills Y with adjacent columns of the identity. Only for backends that have a toolbox.
template <class Scalar>
void set_unit_vectors(Index first, const Block<Scalar>& y) {
  y.map_columns(y, [first](HostView<const Scalar> /*x*/, HostView<Scalar> unit, Index offset) {
    for (Index j = 0; j < unit.cols; ++j) {
      for (Index i = 0; i < unit.rows; ++i) unit(i, j) = i == first + offset + j ? 1 : 0;
    }
  });
}

/// Temporary columns that are allocated once and then reused.
template <class Scalar>
class Scratch {
 public:
  Block<Scalar> get(const Block<Scalar>& like, Index cols) {
    if (block_.cols() < std::max<Index>(cols, 1)) {
      block_ = {};
      block_ = like.create(std::max<Index>(cols, 1));
    }
    return block_.first(cols);
  }
  Block<Scalar> get(const Block<Scalar>& like) { return get(like, like.cols()); }

 private:
  Block<Scalar> block_;
};

/// Y = second(first(X)), by way of a block like `middle`.
template <class Scalar>
BlockMap<Scalar> in_turn(const BlockMap<Scalar>& first, const BlockMap<Scalar>& second,
                         const Block<Scalar>& middle) {
  return [=, work = std::make_shared<Scratch<Scalar>>()](const auto& x, const auto& y) {
    const auto image = work->get(middle, x.cols());
    first(x, image);
    second(image, y);
  };
}

/// Adds to `count` so many `products` for each column.
template <class Scalar>
BlockMap<Scalar> counted(const BlockMap<Scalar>& map, Index& count, Index products = 1) {
  if (!map) return map;
  return [map, &count, products](const Block<Scalar>& x, const Block<Scalar>& y) {
    count += products * x.cols();
    map(x, y);
  };
}

/// Makes a block operation of a kernel that expects X dealt like `from`, and Y like `to`. Blocks
/// that are dealt otherwise pass through copies.
template <class Scalar>
BlockMap<Scalar> on_local_rows(const Block<Scalar>& from, const Block<Scalar>& to,
                               const RowKernel<Scalar>& kernel) {
  return [=](const Block<Scalar>& x, const Block<Scalar>& y) {
    if (y.empty()) return;
    const bool x_fits = from.storage().is_dealt_like(x), y_fits = to.storage().is_dealt_like(y);
    const auto source = x_fits ? x : from.create(x.cols());
    const auto target = y_fits ? y : to.create(y.cols());
    if (!x_fits) source.assign(x);
    target.map_rows(source, kernel);
    if (!y_fits) y.assign(target);
  };
}

}  // namespace gsvds::detail
