// The equations of a fixed point, for years in which crowding only thins.
//
// The unknowns are each member's yearly recruits, and then its biomass. Biomass
// sets crowding, and so the fish that those recruits leave, and so the recruits
// and biomass that follow. At a fixed point these are the same again.
#ifndef RIVERPOP_CORE_LONG_RUN_BALANCE_BALANCE_H_
#define RIVERPOP_CORE_LONG_RUN_BALANCE_BALANCE_H_

#include <utility>

#include "core/long-run/life-sums.h"

namespace riverpop {

class Balance {
 public:
  Balance(const std::vector<LifeSums>& sums, int pools)
      : sums_(sums),
        pools_(pools),
        species_(static_cast<int>(sums.size())),
        members_(species_ * pools),
        on_recruits_(members_, species_),
        on_survival_(members_, species_),
        stocked_(members_),
        hatch_(members_),
        reached_(members_),
        weighs_(members_),
        recruits_(members_),
        spared_(members_),
        pressure_(members_),
        crowd_(members_),
        change_(members_),
        answers_(members_, species_ + 1),
        known_(sums.size()) {}

  // Takes on the row that the sums have loaded.
  void load(int row) {
    row_ = row;
    weighs_.setZero();
    for (int k = 0; k < members_; ++k) {
      const MemberInputs& own = life(k);
      for (int s = 0; s < species_; ++s) {
        on_recruits_(k, s) = own.on_recruits[s].at(row) *
                             life(beside(k, s)).fertility.at(row) / 1000;
        on_survival_(k, s) = own.on_survival[s].at(row);
        if (on_survival_(k, s) > 0) weighs_[beside(k, s)] = 1;
      }
      const Stocking& stocking = own.stocking;
      stocked_[k] = stocking.rule == Stocking::Rule::kNone
                        ? 0
                        : stocking.number.at(row) * stocking.success.at(row);
      hatch_[k] = own.fertility.at(row) * own.age0_survival.at(row);
    }
    for (int s = 0; s < species_; ++s) {
      find_reach(s);
      const int shape = std::exchange(known_[s].shape, sums_[s].shape());
      if (pools_ > 1 || shape != known_[s].shape)
        known_[s].spared.setConstant(pools_, -1);
    }
    hatch_.array() *= reached_.array();
  }

  int species() const { return species_; }
  int pools() const { return pools_; }
  int members() const { return members_; }
  int first(int s) const { return s * pools_; }
  // The member of species `s` in the same pool as member `k`.
  int beside(int k, int s) const { return first(s) + pool_of(k); }
  const LifeSums& sums(int s) const { return sums_[s]; }
  Eigen::VectorBlock<const VectorXd> of(const VectorXd& all, int s) const {
    return all.segment(first(s), pools_);
  }

  bool crowded() const { return on_recruits_.sum() + on_survival_.sum() > 0; }
  bool crowds_itself(int s) const {
    return (on_recruits_ + on_survival_)
               .col(s)
               .segment(first(s), pools_)
               .sum() > 0;
  }
  bool stocked(int s) const { return of(stocked_, s).sum() > 0; }
  bool weighs(int member) const { return weighs_[member] > 0; }
  const VectorXd& reached() const { return reached_; }
  // The yearly deaths of member `k` that a kg of species `s` beside it adds.
  double on_survival(int k, int s) const { return on_survival_(k, s); }

  // All but its sums that decides the point of a lone species in one pool.
  std::array<double, 5> own_inputs(int s) const {
    return {hatch_[s], stocked_[s], on_recruits_(s, s), on_survival_(s, s),
            weighs_[s]};
  }

  // Sets a point. All that follows describes the last one set.
  void follow(const VectorXd& point) {
    for (int k = 0; k < members_; ++k) {
      recruits_[k] = point[k];
      double deaths = 0;
      for (int s = 0; s < species_; ++s)
        deaths += on_survival_(k, s) * point[members_ + beside(k, s)];
      spared_[k] = deaths == 0 ? 1 : std::exp(-deaths);
    }
    for (int s = 0; s < species_; ++s) settle(s);
    for (int k = 0; k < members_; ++k) {
      pressure_[k] = 0;
      for (int s = 0; s < species_; ++s)
        pressure_[k] += on_recruits_(k, s) * eggs(beside(k, s));
    }
  }

