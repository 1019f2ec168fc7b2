#pragma once

// Bilinear elements on the unit square. Each matrix is a sum of products of two line stencils, so
// each rank assembles its own rows, and Fourier modes give the eigenvalues in closed form.

#include <Teuchos_XMLParameterListHelpers.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>

#include <array>
#include <complex>
#include <vector>

#include "check.hpp"

namespace example {

/// What a row has at the node before, at its own, and at the node after.
using Stencil = std::array<double, 3>;

struct Term {
  Stencil x;
  Stencil y;
  double factor = 1;
};
using Form = std::vector<Term>;

/// The solution is zero on the boundary, except that it may be periodic in x.
class Mesh {
 public:
  using Id = Tpetra::Map<>::global_ordinal_type;

  explicit Mesh(int cells, bool is_periodic = false)
      : h_(1.0 / cells),
        nx_(is_periodic ? cells : cells - 1),
        ny_(cells - 1),
        is_periodic_(is_periodic),
        map_(new Tpetra::Map<>(Id{nx_} * ny_, 0, Tpetra::getDefaultComm())) {}

  const auto& map() const { return map_; }
  std::array<double, 2> position(Id node) const {
    const Id i = node % nx_, j = node / nx_;
    return {(i + 1) * h_, (j + 1) * h_};
  }

  Form mass() const { return {{line_mass(), line_mass()}}; }
  Form inverse_lumped_mass() const { return {{{0, 1 / h_, 0}, {0, 1 / h_, 0}}}; }
  Form stiffness(double factor = 1) const {
    const Stencil second = {-1 / h_, 2 / h_, -1 / h_};
    return {{second, line_mass(), factor}, {line_mass(), second, factor}};
  }
  Term convection(double speed) const { return {{-0.5, 0, 0.5}, line_mass(), speed}; }

  Teuchos::RCP<const Tpetra::CrsMatrix<double>> assemble(const Form& form) const {
    const auto matrix = Teuchos::rcp(new Tpetra::CrsMatrix<double>(map_, 9));
    for (Id row = map_->getMinGlobalIndex(); row <= map_->getMaxGlobalIndex(); ++row) {
      for (int k = 0; k < 9; ++k) {
        const Id i = row % nx_ + k % 3 - 1, j = row / nx_ + k / 3 - 1;
        if (j < 0 || j == ny_ || (!is_periodic_ && (i < 0 || i == nx_))) continue;
        const Id column = j * nx_ + (i + nx_) % nx_;
        double value = 0;
        for (const Term& term : form) value += term.factor * term.x[k % 3] * term.y[k / 3];
        if (value != 0) matrix->insertGlobalValues(row, 1, &value, &column);
      }
    }
    matrix->fillComplete();
    return matrix;
  }

  /// The modulus of the form's eigenvalue for the wave numbers p pi in x and q pi in y.
  double symbol(const Form& form, int p, int q) const {
    const auto of_line = [this](const Stencil& stencil, int waves) {
      const auto shift = std::polar(1.0, waves * pi * h_);
      return stencil[0] / shift + stencil[1] + stencil[2] * shift;
    };
    std::complex<double> sum;
    for (const Term& term : form) sum += term.factor * of_line(term.x, p) * of_line(term.y, q);
    return std::abs(sum);
  }

  /// `value(p, q)` for every Fourier mode of the mesh, ascending.
  template <class Value>
  std::vector<double> over_modes(const Value& value) const {
    std::vector<double> values;
    for (int p = 1; p <= nx_; ++p) {
      for (int q = 1; q <= ny_; ++q) values.push_back(value(is_periodic_ ? 2 * p : p, q));
    }
    std::sort(values.begin(), values.end());
    return values;
  }

 private:
  Stencil line_mass() const { return {h_ / 6, 2 * h_ / 3, h_ / 6}; }

  double h_;
  int nx_;
  int ny_;
  bool is_periodic_;
  Teuchos::RCP<const Tpetra::Map<>> map_;
};

inline Teuchos::RCP<Teuchos::ParameterList> read_parameters(const char* path) {
  auto list = Teuchos::parameterList();
  Teuchos::updateParametersFromXmlFileAndBroadcast(path, list.ptr(), *Tpetra::getDefaultComm());
  return list;
}

}  // namespace example
