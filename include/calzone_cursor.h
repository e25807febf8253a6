/* Cursors.
 *
 * A cursor represents a string that occurs in the text, and can extend that string one byte at a
 * time. Cursors require a backend with a BWT. Extending to the right also requires the build option
 * "bidirectional". Only one thread at a time may use a cursor. */
#ifndef CALZONE_CURSOR_H
#define CALZONE_CURSOR_H

#include "calzone_query.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct calzone_cursor calzone_cursor;

/* The end of the cursor's string that a call works on. Pass one of these values as `side`. Any
 * other value causes CALZONE_ERROR_ARGUMENT. */
enum calzone_side { CALZONE_LEFT = 0, CALZONE_RIGHT = 1 };

/* Creates a cursor for the empty string, and sets *cursor to it. Free the cursor with
 * calzone_cursor_close. The index must stay open while the cursor is used.
 *
 * Errors: CALZONE_ERROR_UNSUPPORTED if the index has no BWT, or if it was opened with "shard=K" and
 * that shard contains removed documents. */
int calzone_cursor_open(const calzone_index* index, calzone_cursor** cursor);

/* Creates an independent cursor for the same string as `cursor`, and sets *copy to it. Free the
 * copy with calzone_cursor_close. The time is proportional to the length of the string. */
int calzone_cursor_copy(const calzone_cursor* cursor, calzone_cursor** copy);

/* Frees a cursor. */
void calzone_cursor_close(calzone_cursor* cursor);

/* Extends the cursor's string with as much of bytes[0..length) as possible, so that the string
 * still occurs in the text. CALZONE_LEFT prepends the longest such suffix of `bytes`, and
 * CALZONE_RIGHT appends the longest such prefix. Sets *taken to the number of bytes added, which
 * may be 0. After an error, some bytes may have been added.
 *
 * Each byte takes one step, or up to two steps in a bidirectional index.
 *
 * Errors: CALZONE_ERROR_UNSUPPORTED for CALZONE_RIGHT if the index is not bidirectional. */
int calzone_cursor_extend(calzone_cursor* cursor, int side, const uint8_t* bytes, size_t length,
                          size_t* taken);

/* Returns the number of occurrences of the cursor's string, or 0 if `cursor` is NULL. The empty
 * string occurs once at each byte of the text, other than the separators. */
uint64_t calzone_cursor_count(const calzone_cursor* cursor);

/* Counts all one-byte extensions of the cursor's string, without changing the cursor. For each byte
 * value b, sets counts[b] to the number of occurrences of the string with b added on `side`. Takes
 * up to one step per byte value.
 *
 * Errors: CALZONE_ERROR_UNSUPPORTED for CALZONE_RIGHT if the index is not bidirectional. */
int calzone_cursor_extensions(const calzone_cursor* cursor, int side, uint64_t counts[256]);

/* Passes the positions of the cursor's string to `receive`, as calzone_locate_each does.
 *
 * Errors: CALZONE_ERROR_ARGUMENT if the string is empty. */
int calzone_cursor_locate(const calzone_cursor* cursor, calzone_on_positions receive,
                          void* context);

/* A string that calzone_extend_many has found. */
typedef struct calzone_extension {
  size_t size;          /* sizeof(calzone_extension) in the linked library */
  size_t pattern;       /* the index of the pattern in the batch */
  const uint8_t* bytes; /* the string; not zero-terminated */
  size_t length;        /* the length of `bytes` */
  uint64_t count;       /* the number of its occurrences */
} calzone_extension;

/* Receives one string. */
typedef int (*calzone_on_extension)(void* context, const calzone_extension* extension);

/* Finds what extends each pattern of a batch, and passes the results to `receive` in the order of
 * the patterns. The conventions of calzone_batch.h apply, but a pattern may be empty. The options
 * are:
 *
 *   find=bytes    Report each byte that precedes the pattern, in ascending order. The default.
 *   find=longest  Report the longest suffix of the pattern that occurs, unless that is empty.
 *   find=words    Report the words that follow the pattern, as calzone_next_words does.
 *   right         Report the bytes that follow the pattern, or its longest prefix.
 *   max=N         Report only the N most frequent results of each pattern, the most frequent first.
 *
 * Errors: the errors of calzone_cursor_open and calzone_cursor_extend, except with "find=words". */
int calzone_extend_many(const calzone_index* index, const uint8_t* const* patterns,
                        const size_t* lengths, size_t number, const char* options,
                        calzone_on_extension receive, void* context, size_t* done);

#ifdef __cplusplus
}
#endif

#endif
