// Eigen's Tensor module as a peer. It fixes the type and the orders at compile time.
#define EIGEN_USE_THREADS
#include <algorithm>
#include <complex>
#include <cstdint>
#include <unsupported/Eigen/CXX11/Tensor>

#ifndef LEFT
#define SCALAR double
#define LEFT 2
#define RIGHT 2
#define PAIRS 1
#endif

namespace
{
constexpr int order = LEFT + RIGHT - 2 * PAIRS;

template <int N> using Map = Eigen::TensorMap<Eigen::Tensor<SCALAR, N>, Eigen::Aligned>;

template <int N> Eigen::array<Eigen::Index, N> indices(const int64_t *values)
{
    Eigen::array<Eigen::Index, N> result{};
    std::copy_n(values, N, result.begin());
    return result;
}
} // namespace

// Mode i of c is mode shuffle[i] of the product, which goes through `scratch` if they differ.
extern "C" void contract(SCALAR *a, const int64_t *a_extents, SCALAR *b, const int64_t *b_extents,
                         const int64_t *modes, const int64_t *shuffle, SCALAR *scratch, SCALAR *c,
                         int threads)
{
    static Eigen::ThreadPool pool(threads);
    const Eigen::ThreadPoolDevice device(&pool, threads);
    Eigen::array<Eigen::IndexPair<Eigen::Index>, PAIRS> pairs;
    for (auto &pair : pairs) {
        pair = {modes[0], modes[1]};
        modes += 2;
    }
    const Map<LEFT> left(a, indices<LEFT>(a_extents));
    const Map<RIGHT> right(b, indices<RIGHT>(b_extents));
    const auto product = left.contract(right, pairs);
    const auto extents =
        Eigen::TensorEvaluator<decltype(product), Eigen::ThreadPoolDevice>(product, device)
            .dimensions();

    const bool in_order = std::is_sorted(shuffle, shuffle + order);
    Map<order> result(in_order ? c : scratch, extents);
    result.device(device) = product;
    if (in_order)
        return;
    Eigen::array<Eigen::Index, order> shuffled{};
    for (int mode = 0; mode < order; mode++)
        shuffled[mode] = extents[shuffle[mode]];
    Map<order>(c, shuffled).device(device) = result.shuffle(indices<order>(shuffle));
}
