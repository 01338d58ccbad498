// Eigen, as a system header, whose own warnings would fill a user's console.
#ifndef RIVERPOP_CORE_EIGEN_H_
#define RIVERPOP_CORE_EIGEN_H_
#pragma GCC system_header

#include <Eigen/Eigenvalues>
#include <Eigen/LU>

namespace riverpop {
using Eigen::MatrixXd;
using Eigen::VectorXd;
}  // namespace riverpop

#endif  // RIVERPOP_CORE_EIGEN_H_
