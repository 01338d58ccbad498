// The search for a fixed point that no absent species could invade.
#ifndef RIVERPOP_CORE_FIXED_POINT_H_
#define RIVERPOP_CORE_FIXED_POINT_H_

#include <utility>

#include "core/balance.h"
#include "core/rows.h"

namespace riverpop {

enum class Found { kPoint, kNeutral, kUnlimited, kImmortal };

class Search {
 public:
  explicit Search(Balance& balance)
      : balance_(balance),
        members_(balance.members()),
        pools_(balance.pools()),
        none_(VectorXd::Zero(Eigen::Index{2} * members_)) {}

  Found find(const Numbers& allowed, VectorXd& point) {
    std::vector<int> viable;
    balance_.follow(none_);
    for (int s = 0; s < balance_.species(); ++s) {
      if (!balance_.mortal(s)) return Found::kImmortal;
      const double gain = balance_.gain(s, balance_.reached(s));
      const bool stocked = balance_.stocked(s);
      if (std::abs(gain - 1) < 1e-10 && !stocked && !balance_.crowded())
        return Found::kNeutral;
      if (allowed.at(s) != 0 && (stocked || gain > 1 + 1e-10))
        viable.push_back(s);
    }
    const bool found =
        pools_ == 1 ? try_sets(viable, point) : relax(viable, point);
    return found ? Found::kPoint : Found::kUnlimited;
  }

  // Newton's method on the unknowns above zero. The equations are nearly linear
  // in the unknowns themselves, so steps are taken in those, and cut short
  // before they reach zero. With `damping`, early steps follow the flow towards
  // a point, and an unknown may fade away or come back.
  bool refine(VectorXd& point, double damping) {
    const bool flowing = damping > 0;
    const double least = 1e-13 * point.maxCoeff();
    const VectorXd start = point;
    MatrixXd slopes;
    std::vector<int> active;
    for (int iteration = 0; iteration < (flowing ? 300 : 80); ++iteration) {
      const VectorXd logs = balance_.follow(point);
      if (flowing && prune(point, logs, least)) continue;
      const std::vector<int> before = std::exchange(active, above_zero(point));
      const VectorXd error = errors(point, logs, active);
      if (!error.allFinite()) return false;
      const double size = active.empty() ? 0 : error.cwiseAbs().maxCoeff();
      if (size < (iteration > 60 ? 1e-10 : 1e-13)) return true;
      // Slopes cost an evaluation for each unknown, so many pools reuse them.
      if (pools_ == 1 || iteration % 4 == 0 || active != before)
        slopes = find_slopes(point, error, active);
      MatrixXd system = -slopes;
      system.diagonal().array() += damping;
      const VectorXd step = system.partialPivLu().solve(error);
      if (!step.allFinite()) return false;
      if (step.cwiseAbs().maxCoeff() < 1e-12 && size < 1e-9) return true;
      for (std::size_t i = 0; i < active.size(); ++i) {
        double& value = point[active[i]];
        value *= 1 + std::clamp(step[static_cast<int>(i)], -0.9,
                                flowing ? 2.0 : 9.0);
        if (value > 1e100 || (!flowing && value < 1e-12 * start[active[i]]))
          return false;
      }
      // Never so little that a falling species' own growth is outweighed.
      damping = size < 0.1 ? damping * 0.3
                           : std::max(damping * 0.7, flowing ? 0.2 : 0);
    }
    return false;
  }

  // The slopes of the equations at a point, by column.
  std::vector<double> slopes_at(const VectorXd& point) {
    const std::vector<int> active = above_zero(point);
    const MatrixXd slopes = find_slopes(
        point, errors(point, balance_.follow(point), active), active);
    return {slopes.data(), slopes.data() + slopes.size()};
  }

