// Small orthonormal bases for the states that a species can be in. Growth
// smooths, so a few dozen vectors span them to within rounding on any mesh.
#ifndef RIVERPOP_CORE_LANES_REDUCE_H_
#define RIVERPOP_CORE_LANES_REDUCE_H_

#include "core/lanes/kernel.h"
#include "core/lanes/random.h"

namespace riverpop::RIVERPOP_ISA {

class Basis {
 public:
  explicit Basis(int bins = 0) : bins_(bins), packs_(packs_for(bins)) {}

  int size() const { return size_; }
  const Pack* at(int k) const { return &vectors_[k * packs_]; }

  // Takes in whatever of `x` lies outside the basis, and returns the
  // coordinates of `x`. Its size must be near 1.
  std::vector<double> add(Vector x) {
    std::vector<double> coordinates(size_);
    for (int pass = 0; pass < 2; ++pass) {  // the second mends rounding
      for (int k = 0; k < size_; ++k) {
        const double overlap = dot(at(k), x.data(), packs_);
        coordinates[k] += overlap;
        add_scaled(-overlap, at(k), x.data(), packs_);
      }
    }
    const double rest = std::sqrt(dot(x.data(), x.data(), packs_));
    if (size_ == bins_ || !(rest >= 1e-14)) return coordinates;
    for (const Pack& pack : x) vectors_.push_back(pack / all(rest));
    ++size_;
    coordinates.push_back(rest);
    return coordinates;
  }

  // Spans all that `kernel` can give, times `factor` if there is one, by adding
  // its products with fixed random vectors until a whole batch adds nothing.
  void add_range(const Matrix& kernel, const Vector* factor, Team& team) {
    constexpr int kBatch = 8;
    Streams streams;
    streams.seed(1, 0, size_);
    Vector probes(kBatch * packs_);
    Vector images(probes.size());
    for (int before = -1; before < size_; team.checkpoint()) {
      before = size_;
      for (Pack& pack : probes) pack = streams.uniform() * all(2) - all(1);
      kernel.apply(probes.data(), images.data(), kBatch);
      for (const Pack* image = images.data();
           image != images.data() + images.size(); image += packs_) {
        const Vector x(image, image + packs_);
        add(factor == nullptr ? x : product(x, *factor));
      }
    }
  }

  // The matrix that takes a vector to its coordinates.
  Matrix projector() const {
    Matrix out = Matrix::dense(size_, bins_);
    for (int k = 0; k < size_; ++k) {
      for (int z = 0; z < bins_; ++z)
        numbers(&out.entry(k / kLanes, z))[k % kLanes] = numbers(at(k))[z];
    }
    return out;
  }

 private:
  int bins_;
  std::size_t packs_;
  int size_ = 0;
  Vector vectors_;
};

// Arnoldi's method, with every pool's step applied to every vector, until the
// span of the recruits and all their survivors stops growing.
inline Reduced reduce(const Species& species, int row, Team& team,
                      std::shared_ptr<void>& memory) {
  using ByColumn = std::vector<std::vector<double>>;
  struct Step {
    const Matrix* kernel;
    const double* source;
    Vector kept;
    ByColumn grown, mobile;
  };
  const int bins = species.mesh.bins;
  if (!memory) memory = std::make_shared<Kernels>();
  Kernels& kernels = *static_cast<Kernels*>(memory.get());
  kernels.load(species, row);
  Basis basis(bins);
  std::vector<Step> steps;
  std::vector<std::size_t> step_of;
  for (int pool = 0; pool < species.count_pools(); ++pool) {
    const Life& life = species.pools[pool];
    basis.add(padded(life.recruit.at(row), bins));
    const Matrix* kernel = &kernels.of(pool);
    const double* kept = life.survivors(row, true);
    std::size_t k = 0;
    while (k < steps.size() &&
           (steps[k].kernel != kernel || steps[k].source != kept)) {
      ++k;
    }
    if (k == steps.size())
      steps.push_back({kernel, kept, padded(kept, bins), {}, {}});
    step_of.push_back(k);
  }
  const double* mobility = species.mobility.at(row);
  Vector grown(packs_for(bins));
  for (int k = 0; k < basis.size(); ++k, team.checkpoint()) {
    for (Step& step : steps) {
      const Vector left =
          product({basis.at(k), basis.at(k) + grown.size()}, step.kept);
      step.kernel->apply(left.data(), grown.data());
      step.grown.push_back(basis.add(grown));
      if (mobility == nullptr) continue;
      step.mobile.push_back(basis.add(product(padded(mobility, bins), grown)));
    }
  }

  Reduced out;
  out.size = basis.size();
  const auto square = [&out](const ByColumn& columns) {
    std::vector<double> values(columns.size() * out.size);
    for (std::size_t j = 0; j < columns.size(); ++j)
      std::copy(columns[j].begin(), columns[j].end(), &values[j * out.size]);
    return values;
  };
  for (const std::size_t k : step_of) {
    out.step.push_back(square(steps[k].grown));
    out.mobile.push_back(square(steps[k].mobile));
  }
  for (int k = 0; k < out.size; ++k) {
    const double* vector = numbers(basis.at(k));
    out.basis.insert(out.basis.end(), vector, vector + bins);
  }
  return out;
}

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_LANES_REDUCE_H_
