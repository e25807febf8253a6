/* The succinct structures that Calzone's indexes are made of, for building your own.
 *
 * Each is a calzone_sequence: a sequence of symbols, which are bits (0 and 1) or bytes. The rules
 * of calzone.h on errors, ownership and threads hold here. A call that a kind of sequence lacks
 * gives CALZONE_ERROR_UNSUPPORTED.
 *
 *   kind      symbols  rank and select  changes         bits a symbol
 *   plain     bits     yes              none            at most 1.18
 *   sparse    bits     yes              none            for each one, log2(length / ones) + 2.4
 *   static    bytes    yes              none            about 1.15 times the zero-order entropy
 *   dynamic   bytes    yes              insert, erase   1 to 4, and 8 more for a rare byte
 *   ebds      bytes    no               append          the entropy of a higher order
 */
#ifndef CALZONE_SUCCINCT_H
#define CALZONE_SUCCINCT_H

#include "calzone.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct calzone_sequence calzone_sequence;

/* Makes a sequence of `length` bits, of which bit i is bit i % 64 of words[i / 64]. `options` may
 * be NULL, or hold "kind=plain" (the default) or "kind=sparse". */
int calzone_sequence_of_bits(const uint64_t* words, uint64_t length, const char* options,
                             calzone_sequence** sequence);

/* The same for bits that are 1 at `number` ascending positions. Here the default kind is sparse. */
int calzone_sequence_of_ones(const uint64_t* positions, size_t number, uint64_t length,
                             const char* options, calzone_sequence** sequence);

/* Makes a sequence of bytes[0..length). `options` may be NULL, or hold "kind=static" (the default),
 * "kind=dynamic" or "kind=ebds", and "threads=N". With ebds, "order=K" sets the order of the model;
 * by default the order that gives the smallest result is taken. */
int calzone_sequence_of_bytes(const uint8_t* bytes, size_t length, const char* options,
                              calzone_sequence** sequence);

/* Writes the file named, as calzone_save does. */
int calzone_sequence_save(const calzone_sequence* sequence, const char* path);

/* Reads a saved sequence and verifies its checksums. With the option "map", the file is mapped and
 * only its header is verified, as in calzone_open. A dynamic sequence is always read. */
int calzone_sequence_open(const char* path, const char* options, calzone_sequence** sequence);

/* Frees a sequence, which may be NULL. */
void calzone_sequence_close(calzone_sequence* sequence);

/* These return the name of the sequence's kind, its number of symbols, and the bytes of memory that
 * it takes. A NULL sequence gives an empty string or 0. */
const char* calzone_sequence_kind(const calzone_sequence* sequence);
uint64_t calzone_sequence_length(const calzone_sequence* sequence);
uint64_t calzone_sequence_size(const calzone_sequence* sequence);

/* Copies the symbols at [from, to) to `symbols`, one in each byte. */
int calzone_sequence_access(const calzone_sequence* sequence, uint64_t from, uint64_t to,
                            uint8_t* symbols);

/* Sets *rank to the number of times that `symbol` occurs in [0, position). `position` may be the
 * length. */
int calzone_sequence_rank(const calzone_sequence* sequence, uint8_t symbol, uint64_t position,
                          uint64_t* rank);

/* Sets *position to that of the occurrence of `symbol` that has `rank` occurrences before it, or to
 * the length if there is none. For the zeros of a sparse sequence, it takes logarithmic time. */
int calzone_sequence_select(const calzone_sequence* sequence, uint8_t symbol, uint64_t rank,
                            uint64_t* position);

/* Puts bytes[0..length) before `position`, which may be the sequence's length. A dynamic sequence
 * takes logarithmic time a byte. For ebds, `position` must be the length, and the amortised time a
 * byte is constant. After an error the sequence is unchanged. */
int calzone_sequence_insert(calzone_sequence* sequence, uint64_t position, const uint8_t* bytes,
                            size_t length);

/* Deletes the symbols at [from, to) of a dynamic sequence, in logarithmic time each. */
int calzone_sequence_erase(calzone_sequence* sequence, uint64_t from, uint64_t to);

#ifdef __cplusplus
}
#endif

#endif
