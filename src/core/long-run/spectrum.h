// Linear maps that are known only by their action.
#ifndef RIVERPOP_CORE_LONG_RUN_SPECTRUM_H_
#define RIVERPOP_CORE_LONG_RUN_SPECTRUM_H_

#include <algorithm>
#include <cmath>
#include <complex>
#include <functional>
#include <limits>
#include <utility>

#include "core/long-run/eigen.h"

namespace riverpop {

inline std::complex<double> leading_of_hessenberg(const MatrixXd& matrix) {
  const Eigen::Index size = matrix.rows();
  Eigen::RealSchur<MatrixXd> schur(size);
  schur.setMaxIterations(200 * size);
  const MatrixXd& t =
      schur.computeFromHessenberg(matrix, matrix, false).matrixT();
  std::complex<double> best = 0;
  for (Eigen::Index i = 0; i < size; ++i) {
    std::complex<double> value = t(i, i);
    if (i + 1 < size && t(i + 1, i) != 0) {
      const double half = (t(i, i) - t(i + 1, i + 1)) / 2;
      const double square = half * half + t(i + 1, i) * t(i, i + 1);
      value = {t(i, i) - half, std::sqrt(std::abs(square))};
      ++i;
    }
    if (std::abs(value) > std::abs(best)) best = value;
  }
  return best;
}

using LinearMap = std::function<VectorXd(const VectorXd&)>;

// Arnoldi's method from `start`, for a map that is good to about `tolerance`.
class Arnoldi {
 public:
  Arnoldi(const VectorXd& start, LinearMap apply, double tolerance)
      : apply_(std::move(apply)),
        basis_(start.normalized()),
        tolerance_(tolerance) {}

  // The x that is `size` times the start more than its own image, to within
  // `share` of that.
  VectorXd solve(double size, double share) {
    for (;;) {
      const bool whole = extend(std::min(basis_.rows(), used_ + 8 + used_ / 4));
      const VectorXd x = (MatrixXd::Identity(used_, used_) -
                          matrix_.topLeftCorner(used_, used_))
                             .partialPivLu()
                             .solve(VectorXd::Unit(used_, 0));
      if (whole || used_ > 600 ||
          !(std::abs(matrix_(used_, used_ - 1) * x[used_ - 1]) > share))
        return basis_.leftCols(used_) * (size * x);
    }
  }

  // Runs until the span stops growing, or two spans of different sizes agree on
  // the answer. Returns false if `most` vectors were not enough.
  bool run(Eigen::Index most) {
    const Eigen::Index size = basis_.rows();
    while (used_ < most) {
      const Eigen::Index end = used_ > 0    ? used_ + used_ / 4
                               : size <= 40 ? size
                                            : 22;
      const bool whole = extend(std::min(size, end));
      const std::complex<double> before = std::exchange(
          value_, leading_of_hessenberg(matrix_.topLeftCorner(used_, used_)));
      if (whole ||
          !(std::abs(value_ - before) >= tolerance_ * std::abs(value_)))
        return true;
    }
    return false;
  }

  std::complex<double> value() const { return value_; }

  // A real vector in the plane of the value and its conjugate, by inverse
  // iteration.
  VectorXd vector() const {
    const MatrixXd h = matrix_.topLeftCorner(used_, used_) / std::abs(value_);
    const double cosine = value_.real() / std::abs(value_);
    MatrixXd system = value_.imag() == 0 ? h : MatrixXd(h * h - 2 * cosine * h);
    system.diagonal().array() +=
        (value_.imag() == 0 ? -cosine : 1) * (1 + 1e-10);
    const Eigen::PartialPivLU<MatrixXd> solver(system);
    VectorXd x = VectorXd::Ones(used_);
    for (int pass = 0; pass < 2; ++pass) x = solver.solve(x).normalized();
    return basis_.leftCols(used_) * x;
  }

 private:
  // Returns whether the span is whole.
  bool extend(Eigen::Index end) {
    basis_.conservativeResize(Eigen::NoChange, end + 1);
    matrix_.conservativeResizeLike(MatrixXd::Zero(end + 1, end));
    while (used_ < end) {
      VectorXd next = apply_(basis_.col(used_++));
      const double length = next.norm();
      for (int pass = 0; pass < 2; ++pass) {  // the second mends rounding
        const VectorXd overlap = basis_.leftCols(used_).transpose() * next;
        matrix_.col(used_ - 1).head(used_) += overlap;
        next -= basis_.leftCols(used_) * overlap;
      }
      const double rest = next.norm();
      if (used_ == basis_.rows() || !(rest > 1e-4 * tolerance_ * length))
        return true;
      matrix_(used_, used_ - 1) = rest;
      basis_.col(used_) = next / rest;
    }
    return false;
  }

  LinearMap apply_;
  MatrixXd basis_, matrix_;
  double tolerance_;
  Eigen::Index used_ = 0;
  std::complex<double> value_ = 0;
};

// The direction that a map leaves as it is, by inverse iteration from `x`. If
// all that it gives fades, this is the sum of `x` and all its images.
inline VectorXd steady_direction(VectorXd x, const LinearMap& apply) {
  const LinearMap fading = [&](const VectorXd& y) -> VectorXd {
    return apply(y) / (1 + 1e-7);
  };
  for (int pass = 0; pass < 3; ++pass) {
    x = Arnoldi(x.stableNormalized(), fading, 1e-11).solve(1, 1e-6);
    if (!(x.norm() > 1e4)) return x;
  }
  return apply(x);
}

// Many pools give many eigenvalues of nearly one size, which would take
// hundreds of vectors to tell apart. A power of the map spreads them out. Of
// that value's roots, the one that suits its vector is the map's own.
//
// `sizes` are those usual for each entry: a start far from them would cost
// digits.
inline std::complex<double> leading_eigenvalue(VectorXd sizes,
                                               const LinearMap& apply,
                                               double tolerance = 1e-11) {
  constexpr int kPower = 13;  // a prime, so that few cycles repeat in it
  const Eigen::Index size = sizes.size();
  for (Eigen::Index i = 0; i < size; ++i)
    sizes[i] *=
        0.5 + std::fmod(0.6180339887498949 * static_cast<double>(i * i), 1);
  Arnoldi plain(sizes, apply, tolerance);
  if (plain.run(40)) return plain.value();
  const double scale = std::abs(plain.value());
  if (size < 100 || scale < 0.5) {
    plain.run(size);
    return plain.value();
  }
  Arnoldi powered(
      sizes,
      [&](const VectorXd& start) {
        VectorXd x = start;
        for (int k = 0; k < kPower; ++k) x = apply(x) / scale;
        return x;
      },
      tolerance);
  powered.run(size);
  const VectorXd x = powered.vector();
  const VectorXd once = apply(x);
  const VectorXd twice = apply(once);
  const double modulus =
      scale * std::pow(std::abs(powered.value()), 1.0 / kPower);
  const double turn = 2 * std::acos(-1.0);
  std::complex<double> best = modulus;
  double least = std::numeric_limits<double>::infinity();
  for (int k = 0; k < kPower; ++k) {
    const auto root =
        std::polar(modulus, (std::arg(powered.value()) + turn * k) / kPower);
    const double misfit =
        (twice - 2 * root.real() * once + modulus * modulus * x).norm();
    if (!(misfit < least)) continue;
    least = misfit;
    best = root;
  }
  return best;
}

}  // namespace riverpop

#endif  // RIVERPOP_CORE_LONG_RUN_SPECTRUM_H_
