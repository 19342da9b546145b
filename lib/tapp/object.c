#include "tapp/object.h"

#include <stdlib.h>
#include <string.h>

typedef struct weft_tapp_attribute {
    TAPP_key key;
    void *value;
    struct weft_tapp_attribute *next;
} attribute;

void *weft_tapp_allocate(weft_tapp_kind kind, size_t size, void (*release)(void *object))
{
    weft_tapp_object *object = calloc(1, size);
    if (object)
        *object = (weft_tapp_object){kind, NULL, release};
    return object;
}

static void free_object(weft_tapp_object *object)
{
    if (object->release)
        object->release(object);
    for (attribute *entry = object->attributes, *next; entry; entry = next) {
        next = entry->next;
        free(entry);
    }
    free(object);
}

TAPP_error weft_tapp_publish(void *object, TAPP_error error, intptr_t *value)
{
    error = value ? error : WEFT_TAPP_NULL;
    if (error && object)
        free_object(object);
    if (value)
        *value = error ? error : (intptr_t)object;
    return error;
}

static bool is_address(intptr_t value)
{
    return value < 0 || value >= WEFT_TAPP_ERROR_END;
}

TAPP_error weft_tapp_find(intptr_t value, weft_tapp_kind kind, void **object)
{
    if (!is_address(value))
        return value ? (TAPP_error)value : WEFT_TAPP_OBJECT;
    memcpy(object, &value, sizeof *object);
    const weft_tapp_object *found = *object;
    return kind == WEFT_TAPP_ANY || found->kind == kind ? WEFT_TAPP_OK : WEFT_TAPP_OBJECT;
}

TAPP_error weft_tapp_destroy(intptr_t value, weft_tapp_kind kind)
{
    if (!is_address(value))
        return WEFT_TAPP_OK;
    void *object;
    WEFT_TAPP_TRY(weft_tapp_find(value, kind, &object));
    free_object(object);
    return WEFT_TAPP_OK;
}

static TAPP_error create_plain(weft_tapp_kind kind, intptr_t *value)
{
    void *object = weft_tapp_allocate(kind, sizeof(weft_tapp_object), NULL);
    return weft_tapp_publish(object, object ? WEFT_TAPP_OK : WEFT_TAPP_MEMORY, value);
}

TAPP_error TAPP_create_handle(TAPP_handle *handle)
{
    return create_plain(WEFT_TAPP_HANDLE, handle);
}

TAPP_error TAPP_destroy_handle(TAPP_handle handle)
{
    return weft_tapp_destroy(handle, WEFT_TAPP_HANDLE);
}

TAPP_error TAPP_create_executor(TAPP_executor *exec)
{
    return create_plain(WEFT_TAPP_EXECUTOR, exec);
}

TAPP_error TAPP_destroy_executor(TAPP_executor exec)
{
    return weft_tapp_destroy(exec, WEFT_TAPP_EXECUTOR);
}

TAPP_error TAPP_destroy_status(TAPP_status status)
{
    (void)status;
    return WEFT_TAPP_OK;
}

/* The link to the entry with this key, or the one that ends the list. */
static TAPP_error find_link(TAPP_attr attr, TAPP_key key, attribute ***link)
{
    void *object;
    WEFT_TAPP_TRY(weft_tapp_find(attr, WEFT_TAPP_ANY, &object));
    *link = &((weft_tapp_object *)object)->attributes;
    while (**link && (**link)->key != key)
        *link = &(**link)->next;
    return WEFT_TAPP_OK;
}

TAPP_error TAPP_attr_set(TAPP_attr attr, TAPP_key key, void *value)
{
    attribute **link;
    WEFT_TAPP_TRY(find_link(attr, key, &link));
    if (!*link)
        *link = calloc(1, sizeof **link);
    if (!*link)
        return WEFT_TAPP_MEMORY;
    (*link)->key = key;
    (*link)->value = value;
    return WEFT_TAPP_OK;
}

TAPP_error TAPP_attr_get(TAPP_attr attr, TAPP_key key, void **value)
{
    attribute **link;
    WEFT_TAPP_TRY(find_link(attr, key, &link));
    if (!value || !*link)
        return value ? WEFT_TAPP_NO_ATTRIBUTE : WEFT_TAPP_NULL;
    *value = (*link)->value;
    return WEFT_TAPP_OK;
}

TAPP_error TAPP_attr_clear(TAPP_attr attr, TAPP_key key)
{
    attribute **link;
    WEFT_TAPP_TRY(find_link(attr, key, &link));
    attribute *entry = *link;
    if (entry)
        *link = entry->next;
    free(entry);
    return WEFT_TAPP_OK;
}
