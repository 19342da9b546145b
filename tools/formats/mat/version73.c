/* Version 7.3, through HDF5. An array is a data set with its extents reversed, a struct is a group,
 * and attributes give the class. Only what lies on the route is opened. */
#include "mat.h"

#ifdef WEFT_HAVE_HDF5

#include <hdf5.h>
#include <string.h>

/* Of the errors on HDF5's stack, the innermost names the cause. */
static char cause[256];

static herr_t note_error(unsigned depth, const H5E_error2_t *error, void *unused)
{
    (void)unused;
    if (depth == 0 && !cause[0])
        (void)snprintf(cause, sizeof cause, "HDF5 says: %s", error->desc ? error->desc : "error");
    return 0;
}

static herr_t note_errors(hid_t stack, void *unused)
{
    return H5Ewalk2(stack, H5E_WALK_UPWARD, note_error, unused);
}

static void refuse(const char *problem)
{
    if (!cause[0])
        (void)snprintf(cause, sizeof cause, "%s", problem);
}

/* From here on any call of HDF5 that fails sets `cause`, so no failure can pass for an answer. */
static hid_t open_file(const char *path)
{
    cause[0] = '\0';
    H5Eset_auto2(H5E_DEFAULT, note_errors, NULL);
    return H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
}

static const char *close_file(hid_t file)
{
    if (file < 0 || H5Fclose(file) < 0)
        refuse("HDF5 cannot read the file");
    return cause[0] ? cause : NULL;
}

/* These two groups hold the content of the cells and of the objects. */
static herr_t add_name(hid_t group, const char *name, const H5L_info_t *link, void *list)
{
    (void)group, (void)link;
    if (strcmp(name, "#refs#") != 0 && strcmp(name, "#subsystem#") != 0)
        name_list_add(list, name, strlen(name));
    return 0;
}

static void list_group(hid_t group, name_list *list)
{
    if (H5Literate(group, H5_INDEX_NAME, H5_ITER_INC, NULL, add_name, list) < 0)
        refuse("HDF5 cannot list the names");
}

static herr_t stop_at_first(hid_t object, const char *name, const H5A_info_t *attribute, void *user)
{
    (void)object, (void)name, (void)attribute, (void)user;
    return 1;
}

static const char *list_variables(const char *path, name_list *list)
{
    hid_t file = open_file(path);
    list_group(file, list);
    if (H5Aiterate2(file, H5_INDEX_NAME, H5_ITER_NATIVE, NULL, stop_at_first, NULL) != 0)
        list->extra = "HDF5 attributes";
    return close_file(file);
}

/* The attribute, if the object has it and it is one value of this kind. Otherwise negative. */
static hid_t open_attribute(hid_t object, const char *name, H5T_class_t kind)
{
    if (H5Aexists(object, name) <= 0)
        return -1;
    hid_t attribute = H5Aopen(object, name, H5P_DEFAULT);
    hid_t type = H5Aget_type(attribute), space = H5Aget_space(attribute);
    H5T_class_t found = H5Tget_class(type);
    bool fits = (found == H5T_ENUM ? H5T_INTEGER : found) == kind &&
                H5Sget_simple_extent_npoints(space) == 1;
    H5Tclose(type);
    H5Sclose(space);
    if (fits)
        return attribute;
    refuse("one of its attributes is malformed");
    H5Aclose(attribute);
    return -1;
}

static bool is_flagged(hid_t object, const char *name)
{
    int value = 0;
    hid_t attribute = open_attribute(object, name, H5T_INTEGER);
    if (attribute >= 0) {
        H5Aread(attribute, H5T_NATIVE_INT, &value);
        H5Aclose(attribute);
    }
    return value != 0;
}

/* HDF5 takes off any padding. The name is empty if there is none. */
static void read_class(hid_t object, char name[MAT_CLASS_NAME_SIZE])
{
    name[0] = '\0';
    hid_t attribute = open_attribute(object, "MATLAB_class", H5T_STRING);
    if (attribute < 0)
        return;
    hid_t stored = H5Aget_type(attribute), type = H5Tcopy(H5T_C_S1);
    bool varies = H5Tis_variable_str(stored) > 0;
    char *text = NULL;
    H5Tset_cset(type, H5Tget_cset(stored));
    H5Tset_size(type, varies ? H5T_VARIABLE : MAT_CLASS_NAME_SIZE);
    if (H5Aread(attribute, type, varies ? (void *)&text : name) >= 0 && text) {
        (void)snprintf(name, MAT_CLASS_NAME_SIZE, "%s", text);
        H5free_memory(text);
    }
    H5Tclose(type);
    H5Tclose(stored);
    H5Aclose(attribute);
}

