// A C++ program that uses an installed libweft.
#include <array>
#include <weft/weft.h>

int main()
{
    std::array<double, 4> a{1, 2, 3, 4}, c{};
    const int64_t extents[] = {2, 2}, strides[] = {2, 1};
    const weft_iter input{a.data(), WEFT_F64, 2, extents, strides, 0};
    const weft_iter output{c.data(), WEFT_F64, 2, extents, strides, 0};
    const weft_iter inputs[] = {input, input};
    return weft_iter_einsum(nullptr, "ij,jk->ik", 2, inputs, output) != WEFT_OK ||
           c != std::array<double, 4>{7, 10, 15, 22};
}
