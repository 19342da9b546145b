// Boost.uBLAS's tensor-times-tensor as a peer.
#include <chrono>
#include <complex>
#include <cstdint>
#include <stdexcept>
#include <vector>

#include <boost/numeric/ublas/tensor/multiplication.hpp>

#ifndef SCALAR
#define SCALAR double
#endif

// Adds to c, one index of the outermost mode at a time. Returns false if the time runs out.
extern "C" bool contract(const SCALAR *a, int a_order, const size_t *a_extents,
                         const size_t *a_strides, const SCALAR *b, int b_order,
                         const size_t *b_extents, const size_t *b_strides, SCALAR *c, int c_order,
                         const size_t *c_extents, const size_t *c_strides, int pairs,
                         double seconds)
{
    using Clock = std::chrono::steady_clock;
    const auto deadline = Clock::now() + std::chrono::duration<double>(seconds);
    std::vector<size_t> a_slice(a_extents, a_extents + a_order);
    std::vector<size_t> c_slice(c_extents, c_extents + c_order);
    a_slice[0] = c_slice[0] = 1;
    for (size_t i = 0; i < c_extents[0]; i++) {
        if (Clock::now() > deadline)
            return false;
        boost::numeric::ublas::ttt<const SCALAR *, const SCALAR *, SCALAR *, size_t>(
            a_order, b_order, pairs, c + i * c_strides[0], c_slice.data(), c_strides,
            a + i * a_strides[0], a_slice.data(), a_strides, b, b_extents, b_strides);
    }
    return true;
}
