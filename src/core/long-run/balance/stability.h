// The leading eigenvalue of the Jacobian at a fixed point.
//
// In one pool, a disturbance acts only through each species' recruits and
// deaths, and what these do to later eggs and biomass is a series over ages. So
// the eigenvalues are the reciprocal roots of a small determinant of series.
// Arnoldi's method serves several pools, and any root that is not sure.
#ifndef RIVERPOP_CORE_LONG_RUN_BALANCE_STABILITY_H_
#define RIVERPOP_CORE_LONG_RUN_BALANCE_STABILITY_H_

#include <numeric>

#include "core/long-run/balance/balance.h"
#include "core/long-run/balance/polynomial.h"

namespace riverpop {

class Stability {
 public:
  Stability(const Balance& balance, Team& team)
      : balance_(balance), team_(team) {}

  // At the last point that the balance has set. An absent species grows or
  // fades on its own.
  Complex leading() {
    present_.clear();
    for (int s = 0; s < balance_.species(); ++s) {
      if (is_present(s)) present_.push_back(s);
    }
    Complex best = 0;
    if (!present_.empty()) {
      const std::optional<Complex> root = from_series();
      best = root ? *root : from_states();
    }
    for (int s = 0; s < balance_.species(); ++s) {
      if (is_present(s) || grows_under(s, std::sqrt(std::norm(best)))) continue;
      const double growth = rare_growth(s);
      if (growth * growth >= std::norm(best)) best = growth;
    }
    return best;
  }

 private:
  // A relative change to a species' recruits, or a change to its deaths.
  struct Input {
    int species;
    bool deaths;
  };

  bool is_present(int s) const {
    return balance_.of(balance_.recruits(), s).sum() > 0;
  }

  // Whether the Euler-Lotka sum shows that a rare species' growth is less.
  bool grows_under(int s, double lambda) const {
    if (balance_.pools() > 1) return false;
    const Ages& ages = balance_.sums(s).ages();
    const double factor = balance_.spared()[s] / lambda;
    return factor < ages.reach && factor * ages.ratio < 1 &&
           balance_.hatching(s) * ages.crowding(factor).sum[0] < lambda;
  }

  double rare_growth(int s) const {
    if (balance_.pools() == 1) {
      const Ages& ages = balance_.sums(s).ages();
      const double lambda =
          ages.lambda(balance_.spared()[s], balance_.hatching(s));
      if (balance_.spared()[s] <= lambda * ages.reach) return lambda;
    }
    return balance_.sums(s).lambda(
        balance_.of(balance_.spared(), s)
            .cwiseProduct(balance_.of(balance_.reached(), s)),
        balance_.hatching_of(s));
  }

  // Seeks the root in a disc, and then in a wider or narrower one if need be.
  std::optional<Complex> from_series() {
    if (balance_.pools() > 1) return {};
    const double widest = list_inputs();
    const auto size = static_cast<int>(inputs_.size());
    if (size > Determinant::kMostRows) return {};
    double radius = std::min(1.15, widest);
    for (int round = 0; round < 8; ++round) {
      const double noise = kTinyTerm * fill_entries(radius);
      if (!(noise < 1)) return {};
      const auto root = nearest_.of(determinant_.of(entries_, size));
      if (!root) return {};
      const double distance = std::sqrt(std::norm(root->at));
      if (distance < 1 && noise < 2e-11 * distance * root->slope)
        return 1.0 / (radius * root->at);
      if (distance < 1 ? distance > 0.97 : radius == widest) return {};
      radius = std::min(radius * std::min(1.02 * distance, 1.3), widest);
    }
    return {};
  }

  // Returns the radius within which the determinant's roots are true ones.
  double list_inputs() {
    inputs_.clear();
    double widest = 100;
    for (const int s : present_) {
      const Ages& ages = balance_.sums(s).ages();
      double reach = ages.reach;
      inputs_.push_back({s, false});
      const auto crowds = [&](int t) { return balance_.on_survival(s, t) > 0; };
      if (std::any_of(present_.begin(), present_.end(), crowds)) {
        inputs_.push_back({s, true});
        reach = std::min(reach, 1 / ages.ratio);  // both columns have this root
      }
      widest = std::min(widest, 0.999 * reach / balance_.spared()[s]);
    }
    return widest;
  }

