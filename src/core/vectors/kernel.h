// The growth kernel: a normal distribution of next year's length for each bin.
#ifndef RIVERPOP_CORE_VECTORS_KERNEL_H_
#define RIVERPOP_CORE_VECTORS_KERNEL_H_

#include "core/vectors/elementary.h"
#include "core/vectors/matrix.h"

namespace riverpop::RIVERPOP_ISA {

// Entries under 1e-20 of a column's peak cannot change a sum, and are left out.
constexpr double kCutOff = 46;  // about -log(1e-20)

// The fall in log density, `step` bins from the one nearest the mean, which is
// itself `gap` from it. So a mean far outside the mesh cannot give 0 / 0.
RIVERPOP_INLINE Pack fall_at(const Pack& step, const Pack& gap,
                             const Pack& sharpness) {
  return step * (step + (gap + gap)) * sharpness;
}

// One column, measured in bins.
class KernelColumn {
 public:
  KernelColumn(const Mesh& mesh, int bin, double mean, double sd)
      : from_(mesh.first_of_sex(bin)), to_(from_ + mesh.each) {
    const double spread = std::clamp(sd / mesh.width, 1e-100, 1e100);
    const double top = to_ - 1;
    sharpness_ = 0.5 / (spread * spread);
    centre_ =
        from_ + std::clamp((mean - mesh.lower) / mesh.width - 0.5, -1e12, 1e12);
    nearest_ = std::clamp(std::round(centre_), from_, top);
    const double gap = nearest_ - centre_;
    const double reach = std::sqrt(gap * gap + kCutOff / sharpness_);
    first_ =
        static_cast<int>(std::clamp(centre_ - reach, from_, nearest_)) / kLanes;
    last_ =
        static_cast<int>(std::clamp(centre_ + reach, nearest_, top)) / kLanes;
  }

  void widen(std::vector<Matrix::Band>& bands, int column) const {
    for (int panel = first_; panel <= last_; ++panel) {
      bands[panel].first = std::min(bands[panel].first, column);
      bands[panel].end = column + 1;
    }
  }

  void fill(Matrix& kernel, int column) const {
    const Pack offsets = lane_numbers();
    Pack sum{};
    for (int panel = first_; panel <= last_; ++panel) {
      const Pack row = offsets + all(panel * kLanes);
      const Pack fall = fall_at(row - all(nearest_), all(nearest_ - centre_),
                                all(sharpness_));
      const Bits held = (all(from_) <= row) & (row < all(to_));
      const Pack density =
          where(held & (fall < all(kCutOff)), exponential(Pack{} - fall));
      store(kernel.entry(panel, column), density);
      store(sum, sum + density);
    }
    const Pack scale = all(1 / total(sum));
    for (int panel = first_; panel <= last_; ++panel)
      kernel.entry(panel, column) = kernel.entry(panel, column) * scale;
  }

 private:
  double from_, to_;  // the bins of its own sex
  double centre_, nearest_, sharpness_;
  int first_, last_;  // panels
};

inline Matrix growth_kernel(const Mesh& mesh, const double* mean,
                            const double* sd) {
  std::vector<KernelColumn> columns;
  columns.reserve(mesh.bins);
  std::vector<Matrix::Band> bands(packs_for(mesh.bins), {mesh.bins, 0, 0});
  for (int j = 0; j < mesh.bins; ++j)
    columns.emplace_back(mesh, j, mean[j], sd[j]).widen(bands, j);
  Matrix kernel(std::move(bands), mesh.bins);
  for (int j = 0; j < mesh.bins; ++j) columns[j].fill(kernel, j);
  return kernel;
}

// The same columns, one in each lane, for a kernel that serves only once and so
// is never stored. Rows are the bins of one sex.
class PassingColumns {
 public:
  PassingColumns(const Mesh& mesh, const Pack& mean, const Pack& sd) {
    const Pack spread = clamp(sd * all(1 / mesh.width), 1e-100, 1e100);
    const Pack centre = clamp(
        (mean - all(mesh.lower)) * all(1 / mesh.width) - all(0.5), -1e12, 1e12);
    const Pack variance = spread * spread;
    sharpness_ = all(0.5) / variance;
    nearest_ = clamp(centre, 0, mesh.each - 1) + all(0x1p52) - all(0x1p52);
    gap_ = nearest_ - centre;
    const Pack reach = square_root(gap_ * gap_ + variance * all(2 * kCutOff));
    const Pack low = clamp(centre - reach, 0, mesh.each - 1);
    const Pack high = clamp(centre + reach + all(0.5), 0, mesh.each - 1);
    first_ = static_cast<int>(
        *std::min_element(numbers(&low), numbers(&low) + kLanes));
    last_ = static_cast<int>(
        *std::max_element(numbers(&high), numbers(&high) + kLanes));
  }

