// The equations of a fixed point, and its stability.
//
// The unknowns are each member's yearly recruits, and then its biomass. Biomass
// sets crowding, and so the fish that those recruits leave, and so the recruits
// and biomass that follow. At a fixed point these are the same again.
#ifndef RIVERPOP_CORE_BALANCE_H_
#define RIVERPOP_CORE_BALANCE_H_

#include "core/cycle.h"

namespace riverpop {

class Balance {
 public:
  Balance(const std::vector<Cycle>& cycles, int pools, int row, Team& team)
      : cycles_(cycles),
        team_(team),
        pools_(pools),
        members_(static_cast<int>(cycles.size()) * pools),
        on_recruits_(MatrixXd::Zero(members_, members_)),
        on_survival_(on_recruits_),
        stocked_(VectorXd::Zero(members_)),
        hatch_(members_),
        reached_(members_),
        known_(cycles.size()) {
    for (int k = 0; k < members_; ++k) {
      const Life& own = life(k);
      for (int s = 0; s < species(); ++s) {
        const int from = s * pools + k % pools;
        on_recruits_(k, from) =
            own.on_recruits[s].at(row) * life(from).fertility.at(row) / 1000;
        on_survival_(k, from) = own.on_survival[s].at(row);
      }
      if (own.stocking.rule == Stocking::Rule::kNone) continue;
      stocked_[k] = own.stocking.number.at(row) * own.stocking.success.at(row);
    }
    for (int s = 0; s < species(); ++s) {
      find_reach(s);
      of(hatch_, s) = cycles[s].hatch().cwiseProduct(of(reached_, s));
    }
  }

  int species() const { return static_cast<int>(cycles_.size()); }
  int pools() const { return pools_; }
  int members() const { return members_; }
  bool crowded() const { return on_recruits_.sum() + on_survival_.sum() > 0; }
  bool stocked(int s) const {
    return stocked_.segment(first(s), pools_).sum() > 0;
  }
  bool mortal(int s) const {
    const VectorXd ones = VectorXd::Ones(pools_);
    const double years =
        cycles_[s].total(cycles_[s].lifetime(ones, ones), kAbundance).sum();
    return years > 0 && years < 1e9 * pools_;
  }
  bool weighs(int member) const { return on_survival_.col(member).sum() > 0; }
  int first(int s) const { return s * pools_; }
  VectorXd reached(int s) const { return reached_.segment(first(s), pools_); }

  // Every total (a row) of each member (a column), at the last point set.
  const MatrixXd& totals() const { return totals_; }
  VectorXd wild_recruits() const {
    return hatch_.cwiseProduct(totals_.row(kEggs).transpose())
        .cwiseProduct(hatched_);
  }

  // Sets a point, and returns the logarithms of the unknowns that follow.
  VectorXd follow(const VectorXd& point) {
    team_.checkpoint();
    spared_ = (-on_survival_ * point.tail(members_)).array().exp();
    totals_.resize(kTotals, members_);
    for (int s = 0; s < species(); ++s)
      totals_.middleCols(first(s), pools_) =
          settle(s, point.segment(first(s), pools_));
    hatched_ = on_recruits_ * totals_.row(kEggs).transpose();
    VectorXd logs(2 * members_);
    for (int k = 0; k < members_; ++k) {
      const double lost =
          life(k).saturates ? std::log1p(hatched_[k]) : hatched_[k];
      hatched_[k] = std::exp(-lost);
      logs[k] = std::log(hatch_[k] * totals_(kEggs, k)) - lost;
      if (stocked_[k] > 0) logs[k] = std::log(std::exp(logs[k]) + stocked_[k]);
      logs[members_ + k] = std::log(weighs(k) ? totals_(kBiomass, k) : 0);
    }
    return logs;
  }

  // At the last point set: the lifetime offspring of a rare recruit, counting
  // only the pools where `among` is 1.
  double gain(int s, const VectorXd& among) {
    return cycles_[s].r0(of(spared_, s), hatching(s).cwiseProduct(among));
  }

