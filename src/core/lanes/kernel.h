// The growth kernel: a normal distribution of next year's length for each bin.
#ifndef RIVERPOP_CORE_LANES_KERNEL_H_
#define RIVERPOP_CORE_LANES_KERNEL_H_

#include "core/lanes/pack.h"

namespace riverpop::RIVERPOP_ISA {

// Stored as panels of kLanes rows. A column's entries under 1e-20 of its peak
// cannot change a sum in double precision, and each panel skips the columns
// that reach it with nothing more.
class Kernel {
 public:
  void build(const Mesh& mesh, const double* mean, double sd) {
    bins_ = mesh.bins;
    panels_ = (bins_ + kLanes - 1) / kLanes;
    lay_out(mesh, mean, sd);
    for (int j = 0; j < bins_; ++j) fill_column(j);
  }

  // out = kernel * in, for `count` vectors stored one after another.
  void apply(const Pack* in, Pack* out, int count) const {
    for (int panel = 0; panel < panels_; ++panel) {
      apply_panel<kWidth == 8 ? 8 : kWidth / 2>(panel, in, out + panel, count);
    }
  }

  double at(int row, int column) const {
    const Span& span = spans_[row / kLanes];
    if (column < span.first || column >= span.end) return 0;
    return lane(values_[span.offset + column - span.first], row % kLanes);
  }

 private:
  static constexpr double kCutOff = 46;  // about -log(1e-20)

  // A column, measured in bins. Its exponents are taken relative to the bin
  // nearest the mean, so a mean far outside the mesh cannot give 0 / 0.
  struct Column {
    double centre, nearest;
    int first_panel, last_panel;
  };
  // The columns that a panel stores, and where.
  struct Span {
    int first, end;
    std::size_t offset;
  };

  void lay_out(const Mesh& mesh, const double* mean, double sd) {
    const double spread = std::clamp(sd / mesh.width, 1e-100, 1e100);
    sharpness_ = 0.5 / (spread * spread);
    const double top = bins_ - 1;
    columns_.resize(bins_);
    spans_.assign(panels_, Span{bins_, 0, 0});
    for (int j = 0; j < bins_; ++j) {
      Column& column = columns_[j];
      column.centre =
          std::clamp((mean[j] - mesh.lower) / mesh.width - 0.5, -1e12, 1e12);
      column.nearest = std::clamp(std::round(column.centre), 0.0, top);
      const double gap = column.nearest - column.centre;
      const double reach = std::sqrt(gap * gap + kCutOff / sharpness_);
      column.first_panel = static_cast<int>(std::clamp(column.centre - reach,
                                                       0.0, column.nearest)) /
                           kLanes;
      column.last_panel = static_cast<int>(std::clamp(column.centre + reach,
                                                      column.nearest, top)) /
                          kLanes;
      for (int panel = column.first_panel; panel <= column.last_panel;
           ++panel) {
        spans_[panel].first = std::min(spans_[panel].first, j);
        spans_[panel].end = j + 1;
      }
    }
    std::size_t stored = 0;
    for (Span& span : spans_) {
      span.offset = stored;
      stored += std::max(0, span.end - span.first);
    }
    values_.assign(stored, Pack{});
  }

  Pack& entry(int panel, int column) {
    return values_[spans_[panel].offset + column - spans_[panel].first];
  }

  void fill_column(int j) {
    const Column& column = columns_[j];
    const Pack offsets = lane_numbers();
    Pack sum{};
    for (int panel = column.first_panel; panel <= column.last_panel; ++panel) {
      const Pack row = offsets + all(panel * kLanes);
      const Pack step = row - all(column.nearest);
      const Pack fall = step *
                        (step + all(2 * (column.nearest - column.centre))) *
                        all(sharpness_);
      const Pack density = where((row < all(bins_)) & (fall < all(kCutOff)),
                                 exponential(Pack{} - fall));
      entry(panel, j) = density;
      sum = sum + density;
    }
    const Pack scale = all(1 / total(sum));
    for (int panel = column.first_panel; panel <= column.last_panel; ++panel) {
      entry(panel, j) = entry(panel, j) * scale;
    }
  }

  // Takes kBatch vectors at a time, as many as the registers hold. Each sum
  // runs over the columns in order, so the batch size never changes a result.
  template <int kBatch>
  void apply_panel(int panel, const Pack* in, Pack* out, int count) const {
    const Span& span = spans_[panel];
    const std::size_t stride = panels_;
    for (; count >= kBatch; count -= kBatch) {
      Pack sums[kBatch];
      RIVERPOP_FOR (b, kBatch) sums[b] = all(0);
      const Pack* value = values_.data() + span.offset;
      for (int j = span.first; j < span.end; ++j, ++value) {
        RIVERPOP_FOR (b, kBatch) {
          sums[b] =
              multiply_add(*value, all(numbers(in + b * stride)[j]), sums[b]);
        }
      }
      RIVERPOP_FOR (b, kBatch) store(out[b * stride], sums[b]);
      in += kBatch * stride;
      out += kBatch * stride;
    }
    if constexpr (kBatch > 1) apply_panel<kBatch / 2>(panel, in, out, count);
  }

  int bins_ = 0;
  int panels_ = 0;
  double sharpness_ = 0;
  std::vector<Column> columns_;
  std::vector<Span> spans_;
  std::vector<Pack> values_;
};

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_LANES_KERNEL_H_
