#include "base/scalar.h"
#include "support/test.h"

#include <math.h>

static weft_status convert(weft_scalar scalar, weft_dtype dtype, weft_element *element)
{
    return weft_scalar_convert("fill", "the value", scalar, dtype, element);
}

START_TEST(integers_convert_up_to_the_ends_of_their_range)
{
    weft_element element;
    assert_ok(convert(weft_int(-128), WEFT_I8, &element));
    ck_assert_int_eq(weft_scalar_load(WEFT_I8, &element).as.i64, -128);
    assert_ok(convert(weft_real(-0x1p63), WEFT_I64, &element));
    ck_assert_int_eq(element.i64, INT64_MIN);
    assert_ok(convert(weft_uint(UINT64_MAX), WEFT_U64, &element));
    ck_assert_uint_eq(element.u64, UINT64_MAX);
    assert_ok(convert(weft_complex(65535, 0), WEFT_U16, &element));
    ck_assert_uint_eq(element.u16, 65535);
}
END_TEST

START_TEST(values_that_a_type_cannot_hold_are_refused)
{
    weft_element element;
    assert_fails(convert(weft_int(128), WEFT_I8, &element), WEFT_ERROR_TYPE, "128, which int8");
    assert_fails(convert(weft_int(-129), WEFT_I8, &element), WEFT_ERROR_TYPE, "-129");
    assert_fails(convert(weft_int(-1), WEFT_U64, &element), WEFT_ERROR_TYPE, "uint64");
    assert_fails(convert(weft_int(2), WEFT_BOOL, &element), WEFT_ERROR_TYPE, "bool");
    assert_fails(convert(weft_real(2.5), WEFT_I32, &element), WEFT_ERROR_TYPE, "2.5");
    assert_fails(convert(weft_real(NAN), WEFT_I32, &element), WEFT_ERROR_TYPE, "nan");
    assert_fails(convert(weft_real(0x1p63), WEFT_I64, &element), WEFT_ERROR_TYPE, "int64");
    assert_fails(convert(weft_complex(1, 2), WEFT_F64, &element), WEFT_ERROR_TYPE, "imaginary");
    assert_fails(convert(weft_int(1), WEFT_OPAQUE, &element), WEFT_ERROR_TYPE, "opaque");
    assert_fails(convert((weft_scalar){0}, WEFT_F64, &element), WEFT_ERROR_ARGUMENT, "weft_real");
}
END_TEST

START_TEST(floating_types_round)
{
    weft_element element;
    assert_ok(convert(weft_complex(0.1, -3), WEFT_C64, &element));
    ck_assert(element.f32[0] == 0.1F && element.f32[1] == -3);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, integers_convert_up_to_the_ends_of_their_range);
    tcase_add_test(tests, values_that_a_type_cannot_hold_are_refused);
    tcase_add_test(tests, floating_types_round);
}
