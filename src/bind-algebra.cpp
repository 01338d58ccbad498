// R's entry points to the core's linear algebra.
#include "bind-problem.h"
#include "core/fixed-point.h"
#include "core/lifetime.h"
#include "core/season.h"

namespace bind = riverpop::bind;
using bind::add_output;

namespace {

riverpop::TotalsOut add_totals(bind::Results& owner, R_xlen_t size) {
  bind::Results totals{"eggs",      "abundance", "biomass", "yield",
                       "harvested", "survivors", "escaped", "landed_length"};
  riverpop::TotalsOut out;
  for (double*& column : out.columns) column = totals.add_numbers(size);
  owner.add(totals.list());
  return out;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List core_lifetimes(SEXP inputs, SEXP settings, int threads,
                          const Rcpp::Function& progress,
                          const std::string& engine) {
  const riverpop::Problem problem = bind::as_problem(inputs);
  const R_xlen_t rows = problem.rows;
  const auto species = static_cast<R_xlen_t>(problem.species.size());
  const bool grows = bind::flag(settings, "lambda");
  riverpop::Lifetimes out;
  bind::Results results{"each", "stable", "lambda",
                        "r0",   "states", "schedules"};
  out.crowd = bind::numbers(settings, "crowd");
  out.each = add_totals(results, rows * problem.members());
  out.stable = add_totals(results, grows ? rows * problem.members() : 0);
  out.lambda = results.add_numbers(rows * species, grows);
  out.r0 = results.add_numbers(rows * species, bind::flag(settings, "r0"));
  Rcpp::List states;
  for (const auto& each : problem.species) {
    if (bind::flag(settings, "states"))
      out.states.push_back(add_output(states, rows * each.mesh.bins));
  }
  results.add(states);
  if (bind::flag(settings, "schedules")) out.schedules.resize(species);
  riverpop::Team team = bind::make_team(threads, progress);
  riverpop::lifetimes(problem, riverpop::choose_engine(engine), out, team);
  results.add(Rcpp::wrap(out.schedules));
  return results.list();
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_fixed_points(SEXP inputs, SEXP settings, int threads,
                             const Rcpp::Function& progress,
                             const std::string& engine) {
  const riverpop::Problem problem = bind::as_problem(inputs);
  const R_xlen_t rows = problem.rows;
  const R_xlen_t members = problem.members();
  const bool stability = bind::flag(settings, "stability");
  riverpop::FixedPoints out;
  bind::Results results{"found", "totals", "recruits", "modulus",
                        "angle", "point",  "slopes"};
  out.allowed = bind::numbers(settings, "allowed");
  out.nearby = bind::numbers(settings, "near");
  out.slopes = bind::numbers(settings, "slopes");
  out.found = results.add_numbers(rows);
  out.totals = add_totals(results, rows * members);
  out.recruits = results.add_numbers(rows * members);
  out.modulus = results.add_numbers(rows, stability);
  out.angle = results.add_numbers(rows, stability);
  out.point = results.add_numbers(
      2 * members, rows == 1 && bind::flag(settings, "keep_slopes"));
  riverpop::Team team = bind::make_team(threads, progress);
  riverpop::fixed_points(problem, riverpop::choose_engine(engine), out, team);
  results.add(Rcpp::wrap(out.point_slopes));
  return results.list();
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_land(SEXP nodes, SEXP cases, int threads) {
  const auto node = [nodes](const char* name) {
    return bind::numbers(nodes, name).data;
  };
  riverpop::Season season{{bind::as_indices(bind::field(nodes, "first")),
                           node("time"), node("legal"), node("released"),
                           node("share"), node("weight"), node("length")},
                          bind::as_indices(bind::field(cases, "course")),
                          bind::columns(cases, "legal"),
                          bind::columns(cases, "released"),
                          bind::numbers(cases, "fishing"),
                          bind::numbers(cases, "release_mortality"),
                          bind::columns(cases, "survival"),
                          bind::columns(cases, "mortality"),
                          bind::whole(cases, "count"),
                          {}};
  const auto size = static_cast<R_xlen_t>(season.mortality.size) * season.cases;
  Rcpp::List results;
  for (double*& out : season.out) out = add_output(results, size);
  riverpop::Team team(threads,
                      [](double /*done*/) { Rcpp::checkUserInterrupt(); });
  riverpop::land(season, team);
  return results;
}
