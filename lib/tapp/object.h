/* What TAPP's integers stand for: the address of an object or, after a failed creation, the error.
 * Programs that check only their last call thus still get the first error, and leak nothing. */
#ifndef WEFT_TAPP_OBJECT_H
#define WEFT_TAPP_OBJECT_H

#include "tapp/errors.h"

typedef enum weft_tapp_kind {
    WEFT_TAPP_ANY,
    WEFT_TAPP_HANDLE,
    WEFT_TAPP_EXECUTOR,
    WEFT_TAPP_INFO,
    WEFT_TAPP_PLAN
} weft_tapp_kind;

/* The first member of every object. */
typedef struct weft_tapp_object {
    weft_tapp_kind kind;
    struct weft_tapp_attribute *attributes;
    void (*release)(void *object); /* frees what else it holds; may be NULL */
} weft_tapp_object;

/* `size` bytes of zeros, or NULL. */
void *weft_tapp_allocate(weft_tapp_kind kind, size_t size, void (*release)(void *object));

/* Stores the object in `value`, or else frees it and stores the error. Returns the error. */
TAPP_error weft_tapp_publish(void *object, TAPP_error error, intptr_t *value);

/* The object that a value stands for. */
TAPP_error weft_tapp_find(intptr_t value, weft_tapp_kind kind, void **object);

TAPP_error weft_tapp_destroy(intptr_t value, weft_tapp_kind kind);

#endif