  // A few steps on the slopes of a very near point, which saves finding any.
  bool adjust(VectorXd& point, const Numbers& slopes) {
    const std::vector<int> active = above_zero(point);
    const auto size = static_cast<Eigen::Index>(active.size());
    if (active.empty() || slopes.size != active.size() * active.size())
      return false;
    const Eigen::PartialPivLU<MatrixXd> system(
        MatrixXd(Eigen::Map<const MatrixXd>(slopes.data, size, size)));
    VectorXd moved = point;
    for (int iteration = 0; iteration < 8; ++iteration) {
      const VectorXd step =
          system.solve(errors(moved, balance_.follow(moved), active));
      if (!step.allFinite() || step.cwiseAbs().maxCoeff() > 0.1) return false;
      for (int i = 0; i < size; ++i) moved[active[i]] *= 1 - step[i];
      if (step.cwiseAbs().maxCoeff() > 1e-12) continue;
      point = moved;
      return true;
    }
    return false;
  }

 private:
  static std::vector<int> above_zero(const VectorXd& point) {
    std::vector<int> active;
    for (int k = 0; k < point.size(); ++k) {
      if (point[k] > 0) active.push_back(k);
    }
    return active;
  }

  static VectorXd errors(const VectorXd& point, const VectorXd& logs,
                         const std::vector<int>& active) {
    VectorXd error(active.size());
    for (int i = 0; i < error.size(); ++i)
      error[i] = logs[active[i]] - std::log(point[active[i]]);
    return error;
  }

  MatrixXd find_slopes(const VectorXd& point, const VectorXd& error,
                       const std::vector<int>& active) {
    MatrixXd slopes(error.size(), error.size());
    for (int i = 0; i < error.size(); ++i) {
      VectorXd nudged = point;
      nudged[active[i]] *= 1 + 1e-7;
      slopes.col(i) =
          (errors(nudged, balance_.follow(nudged), active) - error) / 1e-7;
    }
    return slopes;
  }

  // Returns whether any unknown faded away or came back.
  static bool prune(VectorXd& point, const VectorXd& logs, double least) {
    bool changed = false;
    for (int k = 0; k < point.size(); ++k) {
      const double next = std::exp(logs[k]);
      const bool fades = point[k] > 0 && next < least &&
                         (point[k] < least || std::isinf(logs[k]));
      if (!fades && !(point[k] == 0 && next > 100 * least)) continue;
      point[k] = fades ? 0 : next;
      changed = true;
    }
    return changed;
  }

  // One species spread evenly at a size near its own balance. Without a limit
  // it is a thousand fish a pool.
  VectorXd alone(int s) {
    VectorXd point;
    const int first = balance_.first(s);
    const auto grows = [&](double log_size) {
      // Biomass is set first, and then the recruits that make it.
      const double size = std::exp(log_size);
      point = none_;
      point.segment(first, pools_) = size * balance_.reached(s);
      for (int k = first; k < first + pools_; ++k)
        point[members_ + k] = balance_.weighs(k) ? point[k] : 0;
      const double made =
          balance_.follow(point).tail(members_).array().exp().sum();
      if (made > 0) point.head(members_) *= point.tail(members_).sum() / made;
      const double next =
          balance_.follow(point).segment(first, pools_).array().exp().sum();
      return next > point.head(members_).sum();
    };
    double ends[2] = {-60, 100};
    if (grows(ends[1])) ends[0] = ends[1] = 7;
    do {
      const double middle = (ends[0] + ends[1]) / 2;
      ends[grows(middle) ? 0 : 1] = middle;
    } while (ends[1] - ends[0] > 0.05);
    return point;
  }

  // The pools in which a species is absent from `point` and could grow.
  VectorXd openings(int s, const VectorXd& point) {
    const VectorXd empty = balance_.reached(s) -
                           point.segment(balance_.first(s), pools_).cwiseSign();
    const bool opens =
        empty.sum() > 0 && ((pools_ == 1 && balance_.stocked(s)) ||
                            balance_.gain(s, empty) > 1 + 1e-9);
    return opens ? empty : VectorXd(0 * empty);
  }

