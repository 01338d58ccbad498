// Newton's method for a fixed point, on the unknowns that are above zero. On
// success the balance is left at the point found.
#ifndef RIVERPOP_CORE_LONG_RUN_BALANCE_NEWTON_H_
#define RIVERPOP_CORE_LONG_RUN_BALANCE_NEWTON_H_

#include <utility>

#include "core/long-run/balance/balance.h"

namespace riverpop {

class Newton {
 public:
  explicit Newton(Balance& balance) : balance_(balance) {}

  // The equations are nearly linear in the unknowns themselves, so steps are
  // taken in those, and cut short before they reach zero. With `damping`, early
  // steps follow the flow towards a point, and an unknown may fade away or come
  // back. If `hasty`, it gives up at the first signs that there is no point.
  bool refine(VectorXd& point, double damping, bool hasty = false) {
    const bool flowing = damping > 0;
    const double least = 1e-13 * point.maxCoeff();
    start_ = point;
    aims_.setZero(point.size());
    visited_.clear();
    saddle_ = false;
    double before = 0;
    for (int iteration = 0; iteration < (flowing ? 300 : 80); ++iteration) {
      balance_.follow(point);
      if (flowing && prune(point, least)) continue;
      const bool changed = find_active(point);
      const double size = find_errors(point);
      if (!std::isfinite(size)) return false;
      if (size < (iteration > 60 ? 1e-10 : 1e-13)) return true;
      // In several pools slopes cost a solve for each unknown, and are reused
      // while they help.
      if (balance_.pools() == 1 || iteration % 4 == 0 || changed ||
          size > before)
        balance_.find_slopes(point, active_, slopes_);
      before = size;
      const double length = find_step(damping);
      if (!std::isfinite(length)) return false;
      if (length < 1e-12 && size < 1e-9) return true;
      if (hasty &&
          (aims_below_zero(point) || (length > 0.5 && is_circling(point))))
        return false;
      if (!take_step(point, flowing)) return false;
      // Never so little that a falling species' own growth is outweighed.
      damping = size < 0.1 ? damping * 0.3
                           : std::max(damping * 0.7, flowing ? 0.2 : 0);
    }
    return false;
  }

  // Whether some disturbance to that point grows without swinging, as the sign
  // of the last step's determinant shows.
  bool found_saddle() const { return saddle_; }

  // The slopes of the equations at the point found, by column.
  std::vector<double> slopes_at(const VectorXd& point) {
    find_active(point);
    balance_.find_slopes(point, active_, slopes_);
    return {slopes_.data(), slopes_.data() + slopes_.size()};
  }

  // A few steps on the slopes of a very near point, which saves finding any.
  // That halves the work of sensitivities in 30 pools.
  bool adjust(VectorXd& point, const Numbers& slopes) {
    find_active(point);
    const auto size = static_cast<Eigen::Index>(active_.size());
    if (size == 0 || slopes.size != active_.size() * active_.size())
      return false;
    slopes_ = Eigen::Map<const MatrixXd>(slopes.data, size, size);
    VectorXd moved = point;
    balance_.follow(moved);
    for (int iteration = 0; iteration < 8; ++iteration) {
      find_errors(moved);
      const double length = find_step(0);
      if (!(length < 0.1)) return false;
      for (int i = 0; i < size; ++i) moved[active_[i]] *= 1 + step_[i];
      balance_.follow(moved);
      if (length > 1e-12) continue;
      point = moved;
      return true;
    }
    return false;
  }

 private:
  // Returns whether they differ from before.
  bool find_active(const VectorXd& point) {
    active_.swap(before_);
    active_.clear();
    for (int k = 0; k < point.size(); ++k) {
      if (point[k] > 0) active_.push_back(k);
    }
    return active_ != before_;
  }

  // Not finite if any value is not.
  static double largest(const VectorXd& values) {
    double most = 0;
    for (Eigen::Index i = 0; i < values.size(); ++i) {
      if (std::isnan(values[i])) return values[i];
      most = std::max(most, std::abs(values[i]));
    }
    return most;
  }

  double find_errors(const VectorXd& point) {
    errors_.resize(static_cast<Eigen::Index>(active_.size()));
    for (int i = 0; i < errors_.size(); ++i)
      errors_[i] = balance_.error(active_[i], point[active_[i]]);
    return largest(errors_);
  }