/* h5py writes NumPy's bool as an enumeration. */
static const char *class_of_numbers(hid_t type)
{
    static const char *const integers[2][9] = {
        {[1] = "uint8", [2] = "uint16", [4] = "uint32", [8] = "uint64"},
        {[1] = "int8", [2] = "int16", [4] = "int32", [8] = "int64"}};
    size_t size = H5Tget_size(type);
    H5T_class_t kind = H5Tget_class(type);
    if (kind == H5T_ENUM && H5Tget_nmembers(type) == 2 && size == 1)
        return "logical";
    if (kind == H5T_FLOAT && size <= sizeof(double))
        return size <= sizeof(float) ? "single" : "double";
    return kind == H5T_INTEGER && size <= sizeof(int64_t)
               ? integers[H5Tget_sign(type) == H5T_SGN_2][size]
               : NULL;
}

/* How the elements of a data set are stored. */
typedef struct storage {
    const char *class_name;   /* that matches their type; NULL unless they are numbers */
    const char *const *parts; /* the names of a complex number's parts, or NULL */
    bool are_references;
} storage;

static bool has_member(hid_t compound, const char *name)
{
    bool found = false;
    for (unsigned i = 0; i < 2; i++) {
        char *member = H5Tget_member_name(compound, i);
        found |= member && strcmp(member, name) == 0;
        H5free_memory(member);
    }
    return found;
}

static storage examine_storage(hid_t set)
{
    /* As MATLAB and h5py name them. */
    static const char *const parts[][2] = {{"real", "imag"}, {"r", "i"}};
    hid_t type = H5Dget_type(set);
    storage found = {class_of_numbers(type), NULL, H5Tget_class(type) == H5T_REFERENCE};
    bool is_pair = H5Tget_class(type) == H5T_COMPOUND && H5Tget_nmembers(type) == 2;
    for (int i = 0; is_pair && i < 2; i++) {
        if (has_member(type, parts[i][0]) && has_member(type, parts[i][1])) {
            hid_t part = H5Tget_member_type(type, 0);
            found = (storage){class_of_numbers(part), parts[i], false};
            H5Tclose(part);
        }
    }
    H5Tclose(type);
    return found;
}

/* In an array of structs, each field is a data set of references that has no class. */
static bool is_struct_array(hid_t group, const char *field)
{
    hid_t member = H5Oopen(group, field, H5P_DEFAULT);
    bool found = H5Iget_type(member) == H5I_DATASET && H5Aexists(member, "MATLAB_class") == 0 &&
                 examine_storage(member).are_references;
    H5Oclose(member);
    return found;
}

/* What other programs write without a class gets the one that matches its form. */
static void describe(hid_t object, mat_value *value)
{
    char *name = value->class_name;
    H5I_type_t kind = H5Iget_type(object);
    const char *implied = kind == H5I_GROUP     ? "struct"
                          : kind == H5I_DATASET ? examine_storage(object).class_name
                                                : NULL;
    read_class(object, name);
    if (H5Aexists(object, "MATLAB_sparse") > 0)
        (void)snprintf(name, MAT_CLASS_NAME_SIZE, "sparse");
    else if (strcmp(name, "canonical empty") == 0)
        (void)snprintf(name, MAT_CLASS_NAME_SIZE, "double");
    else if (!name[0] && implied)
        (void)snprintf(name, MAT_CLASS_NAME_SIZE, "%s", implied);

    bool is_struct = strcmp(name, "struct") == 0;
    value->is_object = !is_struct && !mat_class_dtype(name, false);
    if (kind == H5I_GROUP && strcmp(name, "sparse") != 0 && strcmp(name, "function_handle") != 0)
        list_group(object, &value->fields);
    /* The fields of an enumeration are bookkeeping. */
    if (name_list_has(&value->fields, "EnumerationInstanceTag"))
        name_list_free(&value->fields);
    value->is_array = value->fields.count ? is_struct_array(object, value->fields.names[0])
                                          : is_struct && kind != H5I_GROUP;
    if (value->is_array)
        name_list_free(&value->fields);
}

/* The caller closes the type. */
static hid_t memory_type(weft_dtype dtype, const char *const *parts)
{
    const hid_t types[] = {[WEFT_BOOL] = H5T_NATIVE_UINT8, [WEFT_I8] = H5T_NATIVE_INT8,
                           [WEFT_I16] = H5T_NATIVE_INT16,  [WEFT_I32] = H5T_NATIVE_INT32,
                           [WEFT_I64] = H5T_NATIVE_INT64,  [WEFT_U8] = H5T_NATIVE_UINT8,
                           [WEFT_U16] = H5T_NATIVE_UINT16, [WEFT_U32] = H5T_NATIVE_UINT32,
                           [WEFT_U64] = H5T_NATIVE_UINT64, [WEFT_F32] = H5T_NATIVE_FLOAT,
                           [WEFT_F64] = H5T_NATIVE_DOUBLE, [WEFT_C64] = H5T_NATIVE_FLOAT,
                           [WEFT_C128] = H5T_NATIVE_DOUBLE};
    if (!parts)
        return H5Tcopy(types[dtype]);
    hid_t pair = H5Tcreate(H5T_COMPOUND, weft_dtype_size(dtype));
    H5Tinsert(pair, parts[0], 0, types[dtype]);
    H5Tinsert(pair, parts[1], weft_dtype_size(dtype) / 2, types[dtype]);
    return pair;
}

