// How one member's fisheries respond to its census: their years, bags, rules
// and quotas.
#ifndef RIVERPOP_CORE_YEAR_FISHING_H_
#define RIVERPOP_CORE_YEAR_FISHING_H_

#include "core/year/fates.h"
#include "core/year/population.h"

namespace riverpop::RIVERPOP_ISA {

// The share of a negative binomial catch that a bag of `limit` keeps.
inline double bagged_share(double limit, double mean, double size) {
  if (!(mean > 0)) return limit > 0 ? 1 : 0;
  const double log_none = -size * std::log1p(mean / size);
  double chance = std::exp(log_none);
  double more = -std::expm1(log_none);  // the chance of over `fish`
  double kept = 0;
  for (int fish = 0; fish < limit && more > 1e-15 * kept; ++fish) {
    kept += more;
    chance *= (fish + size) / (fish + 1) * mean / (mean + size);
    more -= chance;
  }
  return std::min(kept / mean, 1.0);
}

class Fishing {
 public:
  Fishing(const MemberInputs& life, int bins)
      : life_(life),
        fisheries_(life.fisheries.each),
        bins_(bins),
        efforts_(fisheries_.size()) {}

  void reset(int lanes) { memory_.assign(lanes * fisheries_.size(), Memory{}); }

  // One lane's year. Adds its catch to the `census`, and writes the chance that
  // a fish of each class is `kept` alive.
  void fish(int which, int lane_number, int year, const Pack* fish,
            const Pack* survey, Census& census, Pack* kept) {
    load(which);
    gear_->split(fish, fish_);
    Memory* memory = &memory_[lane_number * fisheries_.size()];
    responding_.clear();
    for (std::size_t f = 0; f < fisheries_.size(); ++f) {
      const Fishery& fishery = fisheries_[f];
      Memory& own = memory[f];
      const double since = year - fishery.start.at(which);
      own.open = since >= 0 && year <= fishery.end.at(which);
      efforts_[f] = own.open ? usual_effort(f) : Effort{};
      if (!own.open || !(has_quota(f) || fishery.trips.size > 0)) continue;
      if (fishery.quota.size > 0) {
        own.quota = fishery.quota.at(which);
      } else if (fishery.share.size > 0 &&
                 std::fmod(since, fishery.every.at(which)) == 0) {
        own.quota = rule(
            f, survey == nullptr ? nullptr : numbers(survey) + lane_number);
      }
      own.top = unknown(f);
      unknown(f) = std::min(own.solution, own.top);
      responding_.push_back(f);
    }
    respond(memory);
    report(memory, census, lane_number);
    gear_->join(gear_->kept, numbers(kept));
  }

  // The same for fisheries that are all open, at rates that never change.
  void tabulate(int which, const Fates& out) {
    load(which);
    for (std::size_t f = 0; f < fisheries_.size(); ++f)
      efforts_[f] = usual_effort(f);
    gear_->apply(efforts_, out[kLandedLength] != nullptr ? 3 : 2);
    const auto put = [&](int measure, const Vector& values) {
      if (out[measure] == nullptr) return;
      gear_->join(values, out[measure] + std::ptrdiff_t{bins_} * which);
    };
    std::array<Vector, 3>& landed = gear_->each[0].landed;
    for (std::size_t f = 1; f < fisheries_.size(); ++f) {
      for (int k = 0; k < 3; ++k) {
        add_scaled(1, gear_->each[f].landed[k].data(), landed[k].data(),
                   gear_->packs());
      }
    }
    put(kSurvivors, gear_->kept);
    put(kHarvested, landed[0]);
    put(kYield, landed[1]);
    put(kLandedLength, landed[2]);
    put(kLegal, gear_->each[0].legal);
    put(kExploited, product(landed[0], gear_->each[0].legal));
  }

 private:
  // What a lane knows of a fishery from one year to the next.
  struct Memory {
    double quota = 0;
    double solution = 0, top = 0;  // of its unknown()
    bool open = false;
  };

