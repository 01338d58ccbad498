// The growth kernel: a normal distribution of next year's length for each bin.
#ifndef RIVERPOP_CORE_VECTORS_KERNEL_H_
#define RIVERPOP_CORE_VECTORS_KERNEL_H_

#include "core/vectors/elementary.h"
#include "core/vectors/matrix.h"

namespace riverpop::RIVERPOP_ISA {

// One column, measured in bins. Its exponents are taken relative to the bin
// nearest the mean, so a mean far outside the mesh cannot give 0 / 0. Entries
// under 1e-20 of the peak cannot change a sum, and are left out.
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
    const auto entry = [&](int panel) -> Pack& {
      return kernel.entry(panel, column);
    };
    const Pack scale = all(1 / write(entry));
    for (int panel = first_; panel <= last_; ++panel)
      entry(panel) = entry(panel) * scale;
  }

  // Adds where `fish` of this bin grow to, with no kernel kept.
  void spread(double fish, Pack* spare, Pack* out) const {
    const double sum =
        last_ - first_ < 4
            ? write([=](int panel) -> Pack& { return spare[panel]; })
            : write_by_ratios(spare);
    add_scaled(fish / sum, spare + first_, out + first_, last_ - first_ + 1);
  }

 private:
  static constexpr double kCutOff = 46;  // about -log(1e-20)

  RIVERPOP_INLINE Bits holds(const Pack& row) const {
    return (all(from_) <= row) & (row < all(to_));
  }

  // Writes each panel's densities, and returns their sum.
  template <typename Entry>
  RIVERPOP_INLINE double write(const Entry& entry) const {
    const Pack offsets = lane_numbers();
    Pack sum{};
    for (int panel = first_; panel <= last_; ++panel) {
      const Pack row = offsets + all(panel * kLanes);
      const Pack step = row - all(nearest_);
      const Pack fall =
          step * (step + all(2 * (nearest_ - centre_))) * all(sharpness_);
      const Pack density =
          where(holds(row) & (fall < all(kCutOff)), exponential(Pack{} - fall));
      store(entry(panel), density);
      store(sum, sum + density);
    }
    return total(sum);
  }

  // The same with few exponentials, since the ratio of one panel to the last
  // falls by a constant factor. In a narrow column they would overflow.
  double write_by_ratios(Pack* out) const {
    const double gap = 2 * (nearest_ - centre_);
    const Pack slowing = all(std::exp(-2 * kLanes * kLanes * sharpness_));
    Pack row = lane_numbers() + all(first_ * kLanes);
    const Pack step = row - all(nearest_);
    Pack density = exponential(step * (step + all(gap)) * all(-sharpness_));
    Pack ratio = exponential((step + step + all(gap + kLanes)) *
                             all(-kLanes * sharpness_));
    Pack sum{};
    for (int panel = first_; panel <= last_; ++panel) {
      store(out[panel], where(holds(row), density));
      store(sum, sum + out[panel]);
      store(density, density * ratio);
      store(ratio, ratio * slowing);
      store(row, row + all(kLanes));
    }
    return total(sum);
  }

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