/* HDF5 trusts damaged extents, and gives the fill value or whatever follows for what is not there.
 * Chunks may rightly be compressed or unwritten, so for them only the maximum extents tell. */
static void check_extents(hid_t set, int order, const hsize_t *extents, const hsize_t *most)
{
    hid_t type = H5Dget_type(set), properties = H5Dget_create_plist(set);
    hsize_t needed = H5Tget_size(type);
    hsize_t stored = H5Pget_layout(properties) == H5D_CHUNKED ? 0 : H5Dget_storage_size(set);
    bool fits = true;
    for (int mode = 0; mode < order; mode++)
        fits &=
            extents[mode] <= most[mode] && !__builtin_mul_overflow(needed, extents[mode], &needed);
    if (!fits || (stored > 0 && stored < needed))
        refuse("its data does not match its extents");
    H5Pclose(properties);
    H5Tclose(type);
}

/* An empty array is stored as the list of its extents. Returns the order. */
static int read_extents(hid_t set, bool is_empty, int64_t *extents)
{
    hsize_t reversed[H5S_MAX_RANK], most[H5S_MAX_RANK];
    hid_t space = H5Dget_space(set);
    hssize_t count = H5Sget_simple_extent_npoints(space);
    int order = H5Sget_simple_extent_dims(space, reversed, most);
    H5Sclose(space);
    check_extents(set, order, reversed, most);
    if (is_empty && count > WEFT_MAX_ORDER)
        return WEFT_MAX_ORDER + 1;
    if (is_empty && count > 0) {
        H5Dread(set, H5T_NATIVE_INT64, H5S_ALL, H5S_ALL, H5P_DEFAULT, extents);
        bool has_zero = false;
        for (int mode = 0; mode < count; mode++)
            has_zero |= extents[mode] == 0;
        if (!has_zero)
            refuse("it is marked as empty, but none of its extents is 0");
        return (int)count;
    }
    for (int mode = 0; mode < order; mode++)
        extents[mode] = (int64_t)reversed[order - 1 - mode];
    if (order > 0)
        return order;
    extents[0] = extents[1] = count;
    return 2;
}

static weft_tensor *read_array(const weft_context *ctx, const char *path, const name_list *route,
                               hid_t set, const char *class_name)
{
    int64_t extents[WEFT_MAX_ORDER] = {0};
    storage stored = examine_storage(set);
    bool is_empty = is_flagged(set, "MATLAB_empty");
    if (!stored.class_name)
        refuse("its data does not match its class");
    int order = read_extents(set, is_empty, extents);
    if (cause[0])
        return NULL;
    weft_dtype dtype = mat_class_dtype(class_name, stored.parts);
    weft_tensor *tensor = mat_create_tensor(ctx, path, route, dtype, order, extents);
    if (weft_tensor_is_empty(tensor))
        return tensor;
    unsigned char *bytes = weft_tensor_data(tensor);
    hid_t type = memory_type(dtype, stored.parts);
    if (!cause[0] && H5Dread(set, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, bytes) < 0)
        refuse("HDF5 cannot read it");
    H5Tclose(type);
    for (int64_t i = dtype == WEFT_BOOL ? weft_tensor_size(tensor) : 0; i-- > 0;)
        bytes[i] = bytes[i] != 0;
    return tensor;
}

static const char *find_value(const weft_context *ctx, const char *path, const name_list *route,
                              mat_value *value)
{
    hid_t file = open_file(path), object = H5Oopen(file, route->names[0], H5P_DEFAULT);
    describe(object, value);
    for (const char *field; (field = mat_next_field(route, value)); value->depth++) {
        hid_t member = H5Oopen(object, field, H5P_DEFAULT);
        H5Oclose(object);
        name_list_free(&value->fields);
        describe(object = member, value);
    }
    if (mat_class_dtype(value->class_name, false))
        value->tensor = read_array(ctx, path, route, object, value->class_name);
    H5Oclose(object);
    return close_file(file);
}

const mat_reader mat_version_73 = {list_variables, find_value};

#else

const mat_reader mat_version_73 = {NULL, NULL};

#endif
