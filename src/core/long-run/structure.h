// The stable distribution and reproductive value of every class and pool.
//
// Discounted by the growth rate, each pool's stay is summed exactly. What is
// left to find is the flow between stays, by birth and by moving.
#ifndef RIVERPOP_CORE_LONG_RUN_STRUCTURE_H_
#define RIVERPOP_CORE_LONG_RUN_STRUCTURE_H_

#include "core/long-run/life-sums.h"

namespace riverpop {

class Structure : private LifeSums {
 public:
  Structure(const Species& species, double lambda, const Engine& engine,
            Team& team)
      : LifeSums(species, engine, team), discount_(discount_of(lambda)) {
    load(0, true);
  }

  // [class, pool], to any scale.
  MatrixXd fish() const {
    MatrixXd state = steady(recruit_, false);
    if (total(state, kAbundance).sum() < 0) state = -state;
    return expanded(state).cwiseMax(0);
  }

  // On one scale: the `worth` of a recruit bred in each pool, and what is left
  // of a fish's once it has spawned, [class, pool].
  MatrixXd later_value(VectorXd& worth) const {
    MatrixXd value = steady(births(VectorXd::Ones(pools_)), true);
    if (bred(value).sum() < 0) value = -value;
    worth = bred(value).cwiseMax(0);
    const MatrixXd full = expanded(value);
    MatrixXd later = full;
    const int bins = species_.mesh.bins;
    for (const Link& link : links()) {
      VectorXd gain = share(link) * (full.col(link.to) - full.col(link.from));
      if (mobile())
        gain.array() *= Values(life(link.from).mobility.at(0), bins).array();
      later.col(link.from) += gain;
    }
    for (int pool = 0; pool < pools_; ++pool)
      later.col(pool) = before_year(pool, later.col(pool));
    return later.cwiseMax(0);
  }

 private:
  MatrixXd expanded(const MatrixXd& state) const {
    return species_.mesh.shifts() ? state : MatrixXd(basis() * state);
  }

  // By class: a fish's worth, from that of the class that it grows to.
  VectorXd before_year(int pool, const VectorXd& value) const {
    VectorXd out(value.size());
    follower_->before_year(0, pool, value.data(), out.data());
    return out;
  }

  VectorXd bred(const MatrixXd& value) const {
    const VectorXd settling = recruit_.cwiseProduct(value).colwise().sum();
    VectorXd worth = settling;
    for (const Link& link : species_.drift)
      worth[link.from] +=
          share(link) * (settling[link.to] - settling[link.from]);
    return worth;
  }

  MatrixXd births(const VectorXd& worth) const {
    const VectorXd per_egg = worth.cwiseProduct(hatch());
    MatrixXd value(size_, pools_);
    for (int pool = 0; pool < pools_; ++pool)
      value.col(pool) = per_egg[pool] * totals_[pool].col(kEggs);
    return value;
  }

  // The fish that `state` starts on a stay; or run `back`, the worth of that.
  MatrixXd flow(const MatrixXd& state, bool back) const {
    MatrixXd next =
        back ? births(bred(state))
             : entering(settled(total(state, kEggs).cwiseProduct(hatch())));
    for (const Link& link : links()) {
      const int from = link.from;
      next.col(back ? from : link.to) +=
          share(link) * (back ? before_move(from, state.col(link.to))
                              : grow(from, state.col(from), mobile()));
    }
    return next;
  }

  VectorXd before_move(int pool, VectorXd value) const {
    if (!species_.mesh.shifts()) {
      const auto& matrix = (mobile() ? reduced_.mobile : reduced_.step)[pool];
      return Square(matrix.data(), size_, size_).transpose() * value;
    }
    if (mobile())
      value.array() *= Values(life(pool).mobility.at(0), size_).array();
    return before_year(pool, value);
  }

  MatrixXd steady(const MatrixXd& start, bool back) const {
    const auto stays = [&](MatrixXd state) -> VectorXd {
      team_.checkpoint();
      for (int pool = 0; pool < pools_; ++pool)
        state.col(pool) = stay(pool, discount_, state.col(pool), back);
      return discount_ * Values(state.data(), state.size());
    };
    const VectorXd found =
        steady_direction(stays(start), [&](const VectorXd& x) {
          return stays(flow(Square(x.data(), size_, pools_), back));
        });
    return Square(found.data(), size_, pools_);
  }

  double discount_;
};

}  // namespace riverpop

#endif  // RIVERPOP_CORE_LONG_RUN_STRUCTURE_H_
