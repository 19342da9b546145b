// Weft from C++: std::vector as storage, std::unique_ptr as owner, exceptions for failures, and two
// std::async threads that contract at once.
#include <complex>
#include <cstdlib>
#include <future>
#include <iostream>
#include <memory>
#include <stdexcept>
#include <vector>
#include <weft/weft.h>

namespace
{

using Complex = std::complex<double>;
using Tensor = std::unique_ptr<weft_tensor, decltype(&weft_tensor_free)>;

constexpr int64_t extent = 64;

void check(weft_status status)
{
    if (status != WEFT_OK)
        throw std::runtime_error(weft_last_error());
}

// A row-major cube over the vector's memory.
Tensor wrap(std::vector<Complex> &data)
{
    const int64_t extents[] = {extent, extent, extent}, strides[] = {extent * extent, extent, 1};
    weft_tensor *tensor = nullptr;
    check(weft_tensor_wrap(nullptr, {data.data(), WEFT_C128, 3, extents, strides, 0}, nullptr,
                           nullptr, &tensor));
    return {tensor, weft_tensor_free};
}

// The first element of a constant cube contracted with itself over two modes.
Complex contract(Complex value)
{
    std::vector<Complex> data(extent * extent * extent, value);
    const Tensor cube = wrap(data);
    const int modes[] = {0, 2};
    weft_tensor *made = nullptr;
    check(weft_ttt(nullptr, cube.get(), cube.get(), 2, modes, modes, &made));
    const Tensor result(made, weft_tensor_free);
    return *static_cast<const Complex *>(weft_tensor_data(result.get()));
}

} // namespace

int main()
{
    try {
        auto first = std::async(std::launch::async, contract, Complex(1, 2));
        auto second = std::async(std::launch::async, contract, Complex(0, 3));
        const double terms = extent * extent;
        const Complex x = first.get() / terms, y = second.get() / terms;
        std::cout << "(1+2i)^2 = " << x << ", (3i)^2 = " << y << '\n';
        return x == Complex(-3, 4) && y == Complex(-9, 0) ? EXIT_SUCCESS : EXIT_FAILURE;
    } catch (const std::exception &error) {
        std::cerr << error.what() << '\n';
        return EXIT_FAILURE;
    }
}
