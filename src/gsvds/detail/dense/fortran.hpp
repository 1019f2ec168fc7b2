#pragma once

// The Fortran symbols of BLAS and LAPACK. Include it only from the sources of this folder: other
// libraries declare the same names with other types.

#include <algorithm>
#include <complex>
#include <cstddef>

#include "gsvds/detail/support/text.hpp"
#include "gsvds/error.hpp"
#include "gsvds/scalar.hpp"

namespace gsvds::detail {
namespace signature {

using Flag = const char*;
using Length = std::size_t;  ///< of a Flag, which Fortran passes last
using Size = const int*;

template <class T>
using Gemm = void(Flag, Flag, Size, Size, Size, const T*, const T*, Size, const T*, Size, const T*,
                  T*, Size, Length, Length);
template <class T, class R = Real<T>>
using Herk = void(Flag, Flag, Size, Size, const R*, const T*, Size, const R*, T*, Size, Length,
                  Length);
template <class T>
using Trsm = void(Flag, Flag, Flag, Flag, Size, Size, const T*, const T*, Size, T*, Size, Length,
                  Length, Length, Length);
template <class T>
using Potrf = void(Flag, Size, T*, Size, int*, Length);
template <class T, class R = Real<T>>
using Pstrf = void(Flag, Size, T*, Size, int*, int*, const R*, R*, int*, Length);
template <class T>
using Trtri = void(Flag, Flag, Size, T*, Size, int*, Length, Length);
template <class T>
using Geqrf = void(Size, Size, T*, Size, T*, T*, Size, int*);
template <class T>
using Ungqr = void(Size, Size, Size, T*, Size, const T*, T*, Size, int*);
template <class T>
using Unmqr = void(Flag, Flag, Size, Size, Size, T*, Size, const T*, T*, Size, T*, Size, int*,
                   Length, Length);

// The complex routines take a real workspace too.
template <class T, class... Workspace>
using Geqp3 = void(Size, Size, T*, Size, int*, T*, T*, Size, Workspace..., int*);
template <class T, class R, class... Workspace>
using Gesdd = void(Flag, Size, Size, T*, Size, R*, T*, Size, T*, Size, T*, Size, Workspace..., int*,
                   int*, Length);
template <class T, class R, class... Workspace>
using Gejsv = void(Flag, Flag, Flag, Flag, Flag, Flag, Size, Size, T*, Size, R*, T*, Size, T*, Size,
                   T*, Size, Workspace..., int*, int*, Length, Length, Length, Length, Length,
                   Length);
template <class T, class R, class... Workspace>
using Heevd = void(Flag, Flag, Size, T*, Size, R*, T*, Size, Workspace..., int*, Size, int*, Length,
                   Length);

using C = std::complex<float>;
using Z = std::complex<double>;

extern "C" {
Geqp3<float> sgeqp3_;
Geqp3<double> dgeqp3_;
Geqp3<C, float*> cgeqp3_;
Geqp3<Z, double*> zgeqp3_;
Gesdd<float, float> sgesdd_;
Gesdd<double, double> dgesdd_;
Gesdd<C, float, float*> cgesdd_;
Gesdd<Z, double, double*> zgesdd_;
Gejsv<float, float> sgejsv_;
Gejsv<double, double> dgejsv_;
Gejsv<C, float, float*, Size> cgejsv_;
Gejsv<Z, double, double*, Size> zgejsv_;
Heevd<float, float> ssyevd_;
Heevd<double, double> dsyevd_;
Heevd<C, float, float*, Size> cheevd_;
Heevd<Z, double, double*, Size> zheevd_;
void dbdsqr_(Flag, Size, Size, Size, Size, double*, double*, double*, Size, double*, Size, double*,
             Size, double*, int*, Length);
void dsterf_(Size, double*, double*, int*);
}

}  // namespace signature

template <class Scalar>
struct Fortran;

#define GSVDS_BIND_FORTRAN(Scalar, x, herk_name, heevd_name, ungqr_name, unmqr_name) \
  namespace signature {                                                              \
  extern "C" {                                                                       \
  Gemm<Scalar> x##gemm_;                                                             \
  Herk<Scalar> x##herk_name##_;                                                      \
  Trsm<Scalar> x##trsm_;                                                             \
  Potrf<Scalar> x##potrf_;                                                           \
  Pstrf<Scalar> x##pstrf_;                                                           \
  Trtri<Scalar> x##trtri_;                                                           \
  Geqrf<Scalar> x##geqrf_;                                                           \
  Ungqr<Scalar> x##ungqr_name##_;                                                    \
  Unmqr<Scalar> x##unmqr_name##_;                                                    \
  }                                                                                  \
  }                                                                                  \
  template <>                                                                        \
  struct Fortran<Scalar> {                                                           \
    static constexpr auto gemm = signature::x##gemm_;                                \
    static constexpr auto herk = signature::x##herk_name##_;                         \
    static constexpr auto trsm = signature::x##trsm_;                                \
    static constexpr auto geqp3 = signature::x##geqp3_;                              \
    static constexpr auto potrf = signature::x##potrf_;                              \
    static constexpr auto pstrf = signature::x##pstrf_;                              \
    static constexpr auto trtri = signature::x##trtri_;                              \
    static constexpr auto geqrf = signature::x##geqrf_;                              \
    static constexpr auto ungqr = signature::x##ungqr_name##_;                       \
    static constexpr auto unmqr = signature::x##unmqr_name##_;                       \
    static constexpr auto gesdd = signature::x##gesdd_;                              \
    static constexpr auto gejsv = signature::x##gejsv_;                              \
    static constexpr auto heevd = signature::x##heevd_name##_;                       \
  }

GSVDS_BIND_FORTRAN(float, s, syrk, syevd, orgqr, ormqr);
GSVDS_BIND_FORTRAN(double, d, syrk, syevd, orgqr, ormqr);
GSVDS_BIND_FORTRAN(std::complex<float>, c, herk, heevd, ungqr, unmqr);
GSVDS_BIND_FORTRAN(std::complex<double>, z, herk, heevd, ungqr, unmqr);

#undef GSVDS_BIND_FORTRAN

/// Room for any routine's blocked algorithm, in columns.
inline constexpr int panel = 64;

inline int leading(Index stride) {
  return static_cast<int>(std::max<Index>(stride, 1));
}

inline void require_success(const char* routine, int info) {
  if (info != 0) throw Error(text("LAPACK's ", routine, " failed with code ", info));
}

}  // namespace gsvds::detail
