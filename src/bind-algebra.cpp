// R's entry points to the core's linear algebra.
#include <Rcpp/Lightest>

#include "core/euler-lotka.h"
#include "core/krylov.h"
#include "core/shares.h"

namespace {

Rcpp::NumericMatrix as_r_matrix(const Eigen::MatrixXd& x) {
  return {static_cast<int>(x.rows()), static_cast<int>(x.cols()), x.data()};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List core_reduce(const Rcpp::NumericMatrix& kernel,
                       const Rcpp::NumericVector& recruit) {
  const riverpop::Reduced reduced = riverpop::reduce(
      Eigen::Map<const Eigen::MatrixXd>(kernel.begin(), kernel.nrow(),
                                        kernel.ncol()),
      Eigen::Map<const Eigen::VectorXd>(recruit.begin(), recruit.size()));
  return Rcpp::List::create(
      Rcpp::Named("basis") = as_r_matrix(reduced.basis),
      Rcpp::Named("matrix") = as_r_matrix(reduced.matrix));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_euler_lotka(const Rcpp::NumericVector& survival,
                            const Rcpp::NumericVector& fecundity,
                            const Rcpp::NumericVector& value,
                            const Rcpp::IntegerVector& classes) {
  const int rows = static_cast<int>(classes.size());
  const auto growth =
      riverpop::euler_lotka(survival.begin(), fecundity.begin(), value.begin(),
                            classes.begin(), rows);
  Rcpp::NumericVector lambda(rows), mean_value(rows);
  for (int row = 0; row < rows; ++row) {
    lambda[row] = growth[row].lambda;
    mean_value[row] = growth[row].mean_value;
  }
  return Rcpp::List::create(Rcpp::Named("lambda") = lambda,
                            Rcpp::Named("mean_value") = mean_value);
}

// `fish` is [bin, year, row] and `caught` is [bin, row].
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_mean_shares(const Rcpp::NumericVector& fish,
                                     const Rcpp::NumericVector& caught,
                                     int rows) {
  const Eigen::Index bins = caught.size() / rows;
  const Eigen::Index years = fish.size() / caught.size();
  Eigen::MatrixXd shares(bins, rows);
  for (int row = 0; row < rows; ++row) {
    shares.col(row) = riverpop::mean_shares(
        Eigen::Map<const Eigen::MatrixXd>(fish.begin() + bins * years * row,
                                          bins, years),
        Eigen::Map<const Eigen::VectorXd>(caught.begin() + bins * row, bins));
  }
  return as_r_matrix(shares);
}