  // The identity, less each input's effect on each other. The variable is
  // 1 / (radius * eigenvalue). Returns a bound on the determinant's terms.
  double fill_entries(double radius) {
    const std::size_t size = inputs_.size();
    entries_.resize(std::max(entries_.size(), size * size));
    std::array<double, Determinant::kMostRows> sums{};
    for (std::size_t j = 0; j < size; ++j) {
      const int from = inputs_[j].species;
      const double fall = respond(inputs_[j], radius);
      for (std::size_t i = 0; i < size; ++i) {
        const double times = -effect(inputs_[i], from);
        const int total = inputs_[i].deaths ? 1 : 0;
        Polynomial& entry = entries_[i * size + j];
        std::size_t end = response_.size();
        while (end > 0 &&
               std::abs(times * response_[end - 1][total]) < kTinyTerm)
          --end;
        entry.assign(std::max<std::size_t>(end + 1, 2), 0);
        for (std::size_t k = 0; k < end; ++k)
          entry[k + 1] = times * response_[k][total];
        if (i == j) {
          entry[0] = 1;
          entry[1] -= fall;
        }
        trim(entry);
        sums[i] += Eigen::Map<VectorXd>(entry.data(),
                                        static_cast<Eigen::Index>(entry.size()))
                       .lpNorm<1>();
      }
    }
    return std::accumulate(sums.begin(), sums.begin() + size, 1.0,
                           std::multiplies<>());
  }

  // What a change in the eggs or biomass of species `from` does to an input.
  double effect(const Input& input, int from) const {
    const int s = input.species;
    if (input.deaths) return balance_.on_survival(s, from);
    const double lost = balance_.eggs(s) * balance_.on_recruits(s, from);
    return balance_.hatching(s) * ((s == from ? 1 : 0) - lost) /
           balance_.recruits()[s];
  }

  // The eggs and biomass that an input adds, one year later and so on. In the
  // end they `fall` by a ratio, which is returned. Each term has that ratio of
  // the one before taken off, so that the series ends.
  double respond(const Input& input, double radius) {
    const Ages& ages = balance_.sums(input.species).ages();
    const double spared = balance_.spared()[input.species];
    const double fall = ages.ratio * spared;
    response_.resize(ages.totals.size());
    double scale = balance_.recruits()[input.species];
    for (std::size_t age = 0; age < response_.size(); ++age, scale *= spared) {
      response_[age] = scale * crowd_of(ages.totals[age]);
    }
    if (input.deaths) {
      // Deaths take from every older age.
      Crowd older = response_.back() * (fall / (1 - fall));
      for (auto term = response_.rbegin(); term != response_.rend(); ++term) {
        const Crowd own = *term;
        *term = -older;
        older += own;
      }
    }
    Crowd before = Crowd::Zero();
    scale = radius;
    for (Crowd& term : response_) {
      const Crowd own = term;
      term = scale * (own - fall * before);
      before = own;
      scale = std::min(scale * radius, kOverflow);
    }
    return fall * radius;
  }

  Complex from_states() {
    std::vector<MatrixXd> states;
    VectorXd sizes;
    for (const int s : present_) {
      const Eigen::Index size = states.emplace_back(balance_.state(s)).size();
      sizes.conservativeResize(sizes.size() + size);
      sizes.tail(size) = balance_.sums(s).usual_sizes();
    }
    return leading_eigenvalue(
        sizes, [&](const VectorXd& x) { return disturb(states, x); });
  }

  // What a small change `x` to the `states` of the species present becomes.
  VectorXd disturb(const std::vector<MatrixXd>& states, const VectorXd& x) {
    team_.checkpoint();
    const int pools = balance_.pools();
    MatrixXd eggs = MatrixXd::Zero(pools, balance_.species());
    MatrixXd biomass = eggs;
    std::vector<MatrixXd> changes;
    const double* in = x.data();
    for (const int s : present_) {
      const LifeSums& sums = balance_.sums(s);
      const MatrixXd& change = changes.emplace_back(
          Eigen::Map<const MatrixXd>(in, sums.size(), pools) *
          balance_.of(balance_.reached(), s).asDiagonal());
      in += change.size();
      eggs.col(s) = sums.total(change, kEggs);
      biomass.col(s) = sums.total(change, kBiomass);
    }
    VectorXd next(x.size());
    double* out = next.data();
    VectorXd recruits(pools);
    for (std::size_t i = 0; i < present_.size(); ++i) {
      const int s = present_[i];
      for (int pool = 0, k = balance_.first(s); pool < pools; ++pool, ++k) {
        double deaths = 0;
        double lost = 0;
        for (const int from : present_) {
          deaths += balance_.on_survival(k, from) * biomass(pool, from);
          lost += balance_.on_recruits(k, from) * eggs(pool, from);
        }
        changes[i].col(pool) -= deaths * states[i].col(pool);
        changes[i].col(pool) *= balance_.spared()[k];
        recruits[pool] =
            balance_.hatching(k) * (eggs(pool, s) - balance_.eggs(k) * lost);
      }
      const LifeSums& sums = balance_.sums(s);
      const MatrixXd moved = sums.advance(changes[i]) + sums.entering(recruits);
      out = std::copy_n(moved.data(), moved.size(), out);
    }
    return next;
  }

  const Balance& balance_;
  Team& team_;
  std::vector<int> present_;
  std::vector<Input> inputs_;
  std::vector<Crowd> response_;
  std::vector<Polynomial> entries_;
  Determinant determinant_;
  NearestRoot nearest_;
};

}  // namespace riverpop

#endif  // RIVERPOP_CORE_LONG_RUN_BALANCE_STABILITY_H_
