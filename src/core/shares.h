// The length distribution that a survey would see, averaged over years.
#ifndef RIVERPOP_CORE_SHARES_H_
#define RIVERPOP_CORE_SHARES_H_

#include <Eigen/Core>
#include <cmath>

namespace riverpop {

// `fish` is [bin, year] and `caught` the gear's selectivity by bin. Each year's
// catch is scaled to shares, leaving out years with no fish or an overflow.
inline Eigen::VectorXd mean_shares(
    const Eigen::Map<const Eigen::MatrixXd>& fish,
    const Eigen::Map<const Eigen::VectorXd>& caught) {
  Eigen::VectorXd sum = Eigen::VectorXd::Zero(fish.rows());
  int years = 0;
  for (Eigen::Index year = 0; year < fish.cols(); ++year) {
    const double total = fish.col(year).dot(caught);
    if (!std::isfinite(total) || total <= 0) continue;
    sum += fish.col(year) / total;
    ++years;
  }
  if (years > 0) sum = sum.cwiseProduct(caught) / years;
  return sum;
}

}  // namespace riverpop

#endif  // RIVERPOP_CORE_SHARES_H_
