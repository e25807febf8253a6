/* The succinct data structures that Calzone's indexes are built from, for use in your own
 * algorithms. The conventions of calzone_core.h apply.
 *
 * Each structure is a calzone_sequence: a sequence of symbols that are either bits (0 and 1) or
 * bytes. There are six kinds, and all of them support access:
 *
 *   kind     symbols  rank, select  updates        size in bits per symbol, at most
 *   plain    bits     yes           none           1.30; 1.18 if neither bit is rarer than 1 in 100
 *   sparse   bits     yes           none           log2(length / ones) + 2.6 for each 1-bit
 *   rrr      bits     yes           none           H0 + 0.12
 *   static   bytes    yes           none           1.2 (H0 + 2), and 1.2 H0 + 0.2 on DNA or prose
 *   dynamic  bytes    yes           insert, erase  1.25 H0 + 0.5 on DNA or prose
 *   ebds     bytes    no            append         less than H0 on prose
 *
 * H0 is the zero-order entropy. The sizes hold from a million symbols on, and that of a sparse
 * sequence holds to within 200 bytes if at most half of its bits are 1. An ebds sequence approaches
 * the high-order entropy. Appended bytes are coded in small parts, each with its own model, until
 * the length has doubled and the whole sequence is recoded. So a sequence that grew by appends is
 * up to 40% larger than one that was created in one call, on real prose, source code, XML and DNA.
 * The difference is greater on a text that is more predictable.
 *
 * A call returns CALZONE_ERROR_UNSUPPORTED if the sequence's kind does not support it. A sequence
 * has at most 2^40 symbols, and a call that would exceed this returns CALZONE_ERROR_LIMIT.
 *
 * Many threads may query one sequence at the same time, but no other call may use a sequence during
 * an insert or an erase. Free a sequence with calzone_sequence_close. */
#ifndef CALZONE_SUCCINCT_H
#define CALZONE_SUCCINCT_H

#include "calzone.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct calzone_sequence calzone_sequence;

/* Creates a sequence of `length` bits, and sets *sequence to it. Bit i of the sequence is
 * (words[i / 64] >> (i % 64)) & 1, so `words` has (length + 63) / 64 entries. The option is
 * "kind=plain" (the default), "kind=sparse" or "kind=rrr". */
int calzone_sequence_of_bits(const uint64_t* words, uint64_t length, const char* options,
                             calzone_sequence** sequence);

/* Creates a sequence of `length` bits, and sets *sequence to it. The bits at positions[0..number)
 * are 1, and all others are 0. The option is "kind=sparse" (the default), "kind=plain" or
 * "kind=rrr".
 *
 * Errors: CALZONE_ERROR_ARGUMENT unless the positions are strictly ascending and below `length`. */
int calzone_sequence_of_ones(const uint64_t* positions, size_t number, uint64_t length,
                             const char* options, calzone_sequence** sequence);

/* Creates a sequence of bytes[0..length), and sets *sequence to it. The options are:
 *
 *   kind=KIND  "static" (the default), "dynamic" or "ebds".
 *   order=K    With kind=ebds: the order of the context model, from 0 to 6. The default is the
 *              order that makes the sequence smallest.
 *   threads=N  The number of threads for construction. The default, 0, means all processors. */
int calzone_sequence_of_bytes(const uint8_t* bytes, size_t length, const char* options,
                              calzone_sequence** sequence);

/* Writes the sequence to the file `path`. An existing file is replaced atomically, as in
 * calzone_save.
 *
 * Errors: CALZONE_ERROR_IO if the file cannot be written. */
int calzone_sequence_save(const calzone_sequence* sequence, const char* path);

/* Loads the sequence that was saved at `path`, verifies its checksums, and sets *sequence to it.
 * With the option "map", the file is mapped and verified as it is read, as in calzone_open. A
 * dynamic sequence is always loaded.
 *
 * Errors: CALZONE_ERROR_NOT_AN_INDEX if the file is not a saved sequence. CALZONE_ERROR_IO,
 * CALZONE_ERROR_VERSION or CALZONE_ERROR_DAMAGED if it cannot be used. */
int calzone_sequence_open(const char* path, const char* options, calzone_sequence** sequence);

/* Frees a sequence. `sequence` may be NULL. */
void calzone_sequence_close(calzone_sequence* sequence);

/* Returns the name of the sequence's kind as a static string, or "" if `sequence` is NULL. */
const char* calzone_sequence_kind(const calzone_sequence* sequence);

/* Returns the number of symbols, or 0 if `sequence` is NULL. */
uint64_t calzone_sequence_length(const calzone_sequence* sequence);

/* Returns the memory that the sequence uses, in bytes, or 0 if `sequence` is NULL. */
uint64_t calzone_sequence_size(const calzone_sequence* sequence);

/* Copies the symbols at the positions [from, to) to `symbols`, which must have space for to - from
 * bytes. Each symbol, even a bit, fills one byte.
 *
 * Errors: CALZONE_ERROR_ARGUMENT unless from <= to <= the sequence's length. */
int calzone_sequence_access(const calzone_sequence* sequence, uint64_t from, uint64_t to,
                            uint8_t* symbols);

/* Sets *rank to the number of times that `symbol` occurs at the positions [0, position).
 *
 * Errors: CALZONE_ERROR_ARGUMENT if `position` is greater than the sequence's length. */
int calzone_sequence_rank(const calzone_sequence* sequence, uint8_t symbol, uint64_t position,
                          uint64_t* rank);

/* Sets *position to the position of occurrence number `rank` of `symbol`, where the first
 * occurrence has rank 0. If there is no such occurrence, sets *position to the sequence's length,
 * which is not an error. Selecting a 0 in a sparse sequence takes logarithmic time. */
int calzone_sequence_select(const calzone_sequence* sequence, uint8_t symbol, uint64_t rank,
                            uint64_t* position);

/* Inserts bytes[0..length) before `position`. To append, pass the sequence's length as `position`.
 * After an error, the sequence is unchanged.
 *
 * A dynamic sequence takes logarithmic time per byte. An ebds sequence can only append, and takes
 * amortised constant time per byte.
 *
 * Errors: CALZONE_ERROR_ARGUMENT if `position` is greater than the sequence's length. */
int calzone_sequence_insert(calzone_sequence* sequence, uint64_t position, const uint8_t* bytes,
                            size_t length);

/* Deletes the symbols at the positions [from, to) of a dynamic sequence. Takes logarithmic time per
 * symbol.
 *
 * Errors: CALZONE_ERROR_ARGUMENT unless from <= to <= the sequence's length. */
int calzone_sequence_erase(calzone_sequence* sequence, uint64_t from, uint64_t to);

#ifdef __cplusplus
}
#endif

#endif
