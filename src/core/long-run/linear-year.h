// One row of one species as linear algebra: the year of fish that nothing
// responds to, with all management long in force.
//
// A state is a matrix with a column for each pool. Its rows are ages, or for
// lengths the coordinates of a small basis.
#ifndef RIVERPOP_CORE_LONG_RUN_LINEAR_YEAR_H_
#define RIVERPOP_CORE_LONG_RUN_LINEAR_YEAR_H_

#include <stdexcept>

#include "core/base/engine.h"
#include "core/long-run/ages.h"

namespace riverpop {

class LinearYear {
 public:
  LinearYear(const Species& species, const Engine& engine, Team& team)
      : species_(species),
        team_(team),
        pools_(species.count_pools()),
        totals_(pools_),
        follower_(engine.follower(species, team)) {
    for (const MemberInputs& life : species.pools) {
      if (life.responds || !life.fisheries.each.empty())
        throw std::logic_error("This year responds to the stock.");
    }
  }

  int size() const { return size_; }
  int pools() const { return pools_; }
  int shape() const { return shape_; }
  const MemberInputs& life(int pool) const { return species_.pools[pool]; }
  VectorXd each_pool(Numbers MemberInputs::*input) const {
    VectorXd values(pools_);
    for (int pool = 0; pool < pools_; ++pool)
      values[pool] = (life(pool).*input).at(row_);
    return values;
  }
  // Recruits from one egg, when rare.
  VectorXd hatch() const {
    return each_pool(&MemberInputs::fertility)
        .cwiseProduct(each_pool(&MemberInputs::age0_survival));
  }
  double share(const Link& link) const {
    return link.share.at(row_) * (1 - link.blocked.at(row_));
  }
  const std::vector<Link>& links() const { return species_.links; }

  // Where the recruits that were bred in each pool settle.
  VectorXd settled(const VectorXd& bred) const {
    VectorXd recruits = bred;
    for (const Link& link : species_.drift) {
      recruits[link.from] -= share(link) * bred[link.from];
      recruits[link.to] += share(link) * bred[link.from];
    }
    return recruits;
  }

  MatrixXd entering(const VectorXd& recruits) const {
    return recruit_ * recruits.asDiagonal();
  }

  // One total in each pool. It is linear, so a disturbance may be negative.
  VectorXd total(const MatrixXd& state, int which) const {
    VectorXd values(pools_);
    for (int pool = 0; pool < pools_; ++pool)
      values[pool] = totals_[pool].col(which).dot(state.col(pool));
    return values;
  }
  Totals totals(const MatrixXd& state, int pool) const {
    return totals_[pool].transpose().lazyProduct(state.col(pool)).cwiseMax(0);
  }
  // Over the whole river.
  Totals totals(const MatrixXd& state) const {
    Totals sum = totals(state, 0);
    for (int pool = 1; pool < pools_; ++pool) sum += totals(state, pool);
    return sum;
  }
  VectorXd by_class(const VectorXd& state) const {
    if (species_.mesh.shifts()) return state;
    return (basis() * state).cwiseMax(0);
  }

  // The survivors of `state`, once they have grown and moved.
  MatrixXd advance(const MatrixXd& state) const {
    MatrixXd next(size_, pools_);
    for (int pool = 0; pool < pools_; ++pool)
      next.col(pool) = grow(pool, state.col(pool), false);
    if (links().empty()) return next;
    MatrixXd movers = next;
    for (int pool = 0; mobile() && pool < pools_; ++pool)
      movers.col(pool) = grow(pool, state.col(pool), true);
    for (const Link& link : links()) {
      next.col(link.from) -= share(link) * movers.col(link.from);
      next.col(link.to) += share(link) * movers.col(link.from);
    }
    return next;
  }

  // Of each entry of a state, roughly.
  VectorXd usual_sizes() const {
    VectorXd sizes = VectorXd::Ones(size_);
    for (int age = 0; species_.mesh.shifts() && age < size_; ++age) {
      double kept = 0;
      for (const MatrixXd& totals : totals_)
        kept = std::max(kept, totals(age, kSurvivors));
      if (species_.mesh.older(age) > age)
        sizes[age + 1] = std::max(sizes[age] * kept, 1e-8);
    }
    return sizes.replicate(pools_, 1);
  }

 protected:
  using Values = Eigen::Map<const VectorXd>;
  using Square = Eigen::Map<const MatrixXd>;

  // Returns whether the shape is a new one. Follower says what `whole` is.
  bool load_row(int row, bool whole) {
    row_ = row;
    if (shape_ == species_.shape.at(row)) return false;
    shape_ = species_.shape.at(row);
    size_ = species_.mesh.bins;
    if (!species_.mesh.shifts()) {
      reduced_ = follower_->reduce(row, whole);
      size_ = reduced_.size;
    }
    recruit_.resize(size_, pools_);
    for (int pool = 0; pool < pools_; ++pool) {
      const MemberInputs& life = species_.pools[pool];
      const auto measures = life.measures(row, true);
      put_coordinates({life.recruit.at(row)}, recruit_.col(pool));
      totals_[pool].resize(size_, kMeasures);
      for (int m = 0; m < kMeasures; ++m)
        put_coordinates(measures[m], totals_[pool].col(m));
    }
    return true;
  }

  VectorXd grow(int pool, const VectorXd& state, bool movers) const {
    if (!species_.mesh.shifts()) {
      const auto& matrix = (movers ? reduced_.mobile : reduced_.step)[pool];
      return Square(matrix.data(), size_, size_) * state;
    }
    VectorXd next = VectorXd::Zero(size_);
    for (int age = 0; age < size_; ++age)
      next[species_.mesh.older(age)] +=
          state[age] * totals_[pool](age, kSurvivors);
    if (!movers) return next;
    return next.cwiseProduct(Values(life(pool).mobility.at(row_), size_));
  }

  Square basis() const {
    return {reduced_.basis.data(), species_.mesh.bins, size_};
  }

  bool mobile() const { return life(0).mobility.data != nullptr; }

  const Species& species_;
  Team& team_;
  int pools_;
  int row_ = 0, size_ = 0;
  Reduced reduced_;
  MatrixXd recruit_;
  std::vector<MatrixXd> totals_;  // for each pool, a column for each total
  std::unique_ptr<Follower> follower_;

 private:
  void put_coordinates(const Factors& factors, Eigen::Ref<VectorXd> out) const {
    const int bins = species_.mesh.bins;
    if (factors[0] == nullptr) {
      out.setZero();
    } else if (species_.mesh.shifts()) {
      out = Values(factors[0], bins);
      if (factors[1] != nullptr)
        out.array() *= Values(factors[1], bins).array();
    } else {
      VectorXd full = Values(factors[0], bins);
      if (factors[1] != nullptr)
        full.array() *= Values(factors[1], bins).array();
      out.noalias() = basis().transpose() * full;
    }
  }

  int shape_ = 0;
};

}  // namespace riverpop

#endif  // RIVERPOP_CORE_LONG_RUN_LINEAR_YEAR_H_
