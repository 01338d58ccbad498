// What fisheries do to one fish of each piece in a year, at given rates. This
// is the only code that applies harvest.
//
// Those that fish after spawning act first, in order, each on the fish left.
// Those that fish all year then compete with each other and with natural death.
#ifndef RIVERPOP_CORE_YEAR_FATES_H_
#define RIVERPOP_CORE_YEAR_FATES_H_

#include "core/vectors/elementary.h"
#include "core/vectors/matrix.h"

namespace riverpop::RIVERPOP_ISA {

// Stands in for the infinite instantaneous rate of certain death.
inline double instantaneous(double log_survival) {
  return log_survival > -138 ? -log_survival : 1e12;
}

// How hard one fishery fishes in a year.
struct Effort {
  double rate = 0;    // instantaneous, if it fishes all year
  double bagged = 1;  // the share of the legal catch that its bag lets it keep
  double release_mortality = 0;

  // Its kill for a rate of 1, from the selected fish that may be kept, or not.
  RIVERPOP_INLINE Pack kills(const Pack& keepable, const Pack& other) const {
    return keepable * all(bagged + (1 - bagged) * release_mortality) +
           other * all(release_mortality);
  }
};

// One case of a member's fisheries, as vectors over its pieces.
class Gear {
 public:
  struct Own {
    bool all_year;
    Vector legal, keepable, other;
    Vector node_keepable, node_other, node_share;
    // What one fish adds to its catch: in number, weight and summed length.
    std::array<Vector, 3> landed;
  };

  Gear(const MemberInputs& life, int bins, int which)
      : bins_(bins),
        pieces_(static_cast<int>(life.fisheries.piece_class.size)) {
    const Fisheries& inputs = life.fisheries;
    const double* classes = inputs.piece_class.at(which);
    class_of_.assign(classes, classes + pieces_);
    share_ = padded(inputs.piece_share.at(which), pieces_);
    length_ = padded(inputs.piece_length.at(which), pieces_);
    weight = by_piece(life.weight.at(which));
    if (life.male.data != nullptr) male = by_piece(life.male.at(which));
    survival_ = natural_ = kept = alive_ = by_piece(life.survival.at(which));
    for (int k = 0; k < pieces_; ++k) {
      double& value = numbers(natural_.data())[k];
      value = instantaneous(std::log(value));
    }
    for (const Fishery& fishery : inputs.each) {
      Own& own = each.emplace_back();
      own.all_year = fishery.all_year;
      own.legal = padded(fishery.legal.at(which), pieces_);
      own.keepable = padded(fishery.keepable.at(which), pieces_);
      own.other = padded(fishery.other.at(which), pieces_);
      own.landed.fill(Vector(packs()));
      all_year_ = all_year_ || fishery.all_year;
    }
    if (inputs.first_node.size > 0) load_nodes(inputs, which);
  }

  std::size_t packs() const { return share_.size(); }

  // Sets what is `kept` alive, and the first `totals` of each fishery's
  // `landed`.
  void apply(const std::vector<Effort>& efforts, int totals) {
    std::fill(alive_.begin(), alive_.end(), all(1));
    for (std::size_t f = 0; f < each.size(); ++f) {
      if (!each[f].all_year) fish_at_once(each[f], efforts[f]);
    }
    for (std::size_t p = 0; p < packs(); ++p)
      store(kept[p], survival_[p] * alive_[p]);
    if (all_year_) fish_all_year(efforts);
    for (Own& own : each) {
      for (int k = 1; k < totals && !(own.all_year && growing_); ++k) {
        const Vector& size = k == 1 ? weight : length_;
        for (std::size_t p = 0; p < packs(); ++p)
          store(own.landed[k][p], own.landed[0][p] * size[p]);
      }
    }
    if (growing_) land_growing(efforts, totals);
  }

  // Spreads fish by class over the pieces.
  void split(const Pack* fish, Vector& out) const {
    out.resize(packs());
    std::copy_n(fish, packs_for(bins_), out.data());
    for (int k = bins_; k < pieces_; ++k)
      numbers(out.data())[k] = numbers(fish)[class_of_[k]];
    for (std::size_t p = 0; p < packs(); ++p) store(out[p], out[p] * share_[p]);
  }

  // Writes each class's mean of `values` over its pieces.
  void join(const Vector& values, double* out) const {
    const double* value = numbers(values.data());
    const double* share = numbers(share_.data());
    int k = 0;
    for (; k + kLanes <= bins_; k += kLanes) {
      const Pack mean = values[k / kLanes] * share_[k / kLanes];
      std::copy_n(numbers(&mean), kLanes, out + k);
    }
    for (; k < bins_; ++k) out[k] = value[k] * share[k];
    for (; k < pieces_; ++k) out[class_of_[k]] += value[k] * share[k];
  }

  std::vector<Own> each;
  Vector weight, kept;
  Vector male;  // empty with one sex

