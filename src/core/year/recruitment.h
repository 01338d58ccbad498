// What chance and the hatchery add to each year class.
#ifndef RIVERPOP_CORE_YEAR_RECRUITMENT_H_
#define RIVERPOP_CORE_YEAR_RECRUITMENT_H_

#include "core/vectors/random.h"

namespace riverpop::RIVERPOP_ISA {

struct YearClass {
  Pack strength;   // multiplies age-0 survival
  Pack released;   // stocked fish that would reach the census uncrowded
  Pack luck;       // multiplies those that do
  Pack stockings;  // 1 where a stocking was tried
};

class Recruitment {
 public:
  Recruitment(const Noise& noise, const MemberInputs& life)
      : noise_(noise),
        stocking_(life.stocking),
        ceilings_(life.ceiling),
        weak_share_(1 - 1 / noise_.every),
        weak_slope_(weak_share_ > 0 ? 1 / weak_share_ : 0) {}

  // Stocking draws from its own streams, so that every stocking rule meets the
  // same run of natural years.
  void seed(std::uint64_t seed, int first_replicate, int nature, int hatchery,
            int release) {
    nature_.seed(seed, first_replicate, nature);
    if (stocks()) hatchery_.seed(seed, first_replicate, hatchery);
    if (stocks()) release_.seed(seed, first_replicate, release);
  }

  void reset(const Block& cases) {
    class_ = {all(1), Pack{}, all(1), Pack{}};
    headroom_ = gather(ceilings_, cases) - all(1);
    if (!stocks()) return;
    interval_ = gather(stocking_.interval, cases);
    next_ = gather(stocking_.start, cases);
    gap_ = Pack{};
    change(cases);
  }

  void change(const Block& cases) {
    if (!stocks()) return;
    number_ = gather(stocking_.number, cases);
    success_ = gather(stocking_.success, cases);
    sd_ = gather(stocking_.sd, cases);
  }

  // Draws the class spawned in `year`, which joins the census of the next, and
  // returns its strength.
  RIVERPOP_INLINE const Pack& draw(int year) {
    if (noise_.kind == Noise::Kind::kStrongYears) {
      draw_strong();
    } else if (noise_.kind == Noise::Kind::kLognormal) {
      draw_lognormal(year);
    } else if (noise_.kind == Noise::Kind::kObserved) {
      draw_observed();
    }
    if (stocks()) stock(year);
    return class_.strength;
  }

  const YearClass& born() const { return class_; }

  bool stocks() const { return stocking_.rule != Stocking::Rule::kNone; }

 private:
  // One draw through the inverse distribution function picks both the kind of
  // year and its strength.
  RIVERPOP_INLINE void draw_strong() {
    const Pack u = nature_.uniform();
    const Pack over = u - all(weak_share_);
    strong_ = all(0) <= over;
    store(class_.strength,
          if_under(over, all(0), u * all(weak_slope_),
                   multiply_add(over, headroom_ * all(noise_.every), all(1))));
  }

  // A stationary first-order autoregression, scaled to a mean multiplier of 1.
  void draw_lognormal(int year) {
    const double kept = year == 0 ? 0 : noise_.autocorrelation;
    level_ =
        level_ * all(kept) + nature_.normal() * all(std::sqrt(1 - kept * kept));
    class_.strength =
        exponential((level_ - all(noise_.sd / 2)) * all(noise_.sd));
  }

  void draw_observed() {
    const Pack position =
        nature_.uniform() * all(static_cast<double>(noise_.observed.size));
    for (int i = 0; i < kLanes; ++i) {
      numbers(&class_.strength)[i] =
          noise_.observed.data[static_cast<std::size_t>(lane(position, i))];
    }
  }

  void stock(int year) {
    Bits due = next_ <= all(year + 1);
    if (stocking_.rule == Stocking::Rule::kSchedule) {
      next_ = next_ + where(due, interval_);
    } else {
      due = due & (interval_ <= gap_);
    }
    class_.stockings = where(due, all(1));
    if (noise_.kind == Noise::Kind::kNone) {
      class_.released = where(due, number_ * success_);
      return;
    }
    const Pack u = hatchery_.uniform();
    const Bits took = due & (u < success_);
    if (stocking_.makes_strong_year) {
      class_.strength =
          select(took & ~strong_, multiply_add(u / success_, headroom_, all(1)),
                 class_.strength);
    } else {
      class_.released = where(took, number_);
    }
    class_.luck = exponential((release_.normal() - sd_ * all(0.5)) * sd_);
    gap_ = where(~(took | strong_), gap_ + all(1));
  }

  YearClass class_{};
  Streams nature_, hatchery_, release_;
  Bits strong_{};
  Pack level_{};
  Pack headroom_{};  // the ceiling, less 1
  Pack number_{}, success_{}, sd_{}, interval_{};
  Pack next_{};  // the first census that a stocking may join
  Pack gap_{};   // years since a strong class
  const Noise& noise_;
  const Stocking& stocking_;
  const Numbers& ceilings_;
  double weak_share_, weak_slope_;
};

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_YEAR_RECRUITMENT_H_