  void load(int which) {
    if (gear_ != nullptr && which == which_) return;
    which_ = which;
    const std::array<const double*, 3> key = {
        life_.fisheries.piece_class.at(which), life_.survival.at(which),
        life_.weight.at(which)};
    if (gears_.size() > kLanes && gears_.count(key) == 0) gears_.clear();
    gear_ = &gears_.try_emplace(key, life_, bins_, which).first->second;
  }

  double total(const Vector& each) const {
    return dot(fish_.data(), each.data(), fish_.size());
  }
  double total(const Vector& each, const Vector& times) const {
    Pack sum = all(0);
    for (std::size_t p = 0; p < fish_.size(); ++p)
      store(sum, multiply_add(fish_[p] * each[p], times[p], sum));
    return RIVERPOP_ISA::total(sum);
  }

  bool has_quota(std::size_t f) const {
    return fisheries_[f].quota.size + fisheries_[f].share.size > 0;
  }

  // Before any quota, or bag that follows the catch.
  Effort usual_effort(std::size_t f) const {
    const Fishery& fishery = fisheries_[f];
    const double rate = fishery.rate.at(which_);
    return {fishery.all_year ? instantaneous(std::log1p(-rate)) : rate,
            fishery.per_trip.size > 0 ? bag(f, fishery.per_trip.at(which_)) : 1,
            fishery.release_mortality.at(which_)};
  }

  double bag(std::size_t f, double per_trip) const {
    return bagged_share(fisheries_[f].bag.at(which_), per_trip,
                        fisheries_[f].dispersion.at(which_));
  }

  // The quota that a rule sets, from a survey with this standard `error`.
  double rule(std::size_t f, const double* error) const {
    const Fishery& fishery = fisheries_[f];
    const Vector& keepable = gear_->each[f].keepable;
    double stock =
        fishery.in_fish ? total(keepable) : total(keepable, gear_->weight);
    const double sd = fishery.error.at(which_);
    if (error != nullptr && sd > 0) stock *= std::exp(sd * (*error - sd / 2));
    return fishery.share.at(which_) *
           std::max(stock - fishery.floor.at(which_), 0.0);
  }

  // What a fishery that responds to the stock must find each year.
  double& unknown(std::size_t f) {
    return has_quota(f) ? efforts_[f].rate : efforts_[f].bagged;
  }

  // The unknown that the last catch calls for: the rate that would land the
  // quota if catch went with rate, or the share of that catch that bags keep.
  double called_for(std::size_t f, const Memory& own) {
    const Fishery& fishery = fisheries_[f];
    const std::array<Vector, 3>& landed = gear_->each[f].landed;
    const double caught =
        total(landed[has_quota(f) && !fishery.in_fish ? 1 : 0]) / unknown(f);
    return has_quota(f) ? own.quota / caught
                        : bag(f, caught / fishery.trips.at(which_));
  }

  // Each fishery in turn finds its own, until none has to change.
  void respond(Memory* memory) {
    if (responding_.empty()) gear_->apply(efforts_, 2);
    bool changed = true;
    for (int round = 0; changed && round < 1000; ++round) {
      changed = false;
      for (const std::size_t f : responding_) {
        const double before = unknown(f);
        solve(f, memory[f]);
        memory[f].solution = unknown(f);
        changed |= std::abs(unknown(f) - before) > 1e-13 * before;
      }
      changed = changed && responding_.size() > 1;
    }
  }

