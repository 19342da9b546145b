#include "tapp/plan.h"

#include "tapp/info.h"

#include <string.h>

/* An operand as the caller gave it. */
typedef struct argument {
    TAPP_element_op operation;
    TAPP_tensor_info handle;
    const int64_t *indices;
    const weft_tapp_info *info;
} argument;

/* TAPP's indices, in order of appearance. Their positions are Weft's labels. */
typedef struct index_list {
    int count;
    int64_t indices[WEFT_TAPP_OPERANDS * WEFT_MAX_ORDER];
} index_list;

static int find_index(int count, const int64_t *indices, int64_t index)
{
    int position = 0;
    while (position < count && indices[position] != index)
        position++;
    return position;
}

static bool has_index(const argument *given, int64_t index)
{
    return find_index(given->info->order, given->indices, index) < given->info->order;
}

static TAPP_error check_argument(argument *given)
{
    void *object;
    WEFT_TAPP_TRY(weft_tapp_find(given->handle, WEFT_TAPP_INFO, &object));
    given->info = object;
    if (given->info->order > 0 && !given->indices)
        return WEFT_TAPP_NULL;
    if (given->operation != TAPP_IDENTITY && given->operation != TAPP_CONJUGATE)
        return WEFT_TAPP_OPERATION;
    return WEFT_TAPP_OK;
}

static bool extents_agree(const argument *first, const argument *second)
{
    for (int i = 0; i < first->info->order; i++)
        for (int j = 0; j < second->info->order; j++)
            if (first->indices[i] == second->indices[j] &&
                first->info->modes[i].extent != second->info->modes[j].extent)
                return false;
    return true;
}

static TAPP_error check_indices(const argument *given)
{
    static const struct {
        int first, second;
        TAPP_error error;
    } pairs[] = {{WEFT_TAPP_A, WEFT_TAPP_A, WEFT_TAPP_EXTENTS_AA},
                 {WEFT_TAPP_A, WEFT_TAPP_B, WEFT_TAPP_EXTENTS_AB},
                 {WEFT_TAPP_A, WEFT_TAPP_D, WEFT_TAPP_EXTENTS_AD},
                 {WEFT_TAPP_B, WEFT_TAPP_B, WEFT_TAPP_EXTENTS_BB},
                 {WEFT_TAPP_B, WEFT_TAPP_D, WEFT_TAPP_EXTENTS_BD},
                 {WEFT_TAPP_D, WEFT_TAPP_D, WEFT_TAPP_EXTENTS_DD}};
    const weft_tapp_info *c = given[WEFT_TAPP_C].info, *d = given[WEFT_TAPP_D].info;
    for (int mode = 0; mode < d->order; mode++)
        if (!has_index(&given[WEFT_TAPP_A], given[WEFT_TAPP_D].indices[mode]) &&
            !has_index(&given[WEFT_TAPP_B], given[WEFT_TAPP_D].indices[mode]))
            return WEFT_TAPP_INDEX_ONLY_IN_D;
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++)
        if (!extents_agree(&given[pairs[i].first], &given[pairs[i].second]))
            return pairs[i].error;
    if (c->order != d->order)
        return WEFT_TAPP_ORDERS_CD;
    for (int mode = 0; mode < d->order; mode++) {
        if (given[WEFT_TAPP_C].indices[mode] != given[WEFT_TAPP_D].indices[mode])
            return WEFT_TAPP_INDICES_CD;
        if (c->modes[mode].extent != d->modes[mode].extent)
            return WEFT_TAPP_EXTENTS_CD;
    }
    return WEFT_TAPP_OK;
}

static bool is_complex(weft_dtype dtype)
{
    return dtype == WEFT_C64 || dtype == WEFT_C128;
}

static TAPP_error choose_type(const argument *given, TAPP_prectype precision, weft_dtype *dtype)
{
    if ((precision < TAPP_DEFAULT_PREC || precision > TAPP_F64F64_ACCUM_F64) &&
        (precision < TAPP_F16F16_ACCUM_F16 || precision > TAPP_BF16BF16_ACCUM_F32))
        return WEFT_TAPP_PRECISION;
    bool wide = precision == TAPP_F64F64_ACCUM_F64,
         complex_d = is_complex(given[WEFT_TAPP_D].info->dtype);
    for (int operand = WEFT_TAPP_A; operand <= WEFT_TAPP_D; operand++) {
        weft_dtype own = given[operand].info->dtype;
        wide |= own == WEFT_F64 || own == WEFT_C128;
        if (is_complex(own) && !complex_d)
            return WEFT_TAPP_COMPLEX_TO_REAL;
    }
    *dtype = complex_d ? (wide ? WEFT_C128 : WEFT_C64) : (wide ? WEFT_F64 : WEFT_F32);
    return WEFT_TAPP_OK;
}

