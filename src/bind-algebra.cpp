// R's entry points to the core's linear algebra.
#include "bind-problem.h"
#include "core/fixed-point.h"
#include "core/lifetime.h"
#include "core/season.h"

namespace bind = riverpop::bind;
using bind::add_output;

// [[Rcpp::export(rng = false)]]
Rcpp::List core_lifetimes(SEXP inputs, SEXP settings, int threads,
                          const Rcpp::Function& progress,
                          const std::string& engine) {
  const riverpop::Problem problem = bind::as_problem(inputs);
  const R_xlen_t rows = problem.rows;
  const R_xlen_t size = rows * problem.members() * riverpop::kTotals;
  const auto species = static_cast<R_xlen_t>(problem.species.size());
  riverpop::Lifetimes out;
  Rcpp::List totals, lambda, r0, states;
  out.crowd = bind::numbers(settings, "crowd");
  out.totals = add_output(totals, size);
  if (bind::flag(settings, "r0")) out.r0 = add_output(r0, rows * species);
  if (bind::flag(settings, "lambda")) {
    out.stable = add_output(totals, size);
    out.lambda = add_output(lambda, rows * species);
  }
  for (const auto& each : problem.species) {
    if (bind::flag(settings, "states"))
      out.states.push_back(add_output(states, rows * each.mesh.bins));
  }
  if (bind::flag(settings, "schedules")) out.schedules.resize(species);
  riverpop::Team team = bind::make_team(threads, progress);
  riverpop::lifetimes(problem, riverpop::choose_engine(engine), out, team);
  return Rcpp::List::create(totals, lambda, r0, states, out.schedules);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_fixed_points(SEXP inputs, SEXP settings, int threads,
                             const Rcpp::Function& progress,
                             const std::string& engine) {
  const riverpop::Problem problem = bind::as_problem(inputs);
  const R_xlen_t rows = problem.rows;
  const R_xlen_t cells = rows * problem.members();
  riverpop::FixedPoints out;
  Rcpp::List results;
  out.allowed = bind::numbers(settings, "allowed");
  out.nearby = bind::numbers(settings, "near");
  out.slopes = bind::numbers(settings, "slopes");
  out.keep_slopes = bind::flag(settings, "keep_slopes");
  out.found = add_output(results, rows);
  out.totals = add_output(results, cells * riverpop::kTotals);
  out.recruits = add_output(results, cells);
  out.points = add_output(results, 2 * cells);
  if (bind::flag(settings, "stability"))
    out.leading = add_output(results, 2 * rows);
  riverpop::Team team = bind::make_team(threads, progress);
  riverpop::fixed_points(problem, riverpop::choose_engine(engine), out, team);
  return Rcpp::List::create(results, out.last_slopes);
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