  // Finds the unknown that calls for itself. The gap is nearly straight, so
  // secants are quick. One that leaves the bracket gives way to a cut by ratio,
  // as the root may be of any magnitude.
  void solve(std::size_t f, const Memory& own) {
    double& x = unknown(f);
    const bool shut =
        (has_quota(f) ? own.quota : fisheries_[f].bag.at(which_)) == 0;
    x = shut ? 0 : x > 0 ? x : std::min(own.top, 1.0) / 8;
    double low = 0, high = 2 * own.top;
    double last = 0, last_gap = 0;
    for (int step = 0;; ++step) {
      gear_->apply(efforts_, 2);
      const double gap = shut ? 0 : x - called_for(f, own);
      if (!(std::abs(gap) > 4e-15 * x) || step == 100) break;
      (gap < 0 ? low : high) = x;
      double next = x - gap * (step == 0 ? 1 : (x - last) / (gap - last_gap));
      if (std::abs(next - x) <= 1e-15 * x || low == own.top) break;
      if (high - low <= 1e-15 * x) break;
      if (!(next > low && next < std::min(high, own.top))) {
        next = high > own.top ? own.top
               : low > 0      ? std::sqrt(low) * std::sqrt(high)
                              : high / 16;
      }
      last = x;
      last_gap = gap;
      x = next;
    }
  }

  // As the user gives it: a chance, whatever the season.
  double yearly_rate(std::size_t f, const Memory& own) const {
    const double rate = efforts_[f].rate;
    if (!own.open) return 0;
    if (!has_quota(f) || rate == own.top) return fisheries_[f].rate.at(which_);
    return fisheries_[f].all_year ? -std::expm1(-rate) : rate;
  }

  void report(const Memory* memory, Census& census, int lane_number) const {
    const auto at = [&](std::size_t k) -> double& {
      return numbers(&census[static_cast<int>(k)])[lane_number];
    };
    for (const int k : {kYield, kHarvested, kLegal, kExploited, kLimited,
                        kShort, kRuled, kClosed, kMaleYield, kMaleHarvested})
      at(k) = 0;
    const Vector* first_legal = nullptr;  // of the first that is open
    for (std::size_t f = 0; f < fisheries_.size(); ++f) {
      const Gear::Own& own = gear_->each[f];
      const std::size_t k = kReports + life_.sizes.size() + f * kFisheryReports;
      at(k + kOwnRate) = yearly_rate(f, memory[f]);
      at(kHarvested) += at(k + kOwnHarvested) = total(own.landed[0]);
      at(kYield) += at(k + kOwnYield) = total(own.landed[1]);
      if (!gear_->male.empty()) {
        at(kMaleHarvested) += total(own.landed[0], gear_->male);
        at(kMaleYield) += total(own.landed[1], gear_->male);
      }
      at(k + kOwnLegal) = memory[f].open ? total(own.legal) : 0;
      at(k + kOwnExploited) = total(own.landed[0], own.legal);
      at(k + kOwnShort) = 0;
      if (!memory[f].open) continue;
      if (has_quota(f)) {
        const double quota = memory[f].quota;
        const double landed =
            at(k + (fisheries_[f].in_fish ? kOwnHarvested : kOwnYield));
        at(kLimited) = 1;
        if (landed < quota * (1 - 1e-11)) at(kShort) = at(k + kOwnShort) = 1;
        if (fisheries_[f].share.size > 0) at(kRuled) = 1;
        if (fisheries_[f].share.size > 0 && quota == 0) at(kClosed) = 1;
      }
      if (first_legal != nullptr) {
        at(kExploited) += total(own.landed[0], *first_legal);
        continue;
      }
      first_legal = &own.legal;
      at(kLegal) = at(k + kOwnLegal);
      at(kExploited) = at(k + kOwnExploited);
    }
  }

  const MemberInputs& life_;
  const std::vector<Fishery>& fisheries_;
  int bins_, which_ = 0;
  std::map<std::array<const double*, 3>, Gear> gears_;  // the latest cases
  Gear* gear_ = nullptr;
  std::vector<Effort> efforts_;
  std::vector<std::size_t> responding_;  // to the stock, this year
  std::vector<Memory> memory_;           // by lane, then fishery
  Vector fish_;                          // by piece
};

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_YEAR_FISHING_H_
