/** @file
 * Statuses, error messages and the library's version.
 */
#ifndef WEFT_STATUS_H
#define WEFT_STATUS_H

#if defined(__GNUC__)
#define WEFT_API __attribute__((visibility("default")))
#define WEFT_SETS_ERROR __attribute__((format(printf, 1, 2), cold))
#else
#define WEFT_API
#define WEFT_SETS_ERROR
#endif

#ifdef __cplusplus
#define WEFT_BEGIN_DECLS extern "C" {
#define WEFT_END_DECLS }
#else
#define WEFT_BEGIN_DECLS
#define WEFT_END_DECLS
#endif

WEFT_BEGIN_DECLS

/** The kind of a failure. weft_last_error() has the details. */
typedef enum weft_status {
    WEFT_OK = 0,            /**< Success. */
    WEFT_ERROR_ARGUMENT,    /**< A null pointer, or a bad mode, index, range or expression. */
    WEFT_ERROR_SHAPE,       /**< Orders or extents that are invalid or do not match. */
    WEFT_ERROR_TYPE,        /**< Element types that differ, or that the operation does not take. */
    WEFT_ERROR_OVERLAP,     /**< An output with two indices at one address. */
    WEFT_ERROR_LIMIT,       /**< A size that overflows, or is past a documented limit. */
    WEFT_ERROR_MEMORY,      /**< An allocation failed. */
    WEFT_ERROR_WORKSPACE,   /**< The workspace allowed or supplied is too small. */
    WEFT_ERROR_UNSUPPORTED, /**< Not possible on this machine, in this build or in this state. */
    WEFT_ERROR_IO,          /**< A file could not be opened, read or written. */
    WEFT_ERROR_FORMAT,      /**< A file's content is malformed or ambiguous. */
    WEFT_ERROR_CANCELLED    /**< The caller's callback stopped the work. */
} weft_status;

/** The message of this thread's last failure, or "" if there was none. Successful calls leave it
 * alone; the next failure on this thread overwrites it. */
WEFT_API const char *weft_last_error(void);

/** Sets this thread's message as printf() would, for libraries built on Weft. By convention it
 * begins with the operation ("ttt: mode 2 of A ..."). An argument may be weft_last_error() itself,
 * to add to the message. */
WEFT_API void weft_set_error(const char *format, ...) WEFT_SETS_ERROR;

/** The version of the library in use, such as "1.2.0". */
WEFT_API const char *weft_version(void);

WEFT_END_DECLS

#endif