  // Adds to `out` where each column's `fish` grow to. `spare` has a pack for
  // every row.
  void spread(const Pack& fish, Pack* spare, double* out) const {
    const int middle = (first_ + last_) / 2;
    const Pack here = fall(middle);
    const Pack above = fall(middle + 1);
    const Pack below = fall(middle - 1);
    Pack sum = all(0);
    if (any(all(kSteep) < above + below)) {
      for (int row = first_; row <= last_; ++row)
        keep(exponential(all(0) - fall(row)), spare[row], sum);
    } else {
      // The ratio of each row to the last falls by a constant factor.
      const Pack density = exponential(all(0) - here);
      const Pack slowing = exponential(sharpness_ * all(-2));
      keep(density, spare[middle], sum);
      walk(density, exponential(here - above), slowing, spare + middle, 1,
           last_ - middle, sum);
      walk(density, exponential(here - below), slowing, spare + middle, -1,
           middle - first_, sum);
    }
    const Pack scale = fish / sum;
    for (int row = first_; row <= last_; ++row)
      out[row] += total(spare[row] * scale);
  }

 private:
  // Ratios would underflow in a column that has fallen so far by the middle.
  static constexpr double kSteep = 300;

  RIVERPOP_INLINE Pack fall(int row) const {
    return fall_at(all(row) - nearest_, gap_, sharpness_);
  }

  static RIVERPOP_INLINE void keep(const Pack& density, Pack& entry,
                                   Pack& sum) {
    const Pack kept = if_under(density, all(1e-20), all(0), density);
    store(entry, kept);
    store(sum, sum + kept);
  }

  static RIVERPOP_INLINE void walk(const Pack& start, const Pack& first_ratio,
                                   const Pack& slowing, Pack* entry, int step,
                                   int rows, Pack& sum) {
    Pack density = start;
    Pack ratio = first_ratio;
    for (; rows > 0; --rows) {
      entry += step;
      store(density, density * ratio);
      store(ratio, ratio * slowing);
      keep(density, *entry, sum);
    }
  }

  Pack nearest_, gap_, sharpness_;
  int first_, last_;  // rows
};

// The kernels of one case of a species. Pools that grow alike share one.
class Kernels {
 public:
  // Returns whether they differ from those held before.
  bool load(const Species& species, int which) {
    std::vector<const double*> means;
    for (const MemberInputs& life : species.pools)
      means.push_back(life.growth.at(which));
    if (means == means_) return false;
    means_ = std::move(means);
    kernels_.clear();
    for (const MemberInputs& life : species.pools) {
      const double* mean = life.growth.at(which);
      if (mean == nullptr || kernels_.count(mean) != 0) continue;
      kernels_[mean] =
          growth_kernel(species.mesh, mean, life.growth_sd.at(which));
    }
    return true;
  }

  const Matrix& of(int pool) const { return kernels_.at(means_[pool]); }

 private:
  std::vector<const double*> means_;
  std::map<const double*, Matrix> kernels_;
};

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_VECTORS_KERNEL_H_