static TAPP_error keep_modes(const argument *given, int operand, index_list *list,
                             weft_tapp_plan *plan)
{
    int64_t indices[WEFT_MAX_ORDER], *strides = plan->modes[operand].strides;
    int order = 0;
    for (int mode = 0; mode < given->info->order; mode++) {
        struct weft_tapp_mode own = given->info->modes[mode];
        int kept = find_index(order, indices, given->indices[mode]);
        if (own.extent == 1)
            continue;
        if (kept == WEFT_MAX_ORDER ||
            __builtin_add_overflow(strides[kept], own.stride, &strides[kept]))
            return WEFT_TAPP_TOO_LARGE;
        int label = find_index(list->count, list->indices, given->indices[mode]);
        list->indices[label] = indices[kept] = given->indices[mode];
        list->count += label == list->count;
        order += kept == order;
        plan->modes[operand].extents[kept] = own.extent;
        plan->modes[operand].labels[kept] = label;
    }
    weft_iter iter = {NULL, given->info->dtype, order, plan->modes[operand].extents, strides, 0};
    plan->operands[operand] = (weft_operand){iter, plan->modes[operand].labels, false};
    return WEFT_TAPP_OK;
}

weft_status weft_tapp_make_plans(const weft_context *ctx, weft_tapp_plan *plan)
{
    weft_operand operands[WEFT_TAPP_OPERANDS];
    for (int operand = WEFT_TAPP_A; operand <= WEFT_TAPP_D; operand++) {
        operands[operand] = plan->operands[operand];
        plan->converts |= operands[operand].iter.dtype != plan->dtype;
        operands[operand].iter.dtype = plan->dtype;
    }
    weft_status status =
        weft_plan_create(ctx, 2, &operands[WEFT_TAPP_A], operands[WEFT_TAPP_D], &plan->product);
    if (status == WEFT_OK)
        status =
            weft_plan_create(ctx, 1, &operands[WEFT_TAPP_C], operands[WEFT_TAPP_D], &plan->start);
    return status;
}

static TAPP_error make_plan(argument *given, TAPP_prectype precision, weft_tapp_plan *plan)
{
    for (int operand = WEFT_TAPP_A; operand <= WEFT_TAPP_D; operand++)
        WEFT_TAPP_TRY(check_argument(&given[operand]));
    WEFT_TAPP_TRY(check_indices(given));
    WEFT_TAPP_TRY(choose_type(given, precision, &plan->dtype));
    index_list list = {0};
    for (int operand = WEFT_TAPP_A; operand <= WEFT_TAPP_D; operand++) {
        WEFT_TAPP_TRY(keep_modes(&given[operand], operand, &list, plan));
        plan->operands[operand].conjugate =
            is_complex(plan->dtype) && given[operand].operation != given[WEFT_TAPP_D].operation;
    }
    plan->conjugates_scalars = given[WEFT_TAPP_D].operation == TAPP_CONJUGATE;
    plan->c_is_like_d = given[WEFT_TAPP_C].info->dtype == given[WEFT_TAPP_D].info->dtype &&
                        memcmp(plan->modes[WEFT_TAPP_C].strides, plan->modes[WEFT_TAPP_D].strides,
                               sizeof plan->modes[WEFT_TAPP_D].strides) == 0;
    return weft_tapp_error_of(weft_tapp_make_plans(NULL, plan));
}

static void release(void *object)
{
    const weft_tapp_plan *plan = object;
    weft_plan_free(plan->product);
    weft_plan_free(plan->start);
}

TAPP_error TAPP_create_tensor_product(TAPP_tensor_product *plan, TAPP_handle handle,
                                      TAPP_element_op op_A, TAPP_tensor_info A,
                                      const int64_t *idx_A, TAPP_element_op op_B,
                                      TAPP_tensor_info B, const int64_t *idx_B,
                                      TAPP_element_op op_C, TAPP_tensor_info C,
                                      const int64_t *idx_C, TAPP_element_op op_D,
                                      TAPP_tensor_info D, const int64_t *idx_D, TAPP_prectype prec)
{
    (void)handle;
    argument given[WEFT_TAPP_OPERANDS] = {{op_A, A, idx_A, NULL},
                                          {op_B, B, idx_B, NULL},
                                          {op_C, C, idx_C, NULL},
                                          {op_D, D, idx_D, NULL}};
    weft_tapp_plan *made = weft_tapp_allocate(WEFT_TAPP_PLAN, sizeof *made, release);
    return weft_tapp_publish(made, made ? make_plan(given, prec, made) : WEFT_TAPP_MEMORY, plan);
}

TAPP_error TAPP_destroy_tensor_product(TAPP_tensor_product plan)
{
    return weft_tapp_destroy(plan, WEFT_TAPP_PLAN);
}
