// The leading eigenvalue of a linear map that is known only by its action.
#ifndef RIVERPOP_CORE_SPECTRUM_H_
#define RIVERPOP_CORE_SPECTRUM_H_

#include <algorithm>
#include <cmath>
#include <complex>
#include <functional>

#include "core/eigen.h"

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

// Arnoldi's method from a fixed, irregular start. It runs until the span stops
// growing, or two spans of different sizes agree on the answer.
inline std::complex<double> leading_eigenvalue(
    Eigen::Index size, const std::function<VectorXd(const VectorXd&)>& apply) {
  Eigen::Index check = size <= 40 ? size : 22;
  MatrixXd basis(size, check + 1);
  MatrixXd matrix = MatrixXd::Zero(check + 1, check);
  for (Eigen::Index i = 0; i < size; ++i)
    basis(i, 0) =
        0.5 + std::fmod(0.6180339887498949 * static_cast<double>(i * i), 1);
  basis.col(0).normalize();
  std::complex<double> before = 0;
  for (Eigen::Index used = 1;; ++used) {
    VectorXd next = apply(basis.col(used - 1));
    const double length = next.norm();
    for (int pass = 0; pass < 2; ++pass) {  // the second mends rounding
      const VectorXd overlap = basis.leftCols(used).transpose() * next;
      matrix.col(used - 1).head(used) += overlap;
      next -= basis.leftCols(used) * overlap;
    }
    const double rest = next.norm();
    const bool whole = used == size || !(rest > 1e-15 * length);
    if (whole || used == check) {
      const auto value =
          leading_of_hessenberg(matrix.topLeftCorner(used, used));
      if (whole || std::abs(value - before) < 1e-11 * std::abs(value))
        return value;
      before = value;
      check = std::min(size, check + check / 4);
      basis.conservativeResize(size, check + 1);
      matrix.conservativeResizeLike(MatrixXd::Zero(check + 1, check));
    }
    matrix(used, used - 1) = rest;
    basis.col(used) = next / rest;
  }
}

}  // namespace riverpop

#endif  // RIVERPOP_CORE_SPECTRUM_H_