  // In one pool: sets of species from the largest down. Newton's method finds
  // unstable points too.
  bool try_sets(const std::vector<int>& viable, VectorXd& point) {
    std::vector<VectorXd> each;
    each.reserve(viable.size());
    for (const int s : viable) each.push_back(alone(s));
    for (int size = static_cast<int>(viable.size()); size >= 0; --size) {
      std::vector<char> chosen(viable.size());
      std::fill_n(chosen.begin(), size, 1);
      do {
        if (!solve_set(each, chosen, size, point)) continue;
        balance_.follow(point);
        if (std::all_of(viable.begin(), viable.end(),
                        [&](int s) { return openings(s, point).sum() == 0; })) {
          return true;
        }
      } while (std::prev_permutation(chosen.begin(), chosen.end()));
    }
    return false;
  }

  // Starts from all species common, then from each rare in turn, then all rare.
  bool solve_set(const std::vector<VectorXd>& each,
                 const std::vector<char>& chosen, int size, VectorXd& point) {
    for (int start = 0; start < (size > 1 ? size + 2 : 1); ++start) {
      point = none_;
      for (std::size_t i = 0, place = 1; i < each.size(); ++i) {
        if (chosen[i] == 0) continue;
        const bool rare = start == static_cast<int>(place++) || start > size;
        point += each[i] * (rare ? 0.01 : start == 0 && size > 1 ? 0.5 : 1);
      }
      if (refine(point, 0)) return true;
    }
    return false;
  }

  // In several pools the sets are too many, so all species start together, and
  // any that faded too soon are brought back.
  bool relax(const std::vector<int>& viable, VectorXd& point) {
    VectorXd seed = none_;
    for (const int s : viable) seed += alone(s);
    point = seed;
    for (int round = 0; round < 6; ++round) {
      if (!refine(point, 2)) return false;
      balance_.follow(point);
      VectorXd added = none_;
      for (const int s : viable)
        added.segment(balance_.first(s), pools_) = openings(s, point);
      if (added.sum() == 0) return true;
      point += 0.01 * added.cwiseProduct(seed);
    }
    return false;
  }

  Balance& balance_;
  int members_, pools_;
  VectorXd none_;
};

struct FixedPoints {
  Numbers allowed;           // by species: 1 if it may be present
  Numbers nearby;            // a point to try first; may be empty
  Numbers slopes;            // those there; may be empty
  bool keep_slopes = false;  // of a lone row, as `last_slopes`
  std::vector<double> last_slopes;
  double* found = nullptr;     // [row]
  double* totals = nullptr;    // [total, member, row]
  double* recruits = nullptr;  // wild ones: [member, row]
  double* points = nullptr;    // [unknown, row]
  double* leading = nullptr;   // [modulus and angle, row]; may be null
};

inline void fixed_points(const Problem& problem, const Engine& engine,
                         FixedPoints& out, Team& team) {
  const auto put = [](const MatrixXd& values, double* to, std::size_t row) {
    std::copy_n(values.data(), values.size(), to + values.size() * row);
  };
  for_each_row(problem, engine, team, [&](int row, std::vector<Cycle>& cycles) {
    Balance balance(cycles, problem.pools(), row, team);
    Search search(balance);
    VectorXd point = Eigen::Map<const VectorXd>(
        out.nearby.data, static_cast<Eigen::Index>(out.nearby.size));
    const bool close = point.sum() > 0 && (search.adjust(point, out.slopes) ||
                                           search.refine(point, 0));
    const Found found = close ? Found::kPoint : search.find(out.allowed, point);
    out.found[row] = static_cast<double>(found);
    if (found != Found::kPoint) return;
    if (out.keep_slopes) out.last_slopes = search.slopes_at(point);
    balance.follow(point);
    put(balance.totals(), out.totals, row);
    put(balance.wild_recruits(), out.recruits, row);
    put(point, out.points, row);
    if (out.leading == nullptr) return;
    const std::complex<double> value = balance.leading(point);
    put(Eigen::Vector2d(std::abs(value), std::arg(value)), out.leading, row);
  });
}

}  // namespace riverpop

#endif  // RIVERPOP_CORE_FIXED_POINT_H_
