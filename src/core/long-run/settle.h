// A fixed point of the plain step, whatever its parts, and its stability.
//
// Half steps carry a mixture of all species towards a point, even one that
// whole years would cycle about. Newton's method then finishes, on differences
// of the step itself. So nothing here knows what a year does.
#ifndef RIVERPOP_CORE_LONG_RUN_SETTLE_H_
#define RIVERPOP_CORE_LONG_RUN_SETTLE_H_

#include <optional>

#include "core/base/engine.h"
#include "core/long-run/spectrum.h"

namespace riverpop {

class Settler {
 public:
  // `stability` says whether leading() will be asked of the points found.
  Settler(const Problem& problem, const Engine& engine, Team& team,
          bool stability)
      : problem_(problem),
        team_(team),
        step_(engine.step(problem, team)),
        stability_(stability) {
    for (const Species& species : problem.species) {
      for (const MemberInputs& life : species.pools) {
        members_.push_back({&life, size_, species.mesh.bins});
        size_ += species.mesh.bins;
      }
    }
  }

  // The point that the `allowed` species tend to from their unfished state. A
  // rule's quota is set anew every `period` years.
  std::optional<VectorXd> find(int row, const Numbers& allowed, int period,
                               bool fished) {
    row_ = row;
    period_ = period;
    known_ = {};
    VectorXd seeds = sow(allowed);
    year_ = -1;
    const auto unfished = fished ? fullest(seeds) : std::nullopt;
    year_ = 0;
    auto point = unfished ? settle(*unfished, 8) : fullest(seeds);
    // Just past the largest quota that lasts, a stock takes ages to fall.
    return point || !unfished ? point : from_depleted(*unfished);
  }

  // The point that a remnant of `point` tends to.
  std::optional<VectorXd> from_depleted(const VectorXd& point) {
    return settle(1e-6 * point, 32);
  }

  // The leading eigenvalue for one year. Absent species count, as rare.
  std::complex<double> leading(const VectorXd& point) {
    const std::complex<double> value =
        eigenvalue(point, period_, [](const Member& m) { return m.reached; });
    return std::pow(value, 1.0 / period_);
  }

  // Takes the step from `point`, so that its reports can be read.
  const Step& visit(const VectorXd& point) {
    step_->visit(row_, year_, point.data());
    return *step_;
  }

 private:
  static constexpr double kRare = 1e-40;
  // A point that takes Newton's method longer may need the better slopes.
  static constexpr int kQuickIterations = 6;

  struct Member {
    const MemberInputs* life;
    Eigen::Index first, size;
    bool allowed = false, reached = false;
    double most = 0;  // fish so far
  };

  // The last eigenvalue found, as that which judges a point is often also its
  // stability.
  struct Known {
    VectorXd point, sizes;
    int year = 0, years = 0;
    std::complex<double> value;
  };

  template <typename Vector>
  static auto of(Vector& fish, const Member& member) {
    return fish.segment(member.first, member.size);
  }
  Eigen::Map<const VectorXd> recruit(const Member& member) const {
    return {member.life->recruit.at(row_), member.size};
  }

  VectorXd next(const VectorXd& fish, int years = 1) {
    VectorXd out(size_);
    step_->apply(row_, year_, years, fish.data(), out.data());
    return out;
  }

  // A species starts in the pools where a run would, or else in all.
  VectorXd sow(const Numbers& allowed) {
    VectorXd fish = VectorXd::Zero(size_);
    auto member = members_.begin();
    for (std::size_t s = 0; s < problem_.species.size(); ++s) {
      const auto end = member + problem_.pools();
      const auto starts = [&](const Member& each) {
        const Stocking& stocking = each.life->stocking;
        return each.life->start_abundance.at(row_) > 0 ||
               (stocking.number.size > 0 && stocking.number.at(row_) > 0);
      };
      const bool nowhere = std::none_of(member, end, starts);
      for (; member != end; ++member) {
        member->allowed = allowed.at(static_cast<int>(s)) != 0;
        member->reached = nowhere || starts(*member) || !member->allowed;
        member->most = 0;
        if (!member->reached || !member->allowed) continue;
        member->most = std::max(member->life->start_abundance.at(row_), 1.0);
        of(fish, *member) = member->most * recruit(*member);
      }
    }
    return fish;
  }