  // Relative steps, by Gaussian elimination. Most systems have two or three
  // rows, which Eigen would take several times as long over.
  double find_step(double damping) {
    const Eigen::Index size = errors_.size();
    system_.resize(size, size + 1);
    for (Eigen::Index i = 0; i < size; ++i) {
      for (Eigen::Index j = 0; j < size; ++j) system_(i, j) = -slopes_(i, j);
      system_(i, i) += damping;
      system_(i, size) = errors_[i];
    }
    saddle_ = false;
    for (Eigen::Index k = 0; k < size; ++k) eliminate(k);
    step_.resize(size);
    for (Eigen::Index i = size - 1; i >= 0; --i) {
      double rest = system_(i, size);
      for (Eigen::Index j = i + 1; j < size; ++j)
        rest -= system_(i, j) * step_[j];
      step_[i] = rest * system_(i, i);
    }
    return largest(step_);
  }

  // Clears column `k` under its pivot, and leaves the pivot's reciprocal.
  void eliminate(Eigen::Index k) {
    Eigen::Index pivot = k;
    for (Eigen::Index i = k + 1; i < system_.rows(); ++i) {
      if (std::abs(system_(i, k)) > std::abs(system_(pivot, k))) pivot = i;
    }
    if (pivot != k) system_.row(k).swap(system_.row(pivot));
    if ((pivot != k) != (system_(k, k) < 0)) saddle_ = !saddle_;
    system_(k, k) = 1 / system_(k, k);
    for (Eigen::Index i = k + 1; i < system_.rows(); ++i) {
      const double times = system_(i, k) * system_(k, k);
      for (Eigen::Index j = k + 1; times != 0 && j < system_.cols(); ++j)
        system_(i, j) -= times * system_(k, j);
    }
  }

  // Whether an unknown has aimed twice at about the same value below zero,
  // while the others have come to rest.
  bool aims_below_zero(const VectorXd& point) {
    bool again = false;
    bool resting = true;
    for (int i = 0; i < step_.size(); ++i) {
      const double aim = point[active_[i]] * (1 + step_[i]);
      const double before = std::exchange(aims_[active_[i]], aim);
      again = again || std::abs(aim - before) < -0.1 * aim;
      resting = resting && (aim < 0 || std::abs(step_[i]) < 0.05);
    }
    return again && resting;
  }

  // Whether long steps have come back to where they were.
  bool is_circling(const VectorXd& point) {
    const auto alike = [](double a, double b) {
      return std::abs(a - b) <= 0.01 * a;
    };
    for (auto old = visited_.begin(); old != visited_.end();
         old += point.size()) {
      if (std::equal(point.data(), point.data() + point.size(), old, alike))
        return true;
    }
    visited_.insert(visited_.end(), point.data(), point.data() + point.size());
    return false;
  }

  bool take_step(VectorXd& point, bool flowing) const {
    for (int i = 0; i < step_.size(); ++i) {
      double& value = point[active_[i]];
      value *= 1 + std::clamp(step_[i], -0.9, flowing ? 2.0 : 9.0);
      if (value > 1e100 || (!flowing && value < 1e-12 * start_[active_[i]]))
        return false;
    }
    return true;
  }

  // Returns whether any unknown faded away or came back.
  bool prune(VectorXd& point, double least) const {
    bool changed = false;
    for (int k = 0; k < point.size(); ++k) {
      const double next = balance_.next(k);
      const bool fades =
          point[k] > 0 && next < least &&
          (point[k] < least || std::isinf(balance_.error(k, point[k])));
      if (!fades && !(point[k] == 0 && next > 100 * least)) continue;
      point[k] = fades ? 0 : next;
      changed = true;
    }
    return changed;
  }

  Balance& balance_;
  bool saddle_ = false;
  std::vector<int> active_, before_;
  std::vector<double> visited_;
  VectorXd start_, aims_, errors_, step_;
  MatrixXd slopes_;
  Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>
      system_;
};

}  // namespace riverpop

#endif  // RIVERPOP_CORE_LONG_RUN_BALANCE_NEWTON_H_
