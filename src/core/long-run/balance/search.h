// The search for a fixed point that no absent species could invade.
#ifndef RIVERPOP_CORE_LONG_RUN_BALANCE_SEARCH_H_
#define RIVERPOP_CORE_LONG_RUN_BALANCE_SEARCH_H_

#include "core/long-run/balance/newton.h"

namespace riverpop {

enum class Outcome { kPoint, kNeutral, kUnlimited, kImmortal };

class Search {
 public:
  Search(Balance& balance, Newton& newton, Team& team)
      : balance_(balance),
        newton_(newton),
        team_(team),
        members_(balance.members()),
        pools_(balance.pools()),
        none_(VectorXd::Zero(Eigen::Index{2} * members_)),
        starts_(balance.species()) {}

  Outcome find(const Numbers& allowed, VectorXd& point) {
    viable_.clear();
    balance_.follow(none_);
    for (int s = 0; s < balance_.species(); ++s) {
      if (!balance_.mortal(s)) return Outcome::kImmortal;
      const double gain = balance_.gain(s, reached(s));
      const bool stocked = balance_.stocked(s);
      if (std::abs(gain - 1) < 1e-10 && !stocked && !balance_.crowded())
        return Outcome::kNeutral;
      if (allowed.at(s) != 0 && (stocked || gain > 1 + 1e-10))
        viable_.push_back(s);
    }
    for (const int s : viable_) find_start(s);
    const bool lone = pools_ == 1;
    // Most sets have no point. Giving up on them early finds the one that does
    // 1.7 times as fast for two species, and 2.2 times for five.
    const bool found =
        (lone && viable_.size() <= 10 && try_sets(point, true)) ||
        relax(point) || (lone && try_sets(point, false));
    // Stocked fish that replace themselves would pile up for ever.
    const auto piles_up = [&](int s) {
      return balance_.stocked(s) && !balance_.crowds_itself(s) &&
             balance_.gain(s, reached(s)) > 1 - 1e-10;
    };
    return found && std::none_of(viable_.begin(), viable_.end(), piles_up)
               ? Outcome::kPoint
               : Outcome::kUnlimited;
  }

 private:
  // A species' own point, roughly, and in one pool what it was found for.
  struct Start {
    VectorXd point;
    int shape = 0;
    std::array<double, 5> inputs{};
  };

  Eigen::VectorBlock<const VectorXd> reached(int s) const {
    return balance_.of(balance_.reached(), s);
  }

  // One species spread evenly at a size near its own balance. Without a limit
  // it is a thousand fish a pool.
  void find_start(int s) {
    Start& start = starts_[s];
    if (pools_ == 1) {
      const int shape = std::exchange(start.shape, balance_.sums(s).shape());
      const auto inputs = std::exchange(start.inputs, balance_.own_inputs(s));
      if (shape == start.shape && inputs == start.inputs) return;
    }
    double ends[2] = {-60, 100};
    if (grows(s, ends[1], start.point)) ends[0] = ends[1] = 7;
    do {
      const double middle = (ends[0] + ends[1]) / 2;
      ends[grows(s, middle, start.point) ? 0 : 1] = middle;
    } while (ends[1] - ends[0] > 0.05);
  }

  // Sets biomass first, and then the recruits that make it.
  bool grows(int s, double log_size, VectorXd& point) {
    const int first = balance_.first(s);
    const auto follows = [&](int from) {
      balance_.follow(point);
      double sum = 0;
      for (int k = from; k < from + pools_; ++k) sum += balance_.next(k);
      return sum;
    };
    point = none_;
    point.segment(first, pools_) = std::exp(log_size) * reached(s);
    for (int k = first; k < first + pools_; ++k)
      point[members_ + k] = balance_.weighs(k) ? point[k] : 0;
    const double biomass = point.tail(members_).sum();
    const double made = biomass > 0 ? follows(members_ + first) : 0;
    if (made > 0) point.head(members_) *= biomass / made;
    return follows(first) > point.head(members_).sum();
  }

  // Whether a species could grow in the pools where `point` lacks it.
  bool can_invade(int s, const VectorXd& point) {
    empty_ = reached(s) - balance_.of(point, s).cwiseSign();
    return empty_.sum() > 0 && ((pools_ == 1 && balance_.stocked(s)) ||
                                balance_.gain(s, empty_) > 1 + 1e-9);
  }

  bool is_open(const VectorXd& point) {
    return std::any_of(viable_.begin(), viable_.end(),
                       [&](int s) { return can_invade(s, point); });
  }

  // In one pool: sets of species from the largest down. Newton's method finds
  // unstable points too.
  bool try_sets(VectorXd& point, bool hasty) {
    for (int size = static_cast<int>(viable_.size()); size >= 0; --size) {
      chosen_.assign(viable_.size(), 0);
      std::fill_n(chosen_.begin(), size, 1);
      do {
        if (viable_.size() > 3) team_.checkpoint();
        if (solve_set(size, point, hasty)) return true;
      } while (std::prev_permutation(chosen_.begin(), chosen_.end()));
    }
    return false;
  }

  // Starts from all species common, then from each rare in turn, then all rare.
  // Runs leave a saddle for good, so it serves only if no start finds better.
  bool solve_set(int size, VectorXd& point, bool hasty) {
    saddle_.resize(0);
    for (int start = 0; start < (size > 1 ? size + 2 : 1); ++start) {
      point = none_;
      for (std::size_t i = 0, place = 1; i < viable_.size(); ++i) {
        if (chosen_[i] == 0) continue;
        const bool rare = start == static_cast<int>(place++) || start > size;
        const double common = start == 0 && size > 1 ? 0.5 : 1;
        point += starts_[viable_[i]].point * (rare ? 0.01 : common);
      }
      if (!newton_.refine(point, 0, hasty) || is_open(point)) continue;
      if (!newton_.found_saddle()) return true;
      if (saddle_.size() == 0) saddle_ = point;
    }
    if (saddle_.size() == 0) return false;
    point = saddle_;
    balance_.follow(point);
    return true;
  }

  // All species start together, and any that faded too soon are brought back.
  // This serves several pools or many species, whose sets are too many, and any
  // point that Newton's steps go round without finding.
  bool relax(VectorXd& point) {
    point = none_;
    for (const int s : viable_) point += starts_[s].point;
    for (int round = 0; round < 6; ++round) {
      if (!newton_.refine(point, 2)) return false;
      VectorXd added = none_;
      for (const int s : viable_) {
        if (!can_invade(s, point)) continue;
        added.segment(balance_.first(s), pools_) =
            balance_.of(starts_[s].point, s).cwiseProduct(empty_);
      }
      if (added.sum() == 0) return true;
      point += 0.01 * added;
    }
    return false;
  }

  Balance& balance_;
  Newton& newton_;
  Team& team_;
  int members_, pools_;
  VectorXd none_, empty_, saddle_;
  std::vector<Start> starts_;
  std::vector<int> viable_;
  std::vector<char> chosen_;
};

}  // namespace riverpop

#endif  // RIVERPOP_CORE_LONG_RUN_BALANCE_SEARCH_H_
