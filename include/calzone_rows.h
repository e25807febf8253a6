/* Rows: the BWT and the suffix array.
 *
 * A text of n bytes has n + 1 suffixes, which start at the positions 0 to n. A row is the rank of a
 * suffix in sorted order, so rows also run from 0 to n. Row 0 is the empty suffix. These calls
 * treat the separator after a document as an ordinary byte.
 *
 * Each call takes one step, unless its comment says otherwise. These errors apply to all calls:
 *
 *   CALZONE_ERROR_ARGUMENT     A row, a range of rows or a position is out of range.
 *   CALZONE_ERROR_UNSUPPORTED  The index is not one shard with a static BWT. This excludes the
 *                              backends sa, lz, ccsa and dyn, and lcsa with text=plain. */
#ifndef CALZONE_ROWS_H
#define CALZONE_ROWS_H

#include "calzone_core.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The range of rows [from, to) whose suffixes start with a given string. A call that finds no such
 * rows sets both members to 0. */
typedef struct calzone_node {
  uint64_t from; /* the first row */
  uint64_t to;   /* one past the last row */
} calzone_node;

/* Sets *rows to the rows whose suffixes start with pattern[0..length). The empty pattern is
 * allowed, and matches all rows. Takes one step per pattern byte. */
int calzone_find_rows(const calzone_index* index, const uint8_t* pattern, size_t length,
                      calzone_node* rows);

/* Sets *byte to BWT[row], which is the byte that precedes the suffix of `row` in the text. Sets
 * *byte to -1 if that suffix is the whole text. */
int calzone_bwt_at(const calzone_index* index, uint64_t row, int* byte);

/* Sets *rank to the number of times that `byte` occurs in BWT[0..row). `row` may be n + 1. */
int calzone_bwt_rank(const calzone_index* index, uint8_t byte, uint64_t row, uint64_t* rank);

/* Computes the LF mapping. Sets *longer to the row of the suffix that starts one byte before the
 * suffix of `row`. The row of the whole text maps to row 0. */
int calzone_lf(const calzone_index* index, uint64_t row, uint64_t* longer);

/* Computes Psi, the inverse of the LF mapping. Sets *shorter to the row of the suffix that starts
 * one byte after the suffix of `row`. Row 0 maps to the row of the whole text.
 *
 * Takes one step on the csa backend, a few steps with the build option "lcp", and log2(n) steps
 * otherwise. */
int calzone_psi(const calzone_index* index, uint64_t row, uint64_t* shorter);

/* Follows a Weiner link, which is one step of backward search. `rows` are the rows of a string.
 * Sets *link to the rows of `byte` followed by that string. */
int calzone_weiner_link(const calzone_index* index, calzone_node rows, uint8_t byte,
                        calzone_node* link);

/* Reads the suffix array. Writes the text position of each row in [from, to) to `positions`, which
 * must have space for to - from entries.
 *
 * Each row takes up to samplerate steps. On fmlz, and on rlfm with sampling=runs, the first call
 * builds a table of 5 bytes per suffix array sample, unless the index was built with "lcp".
 *
 * Errors: CALZONE_ERROR_UNSUPPORTED if the index was built with samplerate=0. */
int calzone_suffix_array(const calzone_index* index, uint64_t from, uint64_t to,
                         uint64_t* positions);

/* Reads the inverse suffix array. Sets *row to the row of the suffix that starts at `position`,
 * which may be n.
 *
 * Takes up to samplerate steps. On gn without "lcp", the call instead searches for longer and
 * longer prefixes of the suffix, until few rows remain.
 *
 * Errors: CALZONE_ERROR_UNSUPPORTED if the index was built with samplerate=0. */
int calzone_inverse_suffix_array(const calzone_index* index, uint64_t position, uint64_t* row);

#ifdef __cplusplus
}
#endif

#endif
