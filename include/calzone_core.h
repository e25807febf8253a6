/* Errors, callbacks and the linked library. The conventions below apply to every calzone*.h header.
 *
 * Data. Texts, patterns and document names may contain any bytes, including zero, and are passed
 * with a length. Paths, keys and options are zero-terminated strings. Positions and lengths are in
 * bytes, and positions count from 0. Ranges are half-open: text[from..to) includes `from` and
 * excludes `to`.
 *
 * Common parameters.
 *
 *   index     The index that the call works on.
 *   options   A string such as "index=ssa samplerate=32", or NULL for the defaults. Put a value in
 *             double quotes if it contains white space, '=', ';' or ','.
 *   receive   The callback that receives the results.
 *   progress  A calzone_on_progress callback, or NULL.
 *   context   Any pointer, or NULL. The library only passes it to the callback.
 *
 * An array may be NULL if its length is 0. No other pointer may be NULL, unless the call says so.
 *
 * Errors. Unless its comment says otherwise, a call that returns int returns CALZONE_OK or another
 * calzone_error. Any such call can return the following errors, so its comment lists only the
 * errors that are specific to it.
 *
 *   CALZONE_ERROR_ARGUMENT   A required pointer is NULL.
 *   CALZONE_ERROR_OPTION     An option is unknown, has a bad value or conflicts with another.
 *   CALZONE_ERROR_MEMORY     There is not enough memory.
 *   CALZONE_ERROR_CANCELLED  A progress or poll callback returned CALZONE_STOP.
 *   CALZONE_ERROR_DAMAGED    A part of the index that was not loaded is damaged.
 *   CALZONE_ERROR_IO         An on-disk index or a temporary file could not be read or written.
 *
 * After an error, output handles are NULL, output counts are 0, and the contents of output arrays
 * are unspecified. The index is still usable. The library never prints, exits or aborts.
 *
 * Ownership. The caller allocates all output arrays. The library does not use a pointer after the
 * call has returned, unless the call says so. The caller frees only handles. Each type of handle
 * has a close function, which also accepts NULL.
 *
 * Threads. Many threads may use one index at the same time through the calls that take a const
 * index. Do not close a handle while another call is using it. All threads that a call starts have
 * ended when the call returns. Do not cancel a thread (pthread_cancel) while it is inside a call.
 *
 * Sequences. An index of nucleotides or proteins stores its letters in upper case, and nucleotides
 * with T in place of U. Every call reads patterns and new documents in the same way, and skips
 * digits and blanks among their letters. Expressions, cursors and spans skip nothing. See
 * docs/genomes.md.
 *
 * Costs. Running times are stated in steps. A step, such as an LF step, costs a few cache misses.
 * In an on-disk index it costs at most one or two page reads.
 *
 * Compatibility. Later releases may add calls, options, backends and error codes, but never remove
 * any. Error messages and the names of build stages and index parts may change.
 *
 * Structs. A struct that can grow starts with the member `size`, and gains members only at its end.
 * Whoever allocates the struct sets `size` to its sizeof, and the other side uses only the members
 * within that size. Every new struct has this form. Of the structs without `size`, calzone_line and
 * calzone_repeat may gain members at the end, and the others never change. */
#ifndef CALZONE_CORE_H
#define CALZONE_CORE_H

#include <stddef.h>
#include <stdint.h>

#define CALZONE_VERSION "1.1.0"
#define CALZONE_VERSION_NUMBER 10100 /* major * 10000 + minor * 100 + patch */

#ifdef __cplusplus
extern "C" {
#endif

/* An open index. This is the same pointer as the `void *index` of interface.h, so a handle from
 * either header works with both. */
typedef struct calzone_index calzone_index;

/* ---- Errors ---- */

/* The result of a call. These values never change. */
enum calzone_error {
  CALZONE_OK = 0,
  CALZONE_ERROR_ARGUMENT = 1,     /* a bad argument, such as NULL or an empty pattern */
  CALZONE_ERROR_OPTION = 2,       /* an unknown option, or a bad value for an option */
  CALZONE_ERROR_MEMORY = 3,       /* out of memory */
  CALZONE_ERROR_IO = 4,           /* a file cannot be opened, read or written */
  CALZONE_ERROR_NOT_AN_INDEX = 5, /* the file is not a Calzone index */
  CALZONE_ERROR_VERSION = 6,      /* the file's format is newer than this library */
  CALZONE_ERROR_DAMAGED = 7,      /* the file is truncated or corrupt */
  CALZONE_ERROR_BACKEND = 8,      /* the linked library does not include the required backend */
  CALZONE_ERROR_UNSUPPORTED = 9,  /* the index does not support the operation */
  CALZONE_ERROR_LIMIT = 10,       /* the input or the result exceeds a limit */
  CALZONE_ERROR_CANCELLED = 11,   /* a progress or poll callback cancelled the call */
  CALZONE_ERROR_INTERNAL = 12     /* a bug in the library */
};

/* Returns the message for the last call that failed on this thread. The message names the option or
 * file concerned, and the cause. It is never NULL. The string is valid until another call fails on
 * this thread, or until the thread ends. A message puts the name of an option in backquotes. This
 * call and the callbacks below also serve the calls of calzone_input.h. */
const char* calzone_error_message(void);

/* ---- Callbacks ----
 *
 * A callback always runs on the thread that made the call. It must return, so do not leave it with
 * longjmp. A C++ exception from a callback makes the call return an error. The pointers that a
 * callback receives are valid only until it returns. A callback may query the index. */

/* The return value of a callback. Other values are reserved. When a `receive` callback stops a
 * query, the query returns CALZONE_OK. */
enum calzone_answer {
  CALZONE_GO_ON = 0,        /* continue */
  CALZONE_STOP = 1,         /* end the call */
  CALZONE_NEXT_DOCUMENT = 2 /* calzone_grep only: skip the rest of the current document */
};

/* Receives a warning as a zero-terminated `message`. */
typedef void (*calzone_on_warning)(void* context, const char* message);

/* Sets the callback that receives the warnings of later calls on this thread. Pass NULL for
 * `receive` to remove the callback. A warning reports input that is valid but is probably a
 * mistake, such as [\d] in a regular expression. The library stores `receive` and `context` until
 * they are replaced. */
void calzone_set_warning_callback(calzone_on_warning receive, void* context);

/* Returns CALZONE_STOP to cancel the running call, or CALZONE_GO_ON. */
typedef int (*calzone_on_poll)(void* context);

/* Sets the callback that can cancel later calls on this thread. Pass NULL for `ask` to remove the
 * callback. A long call invokes `ask` periodically, at most once per millisecond, even while it
 * finds no results or waits for a lock or a pipe. If `ask` returns CALZONE_STOP, that call returns
 * CALZONE_ERROR_CANCELLED. The library stores `ask` and `context` until they are replaced. */
void calzone_set_poll_callback(calzone_on_poll ask, void* context);

/* ---- The linked library ----
 *
 * These calls return static strings. */

/* Returns the CALZONE_VERSION of the linked library. */
const char* calzone_version(void);

/* Returns the name of backend number `which`, or NULL if the library has no such backend. Backends
 * are numbered from 0, and backend 0 is the default. */
const char* calzone_backend_at(size_t which);

/* Returns the name of mode number `which`, counted from 0, or NULL if the library has no such mode.
 * A mode is a backend, or a backend with the options that select one of its variants, such as
 * "ssa arity=8". The name can follow "index=" in build options. */
const char* calzone_mode_at(size_t which);

#ifdef __cplusplus
}
#endif

#endif
