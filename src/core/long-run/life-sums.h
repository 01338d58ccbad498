// What a species' years add up to: the sums over a life, and the growth rate.
#ifndef RIVERPOP_CORE_LONG_RUN_LIFE_SUMS_H_
#define RIVERPOP_CORE_LONG_RUN_LIFE_SUMS_H_

#include <optional>

#include "core/long-run/euler-lotka.h"
#include "core/long-run/linear-year.h"
#include "core/long-run/spectrum.h"

namespace riverpop {

class LifeSums : public LinearYear {
 public:
  using LinearYear::LinearYear;

  void load(int row, bool whole = false) {
    if (!load_row(row, whole)) return;
    ages_.reset();
    if (pools_ > 1 || whole) stays_.assign(pools_, Stay{});
  }

  // The states of `recruits` summed over their lives, if crowding spares these
  // shares each year. It is infinite if some never die.
  MatrixXd lifetime(const VectorXd& spared, const VectorXd& recruits) const {
    if (pools_ == 1) {
      return recruits[0] * (species_.mesh.shifts() ? sum_ages(spared[0], false)
                                                   : solve(spared[0]));
    }
    return later_lives(spared, entering(recruits), 1e-17);
  }

  // The same for any fish in several pools. Each pool's stay is summed exactly,
  // and those that leave wait their turn in the next, until under the share
  // `left` of them are waiting.
  MatrixXd later_lives(const VectorXd& spared, MatrixXd waiting,
                       double left) const {
    team_.checkpoint();
    MatrixXd sum = MatrixXd::Zero(size_, pools_);
    const double least = left * left * waiting.squaredNorm();
    for (int sweep = 1; waiting.colwise().squaredNorm().maxCoeff() > least;
         ++sweep) {
      if (sweep % 16 == 0) team_.checkpoint();
      if (sweep > 100000) return sum * kOverflow * kOverflow;
      for (int k = 0; k < pools_; ++k) {
        const int pool = sweep % 2 == 0 ? k : pools_ - 1 - k;
        if (!(waiting.col(pool).squaredNorm() > least)) continue;
        const VectorXd stayed = stay(pool, spared[pool], waiting.col(pool));
        const VectorXd movers = spared[pool] * grow(pool, stayed, mobile());
        sum.col(pool) += stayed;
        waiting.col(pool) = left_over(pool, spared[pool], stayed, movers);
        for (const Link& link : links()) {
          if (link.from == pool) waiting.col(link.to) += share(link) * movers;
        }
      }
    }
    return sum;
  }

  // In a lone pool. They are traced when first needed.
  const Ages& ages() const {
    if (ages_) return *ages_;
    ages_.emplace(follower_->trace(row_));
    uncrowded_ = sum_life(1);
    return *ages_;
  }

  // The totals of one recruit's life in a lone pool.
  Totals per_recruit(double spared) const {
    ages();
    return spared == 1 ? uncrowded_ : sum_life(spared);
  }
  Crowding crowding(double spared) const {
    if (spared < ages().reach) return ages_->crowding(spared);
    const Crowd sum = crowd_of(sum_life(spared));
    return {sum, 1e7 * (crowd_of(sum_life(spared * (1 - 1e-7))) - sum)};
  }

  bool mortal(const Eigen::Ref<const VectorXd>& spared) const {
    const double years =
        pools_ == 1
            ? per_recruit(spared[0])[kAbundance]
            : total(lifetime(spared, VectorXd::Ones(pools_)), kAbundance).sum();
    return years > 0 && years < 1e9 * pools_;
  }

  // Just under 1 / lambda, so that sums stay finite. With no growth at all, the
  // fish of a recruit's life stand in for the stable distribution.
  static double discount_of(double lambda) {
    return lambda > 1e-12 ? 1 / (lambda * (1 + 1e-13)) : 1;
  }

