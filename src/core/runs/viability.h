// Runs with chance: replicates fill the lanes, and only tallies are kept.
#ifndef RIVERPOP_CORE_RUNS_VIABILITY_H_
#define RIVERPOP_CORE_RUNS_VIABILITY_H_

#include "core/year/simulator.h"

namespace riverpop::RIVERPOP_ISA {

// Sums over one tile of replicates.
class Tally {
 public:
  Tally(const Problem& problem, const Viability& out)
      : out_(out),
        censuses_(problem.years + 1),
        units_(Viability::units(problem)),
        sums_(out.sums.size(), Vector(censuses_ * units_.size())),
        detail_(wanting(out.wanted) | wanting(kAbundance)) {}

  // The next block holds `size` replicates, from number `first` of this call.
  void begin_block(int first, int size) {
    first_ = first;
    size_ = size;
    in_use_ = lane_numbers() < all(size);
  }

  Detail detail(int /*year*/) const { return detail_; }

  RIVERPOP_INLINE void see(int year, int species, const Member* members,
                           int pools) {
    const int first = species * (pools > 1 ? pools + 1 : 1);
    for (int pool = 0; pool < pools; ++pool)
      add(year, species, first + pool, members + pool, 1);
    if (pools > 1) add(year, species, first + pools, members, pools);
  }

  // Also clears the sums for the next tile.
  void write(int tile) {
    const auto take = [](Pack& sum) {
      const double value = total(sum);
      store(sum, all(0));
      return value;
    };
    for (std::size_t u = 0; u < units_.size(); ++u) {
      out_.overflowed[u + tile * units_.size()] = take(units_[u].overflowed);
      out_.variance[u + tile * units_.size()] = take(units_[u].variance);
    }
    for (std::size_t k = 0; k < sums_.size(); ++k) {
      double* out = out_.sums[k] + tile * sums_[k].size();
      for (Pack& sum : sums_[k]) *out++ = take(sum);
    }
  }

 private:
  struct Unit {
    Pack floor, arrival, overflowed, variance;
    Pack mean, squares;  // of yield so far, by Welford's method
    Bits been_low;
  };

  // A unit is judged once any of its founders have arrived.
  void begin(Unit& unit, int species, const Member* members, int count) const {
    Pack founders = all(0);
    unit.arrival = members->arrival;
    for (const Member* member = members; member != members + count; ++member) {
      const Bits first =
          (all(0) < member->founders) &
          ((founders == all(0)) | (member->arrival < unit.arrival));
      unit.arrival = select(first, member->arrival, unit.arrival);
      founders = founders + member->founders;
    }
    unit.floor = founders * all(out_.threshold) + all(out_.minimum.at(species));
    unit.been_low = Bits{};
  }

  // Tallies the sum of `count` members as one unit.
  RIVERPOP_INLINE void add(int year, int species, int index,
                           const Member* members, int count) {
    Unit& unit = units_[index];
    if (year == 0) begin(unit, species, members, count);
    const std::size_t cell = year + censuses_ * index;
    Pack fish = members->report(kAbundance);
    for (int k = 1; k < count; ++k) fish = fish + members[k].report(kAbundance);
    Bits low = (fish <= unit.floor) & (unit.arrival <= all(year)) & in_use_;
    if (out_.ever) low = unit.been_low = unit.been_low | low;
    Pack& lows = sums_.back()[cell];
    store(lows, lows + where(low, all(1)));
    if (!out_.wanted.empty()) add_reports(year, species, index, members, count);
    if (cell + 1 == censuses_ * (index + 1)) {
      unit.overflowed =
          unit.overflowed + where((all(kOverflow) < fish) & in_use_, all(1));
    }
    if (out_.abundance != nullptr) keep_abundance(cell, fish);
  }

  RIVERPOP_INLINE void keep_abundance(std::size_t cell,
                                      const Pack& fish) const {
    const Pack kept = fish;
    std::copy_n(numbers(&kept), size_,
                out_.abundance + first_ + cell * out_.replicates);
  }

  void add_reports(int year, int species, int index, const Member* members,
                   int count) {
    const auto sum = [&](int report) {
      Pack value = members->report(report);
      for (int k = 1; k < count; ++k) value = value + members[k].report(report);
      return where(in_use_, value);
    };
    for (std::size_t k = 0; k < out_.wanted.size(); ++k) {
      Pack& total = sums_[k][year + censuses_ * index];
      store(total, total + sum(out_.wanted[k]));
    }
    if (out_.first_fished.size == 0) return;
    const double before = year - out_.first_fished.at(species);
    if (before < 0 || year > out_.last_fished.at(species)) return;
    Unit& unit = units_[index];
    if (before == 0) unit.mean = unit.squares = Pack{};
    const Pack gap = sum(kYield) - unit.mean;
    unit.mean = unit.mean + gap * all(1 / (before + 1));
    unit.squares = unit.squares + gap * gap * all(before / (before + 1));
    if (year == out_.last_fished.at(species) && before > 0)
      unit.variance = unit.variance + unit.squares / all(before);
  }

  Bits in_use_{};
  const Viability& out_;
  std::size_t censuses_;
  std::vector<Unit> units_;
  std::vector<Vector> sums_;
  Detail detail_;
  int first_ = 0, size_ = 0;
};

// The rows of as many replicates, from `first` up to `end`, as can share lanes.
inline Block next_replicates(const Problem& problem, const Viability& out,
                             int first, int end) {
  end = std::min(end, first + kLanes);
  if (problem.rows == 1) return Block::of(0, end - first);
  Block block;
  for (std::int64_t k = first; k < end; ++k) {
    const auto row = static_cast<int>((out.first_replicate + k) * problem.rows /
                                      out.all_replicates);
    if (block.size > 0 && !share_lanes(problem, block.rows[0], row)) break;
    block.add(row);
  }
  return block;
}

// A thread's own state, reused from tile to tile.
class Replicator {
 public:
  Replicator(const Problem& problem, const ShapeTable& shapes, Team& team,
             const Viability& out)
      : problem_(problem),
        out_(out),
        team_(team),
        simulator_(problem, shapes, team),
        tally_(problem, out) {}

  void run(int tile) {
    const int end = std::min(out_.replicates, (tile + 1) * out_.tile_size);
    for (int first = tile * out_.tile_size; first < end;) {
      const Block block = next_replicates(problem_, out_, first, end);
      tally_.begin_block(first, block.size);
      simulator_.seed(out_.seed, out_.first_replicate + first);
      simulator_.run(block, tally_);
      first += block.size;
      team_.checkpoint();
    }
    tally_.write(tile);
  }

 private:
  const Problem& problem_;
  const Viability& out_;
  Team& team_;
  Simulator simulator_;
  Tally tally_;
};

inline void viability(const Problem& problem, const Viability& out,
                      Team& team) {
  simulate<Replicator>(
      problem, out.tiles(), team,
      [](int tile, Replicator& replicator) { replicator.run(tile); }, out);
}

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_RUNS_VIABILITY_H_
