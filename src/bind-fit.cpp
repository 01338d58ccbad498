// R's entry points to the core's curve fitting. The plain C interface keeps
// this file quick to compile, and small.
#define R_NO_REMAP
#include <Rinternals.h>

#include "core/curves/profile.h"

// Every vector is of doubles. Gives at, end, slope, intercept and misfit.
// [[Rcpp::export(rng = false)]]
SEXP core_profile(int curve, SEXP x, SEXP y, SEXP w, SEXP grid, double held,
                  SEXP extra) {
  SEXP out = PROTECT(Rf_allocVector(REALSXP, 5));
  riverpop::Profile profile(static_cast<riverpop::Curve>(curve),
                            {REAL(x), REAL(y), REAL(w), Rf_length(x)}, held,
                            REAL(extra));
  const riverpop::Found found =
      riverpop::search(profile, REAL(grid), Rf_length(grid));
  const riverpop::Line line = profile.at(found.at);
  const double values[] = {found.at, static_cast<double>(found.end), line.slope,
                           line.intercept, line.misfit};
  std::copy_n(values, 5, REAL(out));
  UNPROTECT(1);
  return out;
}

// The sums of `w` for each `index` from 1 to `size`, and then those of `w * y`.
// [[Rcpp::export(rng = false)]]
SEXP core_sums(SEXP index, int size, SEXP y, SEXP w) {
  SEXP out = PROTECT(Rf_allocVector(REALSXP, 2 * static_cast<R_xlen_t>(size)));
  double* weights = REAL(out);
  double* totals = weights + size;
  std::fill_n(weights, Rf_xlength(out), 0.0);
  const int* at = INTEGER(index);
  const double* values = REAL(y);
  const double* counts = REAL(w);
  const R_xlen_t rows = Rf_xlength(index);
  for (R_xlen_t i = 0; i < rows; ++i) {
    weights[at[i] - 1] += counts[i];
    totals[at[i] - 1] += counts[i] * values[i];
  }
  UNPROTECT(1);
  return out;
}
