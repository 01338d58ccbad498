// R's entry points to the long run.
#include "bind-problem.h"
#include "core/long-run/fixed-point.h"
#include "core/long-run/lifetime.h"
#include "core/long-run/structure.h"

namespace bind = riverpop::bind;

// [[Rcpp::export(rng = false)]]
Rcpp::List core_structure(SEXP inputs, double lambda,
                          const std::string& engine) {
  const riverpop::Species species = bind::as_species(inputs);
  riverpop::Team team(1, [](double /*done*/) { Rcpp::checkUserInterrupt(); });
  const riverpop::Structure structure(species, lambda,
                                      riverpop::choose_engine(engine), team);
  bind::Results results{"fish", "later", "worth"};
  const auto add = [&](const auto& values) {
    std::copy_n(values.data(), values.size(),
                results.add_numbers(values.size()));
  };
  Eigen::VectorXd worth;
  add(structure.fish());
  add(structure.later_value(worth));
  add(worth);
  return results.list();
}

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
  out.each = {results.add_each(riverpop::kMeasures, rows * problem.members())};
  out.stable = {results.add_each(riverpop::kMeasures,
                                 grows ? rows * problem.members() : 0)};
  out.lambda = results.add_numbers(rows * species, grows);
  out.r0 = results.add_numbers(rows * species, bind::flag(settings, "r0"));
  out.states =
      results.add_states(problem, bind::flag(settings, "states") ? rows : 0);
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
  bind::Results results{"outcome",  "reports", "modulus", "angle",
                        "depleted", "states",  "point",   "slopes"};
  out.by_balance = bind::flag(settings, "by_balance");
  out.allowed = bind::numbers(settings, "allowed");
  out.period = bind::numbers(settings, "period");
  out.nearby = bind::numbers(settings, "near");
  out.slopes = bind::numbers(settings, "slopes");
  out.wanted = bind::wanted(settings);
  out.outcome = results.add_numbers(rows);
  out.reports = results.add_each(out.wanted.size(), rows * members);
  out.modulus = results.add_numbers(rows, stability);
  out.angle = results.add_numbers(rows, stability);
  out.depleted =
      results.add_numbers(rows * members, bind::flag(settings, "depleted"));
  out.states =
      results.add_states(problem, bind::flag(settings, "states") ? rows : 0);
  out.point = results.add_numbers(
      2 * members, rows == 1 && bind::flag(settings, "keep_slopes"));
  riverpop::Team team = bind::make_team(threads, progress);
  riverpop::fixed_points(problem, riverpop::choose_engine(engine), out, team);
  results.add(Rcpp::wrap(out.point_slopes));
  return results.list();
}
