// Views the lists that R/run-problem.R builds as the core's structs. Nothing is
// copied, so the lists must outlive the views.
#ifndef RIVERPOP_BIND_PROBLEM_H_
#define RIVERPOP_BIND_PROBLEM_H_

#include <Rcpp/Lightest>
#include <string>

#include "core/problem.h"

namespace riverpop::bind {

inline SEXP field(SEXP list, const char* name) {
  return Rcpp::List(list)[name];
}

inline double number(SEXP list, const char* name) {
  return Rf_asReal(field(list, name));
}

inline int whole(SEXP list, const char* name) {
  return Rf_asInteger(field(list, name));
}

// R names an enumerator by its position, from 1.
template <typename Enum>
Enum choice(SEXP list, const char* name) {
  return static_cast<Enum>(whole(list, name) - 1);
}

inline Numbers as_numbers(SEXP x) {
  if (TYPEOF(x) != REALSXP) Rcpp::stop("The engine needs a double vector.");
  return {REAL(x), static_cast<std::size_t>(Rf_xlength(x))};
}

inline ByCase<int> as_indices(SEXP x) {
  if (TYPEOF(x) != INTSXP) Rcpp::stop("The engine needs an integer vector.");
  return {INTEGER(x), static_cast<std::size_t>(Rf_xlength(x))};
}

inline Numbers numbers(SEXP list, const char* name) {
  return as_numbers(field(list, name));
}

inline Pool pool(SEXP list, const char* name) {
  SEXP x = field(list, name);
  SEXP columns = field(x, "columns");
  return {as_numbers(columns).data, static_cast<std::size_t>(Rf_nrows(columns)),
          as_indices(field(x, "index"))};
}

inline Mesh as_mesh(SEXP x) {
  return {whole(x, "bins"), number(x, "lower"), number(x, "width")};
}

// R passes a 64-bit seed as two whole numbers.
inline std::uint64_t as_seed(SEXP x) {
  const Numbers halves = as_numbers(x);
  return static_cast<std::uint64_t>(halves.at(0)) << 32 |
         static_cast<std::uint64_t>(halves.at(1));
}

inline Stocking as_stocking(SEXP x) {
  if (Rf_isNull(x)) return {};
  return {choice<Stocking::Rule>(x, "rule"),
          whole(x, "makes_strong_year") != 0,
          numbers(x, "number"),
          numbers(x, "interval"),
          numbers(x, "start"),
          numbers(x, "success")};
}

inline Noise as_noise(SEXP x) {
  if (Rf_isNull(x)) return {};
  return {choice<Noise::Kind>(x, "kind"), number(x, "every"),
          number(x, "ceiling"), number(x, "sd"), number(x, "autocorrelation")};
}

inline Species as_species(SEXP x) {
  Species species;
  species.method = choice<Method>(x, "method");
  species.mesh = as_mesh(field(x, "mesh"));
  if (species.method != Method::kLeslie) {
    species.growth = pool(x, "growth");
    species.growth_sd = numbers(x, "growth_sd");
    species.escape = pool(x, "escape");
    species.recruit = pool(x, "recruit");
    species.shape = as_indices(field(x, "shape"));
  }
  species.survival = pool(x, "survival");
  species.selectivity = pool(x, "selectivity");
  species.eggs = pool(x, "eggs");
  species.weight = pool(x, "weight");
  species.start = pool(x, "start");
  species.fertility = numbers(x, "fertility");
  species.age0_survival = numbers(x, "age0_survival");
  species.start_abundance = numbers(x, "start_abundance");
  species.arrival = numbers(x, "arrival");
  species.harvest_rate = numbers(x, "harvest_rate");
  species.harvest_start = numbers(x, "harvest_start");
  for (SEXP effect : Rcpp::List(field(x, "on_recruits")))
    species.on_recruits.push_back(as_numbers(effect));
  for (SEXP effect : Rcpp::List(field(x, "on_survival")))
    species.on_survival.push_back(as_numbers(effect));
  species.stocking = as_stocking(field(x, "stocking"));
  species.noise = as_noise(field(x, "noise"));
  species.rare = whole(x, "rare") != 0;
  return species;
}

inline Problem as_problem(SEXP x) {
  Problem problem;
  for (SEXP species : Rcpp::List(field(x, "species")))
    problem.species.push_back(as_species(species));
  problem.rows = whole(x, "rows");
  problem.years = whole(x, "years");
  problem.by_year = whole(x, "by_year") != 0;
  return problem;
}

}  // namespace riverpop::bind

#endif  // RIVERPOP_BIND_PROBLEM_H_
