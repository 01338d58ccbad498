// The parts of Eigen that the long run uses.
#ifndef RIVERPOP_CORE_LONG_RUN_EIGEN_H_
#define RIVERPOP_CORE_LONG_RUN_EIGEN_H_

#include <Eigen/Eigenvalues>
#include <Eigen/LU>

namespace riverpop {
using Eigen::MatrixXd;
using Eigen::VectorXd;
}  // namespace riverpop

#endif  // RIVERPOP_CORE_LONG_RUN_EIGEN_H_
