// Small orthonormal bases for the states that a species can be in. Growth
// smooths, so a few dozen vectors span them to within rounding on any mesh.
#ifndef RIVERPOP_CORE_SHORTCUTS_BASIS_H_
#define RIVERPOP_CORE_SHORTCUTS_BASIS_H_

#include "core/vectors/kernel.h"
#include "core/vectors/random.h"

namespace riverpop::RIVERPOP_ISA {

class Basis {
 public:
  explicit Basis(int bins = 0) : bins_(bins), packs_(packs_for(bins)) {}

  int size() const { return size_; }
  const Pack* at(int k) const { return &vectors_[k * packs_]; }

  // Takes in whatever of `x` lies outside the basis, if that `may_grow`, and
  // returns the coordinates of `x`. Its size must be near 1.
  std::vector<double> add(Vector x, bool may_grow = true) {
    std::vector<double> coordinates(size_);
    for (int pass = 0; pass < 2; ++pass) {  // the second mends rounding
      for (int k = 0; k < size_; ++k) {
        const double overlap = dot(at(k), x.data(), packs_);
        coordinates[k] += overlap;
        add_scaled(-overlap, at(k), x.data(), packs_);
      }
    }
    const double rest = std::sqrt(dot(x.data(), x.data(), packs_));
    if (!may_grow || size_ == bins_ || !(rest >= 1e-14)) return coordinates;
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

  // The matrix whose columns are the basis.
  Matrix expander() const {
    return Matrix::from_columns(vectors_.data(), bins_, size_);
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

// A basis for every state that one case of a species can reach, whatever its
// survival and harvest.
struct Span {
  Span(const Species& species, int which, Team& team)
      : basis(species.mesh.bins) {
    const int bins = species.mesh.bins;
    Kernels kernels;
    kernels.load(species, which);
    std::vector<const Matrix*> distinct;
    for (int pool = 0; pool < species.count_pools(); ++pool) {
      const Matrix* kernel = &kernels.of(pool);
      const auto found = std::find(distinct.begin(), distinct.end(), kernel);
      growth_of.push_back(found - distinct.begin());
      const bool fresh = found == distinct.end();
      if (fresh) distinct.push_back(kernel);
      if (fresh) basis.add_range(*kernel, nullptr, team);
      const double* mobility = species.pools[pool].mobility.at(which);
      if (mobility == nullptr ||
          (!fresh && mobility == species.pools[pool - 1].mobility.at(which) &&
           kernel == &kernels.of(pool - 1)))
        continue;
      const Vector factor = padded(mobility, bins);
      basis.add_range(*kernel, &factor, team);
    }
    for (const MemberInputs& life : species.pools) {
      for (const double* fish :
           {life.recruit.at(which), life.start.at(which)}) {
        if (fish != nullptr) basis.add(padded(fish, bins));
      }
    }
    projector = basis.projector();
    expander = basis.expander();
    for (const Matrix* kernel : distinct)
      growth.push_back(projector.times(*kernel, basis.size(), bins));
  }

  // The latest few are remembered by their inputs, as threads share them, and a
  // fit or a search asks for the same one many times.
  static std::shared_ptr<const Span> of(const Species& species, int which,
                                        Team& team) {
    using Entry = std::pair<std::vector<double>, std::shared_ptr<const Span>>;
    static std::mutex lock;
    static std::array<Entry, 4> latest;
    std::vector<double> inputs = {species.mesh.lower, species.mesh.width};
    for (const MemberInputs& life : species.pools) {
      for (const Columns* input : {&life.growth, &life.growth_sd, &life.recruit,
                                   &life.start, &life.mobility}) {
        inputs.push_back(static_cast<double>(input->size));
        inputs.insert(inputs.end(), input->at(which),
                      input->at(which) + input->size);
      }
    }
    {
      const std::lock_guard<std::mutex> guard(lock);
      for (const Entry& entry : latest) {
        if (entry.first == inputs) return entry.second;
      }
    }
    auto span = std::make_shared<const Span>(species, which, team);
    const std::lock_guard<std::mutex> guard(lock);
    std::rotate(latest.begin(), latest.end() - 1, latest.end());
    latest[0] = {std::move(inputs), span};
    return span;
  }

  Basis basis;
  Matrix projector, expander;
  std::vector<Matrix> growth;  // each distinct kernel, and then the projector
  std::vector<std::size_t> growth_of;  // by pool
};

}  // namespace riverpop::RIVERPOP_ISA

#endif  // RIVERPOP_CORE_SHORTCUTS_BASIS_H_