  std::array<double, kReports> reports(int k) const {
    const int s = species_of(k);
    Totals out = Totals::Zero();
    if (pools_ > 1) {
      out = sums_[s].totals(known_[s].state, pool_of(k));
    } else if (recruits_[s] > 0) {
      out = sums_[s].per_recruit(spared_[s]) * recruits_[s];
    }
    std::array<double, kReports> all{};
    std::copy_n(out.data(), kMeasures, all.data());
    all[kRecruits] = wild_recruits(k);
    all[kStocked] = recruits_[k] > 0 ? stocked_[k] : 0;
    if (life(k).stocking.cost.size > 0)
      all[kCost] = life(k).stocking.cost.at(row_);
    return all;
  }
  VectorXd fish(int k) const {
    return sums_[species_of(k)].by_class(state(species_of(k)).col(pool_of(k)));
  }
  double eggs(int k) const { return crowd_[k][0]; }
  const VectorXd& recruits() const { return recruits_; }
  const VectorXd& spared() const { return spared_; }
  // The recruits from one of a member's eggs.
  double hatching(int k) const {
    return hatch_[k] * (life(k).saturates ? 1 / (1 + pressure_[k])
                                          : std::exp(-pressure_[k]));
  }
  VectorXd hatching_of(int s) const {
    return VectorXd::NullaryExpr(pools_, [&](Eigen::Index pool) {
      return hatching(first(s) + static_cast<int>(pool));
    });
  }
  double wild_recruits(int k) const { return hatching(k) * eggs(k); }
  // The share of those that one more egg of species `s` beside it would cost.
  double on_recruits(int k, int s) const {
    return on_recruits_(k, s) / (life(k).saturates ? 1 + pressure_[k] : 1);
  }
  MatrixXd state(int s) const {
    if (pools_ > 1) return known_[s].state;
    return sums_[s].lifetime(of(spared_, s), of(recruits_, s));
  }

  // The value of an unknown that follows.
  double next(int unknown) const {
    if (unknown < members_) return wild_recruits(unknown) + stocked_[unknown];
    return weighs_[unknown - members_] * crowd_[unknown - members_][1];
  }

  // The logarithm of that, over its `value` now.
  double error(int unknown, double value) const {
    const int k = unknown;
    if (k >= members_ || stocked_[k] > 0 || life(k).saturates)
      return std::log(next(unknown) / value);
    return std::log(hatch_[k] * eggs(k) / value) - pressure_[k];
  }

  // The slopes of the `active` unknowns' errors, on their logarithms.
  void find_slopes(const VectorXd& point, const std::vector<int>& active,
                   MatrixXd& slopes) {
    const auto size = static_cast<int>(active.size());
    slopes.resize(size, size);
    for (const int unknown : active) {
      if (unknown < members_) find_answers(unknown);
    }
    for (int j = 0; j < size; ++j) {
      find_change(active[j], point[active[j]]);
      for (int i = 0; i < size; ++i) slopes(i, j) = relative_change(active[i]);
      slopes(j, j) -= 1;
    }
  }

  bool mortal(int s) const { return sums_[s].mortal(of(spared_, s)); }

  // The lifetime offspring of a rare recruit, counting only the pools where
  // `among` is 1.
  double gain(int s, const Eigen::Ref<const VectorXd>& among) {
    if (pools_ == 1) return among[0] * hatching(s) * each(s).sum[0];
    return sums_[s].r0(of(spared_, s), hatching_of(s).cwiseProduct(among));
  }

 private:
  // A species' last state, as most changes to a point leave it alone.
  struct Known {
    int shape = 0;
    VectorXd spared, recruits;
    MatrixXd state;  // in several pools
    Crowding each;   // in one
  };

  int pool_of(int k) const { return pools_ == 1 ? 0 : k % pools_; }
  int species_of(int k) const { return pools_ == 1 ? k : k / pools_; }
  const MemberInputs& life(int k) const {
    return sums_[species_of(k)].life(pool_of(k));
  }