 private:
  Vector by_piece(const double* by_class) const {
    Vector out(packs());
    for (int k = 0; k < pieces_; ++k)
      numbers(out.data())[k] = by_class[class_of_[k]];
    return out;
  }

  void load_nodes(const Fisheries& inputs, int which) {
    growing_ = true;
    const int* first =
        inputs.first_node.data +
        std::ptrdiff_t{bins_} * (inputs.piece_class.index.at(which) - 1);
    const int count = first[bins_] - first[0];
    const auto load = [&](const Numbers& values) {
      return padded(values.data + first[0], count);
    };
    node_size_ = {Vector(packs_for(count), all(1)), load(inputs.node_weight),
                  load(inputs.node_length)};
    node_natural_ = node_alive_ = load(inputs.node_time);
    for (int age = 0; age < bins_; ++age) {
      for (int node = first[age]; node < first[age + 1]; ++node) {
        numbers(node_natural_.data())[node - first[0]] *=
            numbers(natural_.data())[age];
        if (node % Fisheries::kNodes == 0) group_class_.push_back(age);
      }
    }
    for (std::size_t f = 0; f < each.size(); ++f) {
      if (!each[f].all_year) continue;
      each[f].node_keepable = load(inputs.each[f].node_keepable);
      each[f].node_other = load(inputs.each[f].node_other);
      each[f].node_share = load(inputs.each[f].node_share);
    }
  }

  void fish_at_once(Own& own, const Effort& effort) {
    for (std::size_t p = 0; p < packs(); ++p) {
      const Pack caught = alive_[p] * all(effort.rate);
      store(own.landed[0][p], caught * own.keepable[p] * all(effort.bagged));
      store(alive_[p], flush(alive_[p] - caught * effort.kills(own.keepable[p],
                                                               own.other[p])));
    }
  }

  // Baranov's equation, which gives the catch too unless the fish are growing.
  void fish_all_year(const std::vector<Effort>& efforts) {
    for (std::size_t p = 0; p < packs(); ++p) {
      Pack hazard = all(0);
      for (std::size_t f = 0; f < each.size(); ++f) {
        if (!each[f].all_year) continue;
        hazard = hazard +
                 all(efforts[f].rate) *
                     efforts[f].kills(each[f].keepable[p], each[f].other[p]);
      }
      const Pack spared = exponential(all(0) - hazard);
      store(kept[p], kept[p] * spared);
      if (growing_) continue;
      const Pack present =
          alive_[p] * mean_alive(hazard + natural_[p], survival_[p] * spared);
      for (std::size_t f = 0; f < each.size(); ++f) {
        if (!each[f].all_year) continue;
        store(each[f].landed[0][p],
              present * each[f].keepable[p] *
                  all(efforts[f].rate * efforts[f].bagged));
      }
    }
  }

  // (1 - survival) / z, by its series where the subtraction would lose digits.
  static RIVERPOP_INLINE Pack mean_alive(const Pack& z, const Pack& survival) {
    Pack series = all(1);
    RIVERPOP_FOR (k, 6) series = all(1) - series * z * all(1.0 / (7 - k));
    return if_under(z, all(0.02), series, (all(1) - survival) / z);
  }

  void land_growing(const std::vector<Effort>& efforts, int totals) {
    for (std::size_t p = 0; p < node_alive_.size(); ++p) {
      Pack hazard = node_natural_[p];
      for (std::size_t f = 0; f < each.size(); ++f) {
        if (!each[f].all_year) continue;
        hazard = hazard + all(efforts[f].rate) *
                              efforts[f].kills(each[f].node_keepable[p],
                                               each[f].node_other[p]);
      }
      store(node_alive_[p], exponential(all(0) - hazard));
    }
    for (std::size_t f = 0; f < each.size(); ++f) {
      for (int k = 0; k < totals && each[f].all_year; ++k)
        sum_nodes(each[f], k, efforts[f].rate * efforts[f].bagged);
    }
  }

  void sum_nodes(Own& own, int total, double times) const {
    Vector& out = own.landed[total];
    std::fill(out.begin(), out.end(), Pack{});
    std::size_t group = 0;
    for (std::size_t p = 0; p < node_alive_.size(); ++p) {
      const Pack caught =
          node_alive_[p] * own.node_share[p] * node_size_[total][p];
      for (int i = 0; i < kLanes && group < group_class_.size();
           i += Fisheries::kNodes) {
        numbers(out.data())[group_class_[group++]] +=
            std::accumulate(numbers(&caught) + i,
                            numbers(&caught) + i + Fisheries::kNodes, 0.0);
      }
    }
    for (std::size_t p = 0; p < packs(); ++p)
      store(out[p], out[p] * alive_[p] * all(times));
  }

  int bins_, pieces_;
  bool all_year_ = false, growing_ = false;
  std::vector<int> class_of_, group_class_;
  Vector share_, length_, survival_, natural_;
  Vector alive_;  // once those that fish after spawning have done so
  Vector node_natural_, node_alive_;
  std::array<Vector, 3> node_size_;
};

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_YEAR_FATES_H_
