/* MATLAB's .mat. matio writes it and reads version 4. The later versions have readers of their own,
 * because matio stops at strings, tables, function handles and other objects. */
#ifndef TOOLS_FORMATS_MAT_MAT_H
#define TOOLS_FORMATS_MAT_MAT_H

#include "../archive.h"

enum { MAT_HEADER_SIZE = 128, MAT_CLASS_NAME_SIZE = 128 };

#define MAT_CUT_SHORT "the file has been cut short"

/* A variable, or a field within one. */
typedef struct mat_value {
    size_t depth;                         /* the number of fields that lead to it */
    char class_name[MAT_CLASS_NAME_SIZE]; /* as MATLAB's class() gives it, or "sparse" */
    bool is_object;
    bool is_array;       /* of structs or objects: there is not exactly one */
    name_list fields;    /* of one struct, or of one object that is stored like a struct */
    weft_tensor *tensor; /* of a numeric or logical array */
} mat_value;

/* Both functions return NULL, or what is wrong with the file. */
typedef struct mat_reader {
    const char *(*list)(const char *path, name_list *list);
    /* The route is a variable's name and then names of fields. `value` is cleared beforehand. It
     * describes the end of the route, or the place where the route cannot be followed. */
    const char *(*find)(const weft_context *ctx, const char *path, const name_list *route,
                        mat_value *value);
} mat_reader;

/* The last has NULL functions in a build without HDF5. */
extern const mat_reader mat_version_4, mat_version_5, mat_version_73;

/* The next name of the route, if the value has such a field. Otherwise NULL. */
const char *mat_next_field(const name_list *route, const mat_value *value);

/* The type of a numeric or logical class, or 0 for any other. */
weft_dtype mat_class_dtype(const char *class_name, bool complex_values);

/* A first-order tensor of zeros. Fails without memory, in a message that names the variable. */
weft_tensor *mat_create_tensor(const weft_context *ctx, const char *path, const name_list *route,
                               weft_dtype dtype, int order, const int64_t *extents);

/* The real (0) or imaginary (1) parts of a tensor, which MATLAB keeps apart. A real tensor is its
 * own part 0. `strides` is room for the strides of the result. */
weft_iter mat_part(const weft_tensor *tensor, int part, int64_t *strides);

/* Reverses the bytes of each element. */
void mat_swap_bytes(void *elements, size_t count, size_t size);

/* matio reports some damage only to its log, and returns data all the same. mat_complaint gives its
 * first error since mat_listen, or NULL. */
void mat_listen(void);
const char *mat_complaint(void);

/* As `write` of an archive_format. The first chooses version 5 if the variables fit it. */
const char *mat_write(const weft_context *ctx, int count, const variable *variables,
                      const char *path);
const char *mat_write_73(const weft_context *ctx, int count, const variable *variables,
                         const char *path);

#endif