  // The stable distribution of one pool, to scale.
  VectorXd stable(double lambda) const {
    const double discount = discount_of(lambda);
    if (species_.mesh.shifts()) return sum_ages(discount, true);
    const VectorXd state = solve(discount);
    return total(state, kAbundance)[0] < 0 ? -state : state;
  }

  // Recruits in each pool (a row) from one recruit of each pool (a column).
  // `hatched` is zero for pools that are left out.
  MatrixXd next_generation(const VectorXd& spared,
                           const VectorXd& hatched) const {
    MatrixXd offspring = MatrixXd::Zero(pools_, pools_);
    for (int pool = 0; pool < pools_; ++pool) {
      if (hatched[pool] == 0 && species_.drift.empty()) continue;
      const MatrixXd state = lifetime(spared, VectorXd::Unit(pools_, pool));
      offspring.col(pool) =
          settled(total(state, kEggs).cwiseMax(0).cwiseProduct(hatched));
    }
    return offspring;
  }

  double r0(const VectorXd& spared, const VectorXd& hatched) const {
    const MatrixXd offspring = next_generation(spared, hatched);
    if (pools_ == 1 || !offspring.allFinite()) return offspring.sum();
    return std::abs(leading_eigenvalue(
        VectorXd::Ones(pools_),
        [&](const VectorXd& x) -> VectorXd { return offspring * x; }));
  }

  // Yearly growth, when crowding spares these shares and each egg hatches so.
  double lambda(const VectorXd& spared, const VectorXd& hatched) const {
    if (pools_ == 1 && species_.mesh.shifts()) {
      const VectorXd kept = totals_[0].col(kSurvivors) * spared[0];
      // The females alone breed, but the males may outlast them.
      return std::max(euler_lotka(hatched[0] * recruit_(0, 0), kept.data(),
                                  &totals_[0](0, kEggs), species_.mesh.each),
                      oldest_survival(spared));
    }
    // Rounding would give a size to the zero roots of ages that lay no eggs.
    if (species_.mesh.shifts() && r0(spared, hatched) == 0) {
      return oldest_survival(spared);
    }
    return std::abs(
        leading_eigenvalue(usual_sizes(), [&](const VectorXd& x) -> VectorXd {
          team_.checkpoint();
          const MatrixXd state = Square(x.data(), size_, pools_);
          const MatrixXd next =
              advance(state * spared.asDiagonal()) +
              entering(settled(total(state, kEggs).cwiseProduct(hatched)));
          return Values(next.data(), next.size());
        }));
  }

 protected:
  struct Stay {
    int row = -1;
    double spared = -1, leaving = 0, slack = 0;
    Eigen::PartialPivLU<MatrixXd> system;
  };

  // The summed states of fish that enter a pool, for as long as they stay. Run
  // `back`, it sums a worth of each state over those years.
  VectorXd stay(int pool, double spared, VectorXd fish,
                bool back = false) const {
    double leaving = 0;
    for (const Link& link : links())
      leaving += link.from == pool ? share(link) : 0;
    if (species_.mesh.shifts()) {
      for (int k = 0; k < size_; ++k) {
        const int age = back ? size_ - 1 - k : k;
        const int to = species_.mesh.older(age);
        const double moving = mobile() ? life(pool).mobility.at(row_)[to] : 1;
        const double kept =
            spared * totals_[pool](age, kSurvivors) * (1 - leaving * moving);
        if (to == age) {
          fish[age] /= 1 - kept;
        } else {
          fish[back ? age : to] += kept * fish[back ? to : age];
        }
      }
      return fish;
    }
    // A row's own system serves for shares near its own: see left_over().
    Stay& known = stays_[pool];
    const double slack = known.row == row_ ? known.slack : 0;
    if (std::abs(known.spared - spared) > slack || known.leaving != leaving) {
      const auto& moving = (mobile() ? reduced_.mobile : reduced_.step)[pool];
      MatrixXd system =
          spared * (leaving * Square(moving.data(), size_, size_) -
                    Square(reduced_.step[pool].data(), size_, size_));
      system.diagonal().array() += 1;
      const double best =
          Values(life(pool).survivors(row_, true), species_.mesh.bins)
              .maxCoeff();
      known = {row_, spared, leaving,
               0.05 * std::min(spared, 1 - spared * best),
               Eigen::PartialPivLU<MatrixXd>(system)};
    }
    known.row = row_;
    if (back) return known.system.transpose().solve(fish);
    return known.system.solve(fish);
  }

