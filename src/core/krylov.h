// A small matrix that acts on recruits and their survivors as a large one does.
#ifndef RIVERPOP_CORE_KRYLOV_H_
#define RIVERPOP_CORE_KRYLOV_H_

#include <Eigen/Core>

namespace riverpop {

struct Reduced {
  Eigen::MatrixXd basis;   // orthonormal columns, the first along the recruits
  Eigen::MatrixXd matrix;  // the large matrix in that basis
};

// Arnoldi's method, run until the span of C, PC, PPC, ... stops growing to
// within rounding. A smooth kernel needs a few dozen vectors on any mesh.
inline Reduced reduce(const Eigen::Map<const Eigen::MatrixXd>& kernel,
                      const Eigen::Map<const Eigen::VectorXd>& recruit) {
  const Eigen::Index bins = recruit.size();
  Eigen::MatrixXd basis(bins, bins);
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(bins, bins);
  basis.col(0) = recruit.normalized();
  Eigen::Index size = 1;
  for (;; ++size) {
    Eigen::VectorXd next = kernel * basis.col(size - 1);
    for (int pass = 0; pass < 2; ++pass) {  // the second mends rounding
      for (Eigen::Index k = 0; k < size; ++k) {
        const double overlap = basis.col(k).dot(next);
        matrix(k, size - 1) += overlap;
        next -= overlap * basis.col(k);
      }
    }
    const double rest = next.norm();
    if (size == bins || rest < 1e-14) break;
    matrix(size, size - 1) = rest;
    basis.col(size) = next / rest;
  }
  return {basis.leftCols(size), matrix.topLeftCorner(size, size)};
}

}  // namespace riverpop

#endif  // RIVERPOP_CORE_KRYLOV_H_
