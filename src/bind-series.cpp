// R's entry points to the likelihood of a series of surveys, and its forecast.
#include <Rcpp/Lightest>

#include "core/series/likelihood.h"

namespace {

namespace series = riverpop::series;

// R's side keeps every element as a double, so these point into the list
// itself.
const double* numbers(SEXP x) { return REAL(x); }

// A matrix of zeros that `list` keeps alive.
double* add_matrix(Rcpp::List& list, const char* name, series::Index rows,
                   series::Index columns) {
  Rcpp::NumericMatrix x(static_cast<int>(rows), static_cast<int>(columns));
  list.push_back(x, name);
  return x.begin();
}

}  // namespace

// `depth` 0 gives the misfit, 1 adds its slopes, and 2 what tuning needs too.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_series(const Rcpp::List& design, const Rcpp::List& noise,
                       const Rcpp::NumericVector& rates,
                       const Rcpp::NumericMatrix& slopes,
                       const Rcpp::NumericVector& parameters, int depth) {
  const Rcpp::IntegerVector class_of = design["class_of"];
  const Rcpp::NumericMatrix shares = design["shares"];
  const Rcpp::NumericMatrix founders = design["founders"];
  const Rcpp::NumericMatrix bumps = design["bumps"];
  const series::Rates on_mesh{
      class_of.size(),          Rf_xlength(design["lengths"]),
      *numbers(design["step"]), rates.begin(),
      slopes.begin(),           slopes.nrow()};
  const series::Data data{shares.ncol(),
                          shares.nrow(),
                          founders.ncol(),
                          bumps.nrow(),
                          class_of.begin(),
                          founders.begin(),
                          bumps.begin(),
                          shares.begin(),
                          numbers(noise["weight"]),
                          numbers(design["log_rate"]),
                          numbers(noise["rate_sd"]),
                          *numbers(noise["survey"]),
                          *numbers(design["strays"])};
  const series::Index size = parameters.size();
  if (rates.size() != on_mesh.bins * series::kRates ||
      (depth > 0 && slopes.ncol() != rates.size()) ||
      size != on_mesh.parameters + data.groups + data.bumps + 1 +
                  data.years * series::kEffects) {
    Rcpp::stop("The parts of the series do not match in size.");
  }
  Rcpp::List list;
  series::Results out{};
  out.expected = add_matrix(list, "expected", data.classes, data.years);
  out.bent = add_matrix(list, "bent", data.classes, data.years);
  out.log_rate = add_matrix(list, "log_rate", data.years, 1);
  out.fish = add_matrix(list, "fish", on_mesh.bins, data.years);
  out.heights = add_matrix(list, "heights", data.bumps, data.years);
  if (depth > 0) {
    out.freedom = add_matrix(list, "freedom", data.years, 1);
    out.gradient = add_matrix(list, "gradient", size, 1);
    out.information = add_matrix(list, "information", size, size);
    out.rate_slopes = add_matrix(list, "rate_slopes", size, data.years);
    out.fish_slopes = add_matrix(list, "fish_slopes", size, on_mesh.bins);
  }
  if (depth > 1) out.leak = add_matrix(list, "leak", size, size);
  list.push_back(
      series::Likelihood(on_mesh, data, parameters.begin(), out).evaluate(),
      "misfit");
  return list;
}

// Each column of `rates`, `fish` and `effects` is one draw. The result has a
// column for each year of each draw, and a row for each class.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_series_ahead(const Rcpp::IntegerVector& class_of,
                                      int classes, int span, double step,
                                      const Rcpp::NumericMatrix& rates,
                                      const Rcpp::NumericMatrix& fish,
                                      const Rcpp::NumericMatrix& effects) {
  const series::Index years = effects.nrow() / series::kEffects;
  Rcpp::NumericMatrix caught(classes, static_cast<int>(years * fish.ncol()));
  for (series::Index draw = 0; draw < fish.ncol(); ++draw) {
    series::run_ahead({class_of.size(), span, step,
                       rates.begin() + draw * rates.nrow(), nullptr, 0},
                      fish.begin() + draw * fish.nrow(),
                      effects.begin() + draw * effects.nrow(), years,
                      class_of.begin(), classes,
                      caught.begin() + draw * years * classes);
  }
  return caught;
}