  // The Jacobian's leading eigenvalue, at the last point set.
  std::complex<double> leading(const VectorXd& point) {
    std::complex<double> best = 0;
    std::vector<int> present;
    Eigen::Index size = 0;
    for (int s = 0; s < species(); ++s) {
      if (point.segment(first(s), pools_).sum() > 0) {
        present.push_back(s);
        size += Eigen::Index{cycles_[s].size()} * pools_;
        continue;
      }
      const VectorXd spared = of(spared_, s).cwiseProduct(of(reached_, s));
      best = std::max(best.real(), cycles_[s].lambda(spared, hatching(s)));
    }
    if (present.empty()) return best;
    const auto value = leading_eigenvalue(
        size, [&](const VectorXd& x) { return disturb(present, x); });
    return std::abs(value) > std::abs(best) ? value : best;
  }

 private:
  // A species' last state, as most changes to a point leave it alone.
  struct Known {
    VectorXd spared, recruits;
    MatrixXd each, state, totals;
  };

  const Life& life(int member) const {
    return cycles_[member / pools_].life(member % pools_);
  }
  Eigen::VectorBlock<VectorXd> of(VectorXd& all, int s) const {
    return all.segment(first(s), pools_);
  }
  VectorXd hatching(int s) {
    return of(hatch_, s).cwiseProduct(of(hatched_, s));
  }

  // The pools that a species starts in, is stocked in, or can move to.
  void find_reach(int s) {
    const Cycle& cycle = cycles_[s];
    auto reached = of(reached_, s);
    reached =
        (cycle.each_pool(&Life::start_abundance) + of(stocked_, s)).cwiseSign();
    if (reached.sum() == 0) reached.setOnes();
    for (double before = 0; before < reached.sum();) {
      before = reached.sum();
      for (const Link& link : cycle.links()) {
        if (cycle.share(link) * reached[link.from] > 0) reached[link.to] = 1;
      }
    }
  }

  const MatrixXd& settle(int s, const VectorXd& recruits) {
    Known& known = known_[s];
    const bool alike =
        known.spared.size() > 0 && known.spared == of(spared_, s);
    if (alike && known.recruits == recruits) return known.totals;
    known.spared = of(spared_, s);
    known.recruits = recruits;
    if (pools_ > 1) {
      known.state = cycles_[s].lifetime(known.spared, recruits);
    } else {
      if (!alike)
        known.each = cycles_[s].lifetime(known.spared, VectorXd::Ones(1));
      known.state = known.each * recruits[0];
    }
    return known.totals = cycles_[s].totals(known.state);
  }

  // What a small change `x` to the states of the species present becomes.
  VectorXd disturb(const std::vector<int>& present, const VectorXd& x) {
    team_.checkpoint();
    VectorXd eggs = VectorXd::Zero(members_);
    VectorXd biomass = eggs;
    std::vector<MatrixXd> changes;
    const double* in = x.data();
    for (const int s : present) {
      const MatrixXd& change = changes.emplace_back(
          Eigen::Map<const MatrixXd>(in, cycles_[s].size(), pools_) *
          of(reached_, s).asDiagonal());
      in += change.size();
      of(eggs, s) = cycles_[s].total(change, kEggs);
      of(biomass, s) = cycles_[s].total(change, kBiomass);
    }
    VectorXd crowding = on_survival_ * biomass;
    VectorXd recruits = on_recruits_ * eggs;
    for (int k = 0; k < members_; ++k) {
      const double slope = life(k).saturates ? hatched_[k] : 1;
      recruits[k] = hatch_[k] * hatched_[k] *
                    (eggs[k] - totals_(kEggs, k) * slope * recruits[k]);
    }
    VectorXd next(x.size());
    double* out = next.data();
    for (std::size_t i = 0; i < present.size(); ++i) {
      const int s = present[i];
      const MatrixXd left =
          changes[i] - known_[s].state * of(crowding, s).asDiagonal();
      const MatrixXd moved =
          cycles_[s].advance(left * of(spared_, s).asDiagonal()) +
          cycles_[s].entering(of(recruits, s));
      out = std::copy_n(moved.data(), moved.size(), out);
    }
    return next;
  }

  const std::vector<Cycle>& cycles_;
  Team& team_;
  int pools_, members_;
  MatrixXd on_recruits_, on_survival_;  // of an egg, and of a kg
  VectorXd stocked_, hatch_, reached_;
  std::vector<Known> known_;
  VectorXd spared_, hatched_;  // the shares of survivors and recruits spared
  MatrixXd totals_;
};

}  // namespace riverpop

#endif  // RIVERPOP_CORE_BALANCE_H_