  // A species that loses from an even start may hold on if it gets in first. So
  // each is given a head start in turn, and the point with most members is
  // kept.
  std::optional<VectorXd> fullest(const VectorXd& seeds) {
    const auto absent = [&](const std::optional<VectorXd>& point) {
      return std::count_if(
          members_.begin(), members_.end(), [&](const Member& m) {
            return !point ||
                   (m.reached && m.allowed && of(*point, m).sum() == 0);
          });
    };
    std::optional<VectorXd> best = settle(seeds, 32);
    const std::size_t pools = problem_.pools();
    for (std::size_t first = 0;
         first < members_.size() && members_.size() > pools; first += pools) {
      if (!best || absent(best) == 0) break;
      VectorXd alone = VectorXd::Zero(size_);
      for (std::size_t k = first; k < first + pools; ++k)
        of(alone, members_[k]) = of(seeds, members_[k]);
      flow(alone, 256);
      if (const auto other = settle(alone, 32); absent(other) < absent(best))
        best = other;
    }
    return best;
  }

  // Runs leave a saddle for good, so one serves only if nothing else is found.
  std::optional<VectorXd> settle(VectorXd fish, int steps) {
    std::optional<VectorXd> saddle;
    for (; steps <= 4096; steps *= 2) {
      for (const Member& member : members_) {
        const double lacking = 1e-7 * member.most - of(fish, member).sum();
        if (lacking > 0) of(fish, member) += lacking * recruit(member);
      }
      VectorXd point = flow(fish, steps);
      if (!(fish.sum() < 1e100)) break;
      if ((steps < 256 && is_growing(point, fish)) || !refine(point)) continue;
      const auto absent = [&](const Member& m) {
        return m.reached && m.allowed && of(point, m).sum() == 0;
      };
      if (std::abs(eigenvalue(point, 1, absent)) > 1 + 1e-9) continue;
      if (!is_saddle(point)) return point;
      if (!saddle) saddle = point;
    }
    return saddle;
  }

  // A rough eigenvalue clears most points, but is work wasted where the exact
  // one will be wanted anyway.
  bool is_saddle(const VectorXd& point) {
    if (point.sum() == 0) return false;
    if (!stability_ || year_ < 0) {
      const VectorXd sizes = scale(point);
      const std::complex<double> rough = leading_eigenvalue(
          sizes.cwiseSign(), rough_slopes(point, sizes), 1e-4);
      if (std::abs(rough) < 0.97) return false;
    }
    const std::complex<double> value = eigenvalue(
        point, 1, [&](const Member& m) { return of(point, m).sum() > 0; });
    return value.imag() == 0 && !(value.real() < 1 + 1e-6);
  }

  // Returns the mean of the second half. A long flow has failed before, so it
  // ends in shorter steps, which calm a wilder cycle.
  VectorXd flow(VectorXd& fish, int steps) {
    VectorXd sum = VectorXd::Zero(size_);
    for (int step = 0; step < steps && fish.sum() < 1e100; ++step) {
      fish +=
          (next(fish) - fish) * (steps > 256 && 4 * step > steps ? 0.1 : 0.5);
      if (2 * step >= steps) sum += fish;
    }
    for (Member& member : members_) {
      member.most = std::max(member.most, of(fish, member).sum());
      member.reached = member.reached || member.most > 0;
    }
    return sum * (2.0 / steps);
  }

  // Newton's method would take such a species down to zero.
  bool is_growing(const VectorXd& mean, const VectorXd& last) const {
    return std::any_of(members_.begin(), members_.end(), [&](const Member& m) {
      return of(last, m).sum() > 1.2 * of(mean, m).sum();
    });
  }