  // The pools that a species starts in, is stocked in, or can move to.
  void find_reach(int s) {
    const LifeSums& sums = sums_[s];
    auto reached = reached_.segment(first(s), pools_);
    reached.setOnes();
    if (pools_ == 1) return;
    const VectorXd starts =
        sums.each_pool(&MemberInputs::start_abundance) + of(stocked_, s);
    if (starts.sum() > 0) reached = starts.cwiseSign();
    for (double before = 0; before < reached.sum();) {
      before = reached.sum();
      for (const Link& link : sums.links()) {
        if (sums.share(link) * reached[link.from] > 0) reached[link.to] = 1;
      }
    }
  }

  const Crowding& each(int s) {
    Known& known = known_[s];
    if (known.spared[0] != spared_[s])
      known.each = sums_[s].crowding(spared_[s]);
    known.spared[0] = spared_[s];
    return known.each;
  }

  void settle(int s) {
    if (pools_ == 1) {
      crowd_[s].setZero();
      if (recruits_[s] > 0) crowd_[s] = each(s).sum * recruits_[s];
      return;
    }
    Known& known = known_[s];
    if (known.spared == of(spared_, s) && known.recruits == of(recruits_, s))
      return;
    known.spared = of(spared_, s);
    known.recruits = of(recruits_, s);
    known.state = sums_[s].lifetime(known.spared, known.recruits);
    put_crowds(s, known.state, crowd_);
    for (int k = first(s); k < first(s + 1); ++k) crowd_[k] = crowd_[k].max(0);
  }

  void put_crowds(int s, const MatrixXd& state, std::vector<Crowd>& out) const {
    const VectorXd eggs = sums_[s].total(state, kEggs);
    const VectorXd biomass = sums_[s].total(state, kBiomass);
    for (int pool = 0; pool < pools_; ++pool)
      out[first(s) + pool] = {eggs[pool], biomass[pool]};
  }

  // How all eggs and biomass change with the logarithm of one unknown.
  void find_change(int unknown, double value) {
    for (Crowd& change : change_) change.setZero();
    if (unknown < members_) return add_change(unknown, value, 0);
    const int k = unknown - members_;
    for (int s = 0; s < species_; ++s) {
      const double deaths = on_survival_(beside(k, s), species_of(k)) * value;
      if (deaths > 0) add_change(beside(k, s), 0, deaths);
    }
  }

  // The same for more `recruits` of one member, or more yearly `deaths`.
  void add_change(int k, double recruits, double deaths) {
    const int s = species_of(k);
    if (pools_ == 1) {
      const Crowding& one = each(s);
      change_[k] = one.sum * recruits + one.slope * (deaths * recruits_[s]);
      return;
    }
    const LifeSums& sums = sums_[s];
    const VectorXd here = VectorXd::Unit(pools_, pool_of(k));
    const MatrixXd entering =
        deaths == 0 ? sums.entering(here * recruits)
                    : sums.advance(known_[s].state *
                                   (here * -deaths * spared_[k]).asDiagonal());
    put_crowds(s, sums.later_lives(of(spared_, s), entering, 1e-7), change_);
  }

  // How the logarithm of a member's next recruits answers to each species'
  // eggs through crowding, and last to its own eggs directly.
  void find_answers(int k) {
    const double wild = stocked_[k] == 0 ? 1 : wild_recruits(k) / next(k);
    for (int s = 0; s < species_; ++s)
      answers_(k, s) = -wild * on_recruits(k, s);
    answers_(k, species_) =
        stocked_[k] == 0 ? 1 / eggs(k) : hatching(k) / next(k);
  }

  // What the change does to the logarithm of the value that follows.
  double relative_change(int k) const {
    if (k >= members_)
      return change_[k - members_][1] / crowd_[k - members_][1];
    double sum = answers_(k, species_) * change_[k][0];
    for (int s = 0; s < species_; ++s)
      sum += answers_(k, s) * change_[beside(k, s)][0];
    return sum;
  }

  const std::vector<LifeSums>& sums_;
  int pools_, species_, members_, row_ = 0;
  MatrixXd on_recruits_, on_survival_;  // of an egg, and a kg, of each species
  VectorXd stocked_, hatch_, reached_, weighs_;
  VectorXd recruits_, spared_, pressure_;
  std::vector<Crowd> crowd_, change_;
  MatrixXd answers_;
  std::vector<Known> known_;
};

}  // namespace riverpop

#endif  // RIVERPOP_CORE_LONG_RUN_BALANCE_BALANCE_H_