 private:
  // The highest of any class that keeps its own survivors.
  double oldest_survival(const VectorXd& spared) const {
    double most = 0;
    for (int age = 0; age < size_; ++age) {
      for (int pool = 0; species_.mesh.older(age) == age && pool < pools_;
           ++pool)
        most = std::max(most, spared[pool] * totals_[pool](age, kSurvivors));
    }
    return most;
  }

  // The fish that a stay has missed by being summed for another share spared.
  VectorXd left_over(int pool, double spared, const VectorXd& stayed,
                     const VectorXd& movers) const {
    const Stay& known = stays_[pool];
    if (known.row < 0 || known.spared == spared) return VectorXd::Zero(size_);
    const VectorXd all = mobile() ? spared * grow(pool, stayed, false) : movers;
    return (1 - known.spared / spared) * (all - known.leaving * movers);
  }

  Totals sum_life(double spared) const {
    if (spared < ages_->reach) return ages_->sum(spared).cwiseMax(0);
    return totals(lifetime(VectorXd::Constant(1, spared), VectorXd::Ones(1)));
  }

  // If only the shape is wanted, it is kept from overflowing.
  VectorXd sum_ages(double spared, bool shape) const {
    const double* kept = &totals_[0](0, kSurvivors);
    VectorXd sum = recruit_.col(0);
    for (int age = 0; age < size_; ++age) {
      if (shape && sum[age] > 1e100) sum *= 1e-100;
      if (species_.mesh.older(age) > age) {
        sum[age + 1] = sum[age] * kept[age] * spared;
      } else if (sum[age] > 0) {
        sum[age] /= 1 - kept[age] * spared;
      }
    }
    return sum;
  }

  // (I - spared * step)^-1 recruit. One pool's step has a single subdiagonal.
  VectorXd solve(double spared) const {
    // Columns are rotated from the last, each to clear the entry under the one
    // before, so that only one working column is ever held.
    const Square step(reduced_.step[0].data(), size_, size_);
    VectorXd x = recruit_.col(0);
    VectorXd column = -spared * step.col(size_ - 1);
    column[size_ - 1] += 1;
    VectorXd cosines(size_), sines(size_);
    for (int k = size_ - 1; k > 0; --k) {
      const double under = -spared * step(k, k - 1);
      const double pivot = std::sqrt(column[k] * column[k] + under * under);
      const double c = cosines[k] = column[k] / pivot;
      const double s = sines[k] = under / pivot;
      const double y = x[k] /= pivot;
      const double* before = step.col(k - 1).data();
      for (int i = 0; i < k; ++i) {
        const double entry = (i == k - 1 ? 1 : 0) - spared * before[i];
        x[i] -= y * (c * column[i] + s * entry);
        column[i] = c * entry - s * column[i];
      }
    }
    x[0] /= column[0];
    for (int k = 1; k < size_; ++k) {
      const double carried = x[k - 1];
      x[k - 1] = cosines[k] * carried + sines[k] * x[k];
      x[k] = cosines[k] * x[k] - sines[k] * carried;
    }
    return x;
  }

  mutable std::optional<Ages> ages_;
  mutable Totals uncrowded_ = Totals::Zero();
  mutable std::vector<Stay> stays_;  // the last solved in each pool
};

}  // namespace riverpop

#endif  // RIVERPOP_CORE_LONG_RUN_LIFE_SUMS_H_