  bool refine(VectorXd& point) {
    double least = std::numeric_limits<double>::infinity();
    for (int iteration = 0, idle = 0; iteration < 80; ++iteration) {
      team_.checkpoint();
      VectorXd after = next(point);
      double relative = 0, absolute = 0;
      for (const Member& member : members_) {
        const double fish = of(after, member).sum() + of(point, member).sum();
        const double gap = (of(after, member) - of(point, member)).lpNorm<1>();
        if (fish == 0) continue;
        relative = std::max(relative, gap / fish);
        absolute += gap / member.most;
      }
      idle = absolute < 0.9 * least ? 0 : idle + 1;
      least = std::min(least, absolute);
      if (relative < 2e-15 || idle > (relative < 1e-12 ? 0 : 4))
        return relative < 1e-10;
      const VectorXd sizes = scale(point.cwiseMax(after));
      const VectorXd gap =
          (sizes.array() > 0).select((after - point).cwiseQuotient(sizes), 0);
      const VectorXd inside = point.cwiseMax(1e-3 * sizes);
      const LinearMap map = iteration < kQuickIterations
                                ? rough_slopes(inside, sizes)
                                : slopes(inside, sizes, 1);
      const VectorXd step = Arnoldi(gap, map, 1e-8).solve(gap.norm(), 1e-5);
      if (!step.allFinite()) return false;
      take(step.cwiseProduct(sizes), after, point);
    }
    return false;
  }

  // No member's step goes too far, and one that fades away is left out.
  void take(const VectorXd& step, const VectorXd& after,
            VectorXd& point) const {
    for (const Member& member : members_) {
      auto fish = of(point, member);
      const double change = of(step, member).sum() / fish.sum();
      if (fish.sum() == 0) {
        fish = of(after, member);
        continue;
      }
      const double part =
          change == 0 ? 1 : std::clamp(change, -0.99, 3.0) / change;
      fish = (fish + part * of(step, member)).cwiseMax(0);
      if (fish.sum() < 1e-13 * member.most) fish.setZero();
    }
  }

  // The usual size of each entry.
  VectorXd scale(VectorXd fish) const {
    for (const Member& member : members_)
      of(fish, member).array() += 1e-8 * of(fish, member).sum();
    return fish;
  }

  // What the step does to a disturbance, with both measured in `sizes`. Entries
  // of size zero are left out.
  LinearMap slopes(VectorXd point, VectorXd sizes, int years) {
    return [this, point = std::move(point), sizes = std::move(sizes),
            years](const VectorXd& x) -> VectorXd {
      const double h = 1e-5 / std::max(x.lpNorm<Eigen::Infinity>(), 1e-200);
      const VectorXd nudge = h * x.cwiseProduct(sizes);
      const VectorXd change =
          next(point + nudge, years) - next(point - nudge, years);
      return (sizes.array() > 0).select(change.cwiseQuotient(2 * h * sizes), 0);
    };
  }

  // The same for one year, from one side: half the steps, and about 7 digits.
  LinearMap rough_slopes(const VectorXd& point, const VectorXd& sizes) {
    return [this, point, sizes,
            after = next(point)](const VectorXd& x) -> VectorXd {
      const double h = 1e-7 / std::max(x.lpNorm<Eigen::Infinity>(), 1e-200);
      const VectorXd change = next(point + h * x.cwiseProduct(sizes)) - after;
      return (sizes.array() > 0).select(change.cwiseQuotient(h * sizes), 0);
    };
  }

  // Of the members that `counts`. An absent one is made too rare to matter.
  std::complex<double> eigenvalue(
      VectorXd point, int years,
      const std::function<bool(const Member&)>& counts) {
    VectorXd sizes = scale(point);
    for (const Member& member : members_) {
      if (!counts(member)) {
        of(sizes, member).setZero();
      } else if (of(point, member).sum() == 0) {
        of(sizes, member) = of(point, member).setConstant(kRare);
      }
    }
    if (sizes.sum() == 0) return 0;
    if (years != known_.years || year_ != known_.year ||
        point != known_.point || sizes != known_.sizes) {
      known_ = {point, sizes, year_, years,
                leading_eigenvalue(sizes.cwiseSign(),
                                   slopes(point, sizes, years), 1e-8)};
    }
    return known_.value;
  }

  const Problem& problem_;
  Team& team_;
  std::unique_ptr<Step> step_;
  bool stability_;
  std::vector<Member> members_;
  Known known_;
  Eigen::Index size_ = 0;
  int row_ = 0, year_ = 0, period_ = 1;
};

}  // namespace riverpop

#endif  // RIVERPOP_CORE_LONG_RUN_SETTLE_H_
