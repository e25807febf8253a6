/* Counting, locating and extracting.
 *
 * A search finds all occurrences, including overlapping ones. These two errors apply to all
 * queries, here and in the other headers:
 *
 *   CALZONE_ERROR_ARGUMENT     A pattern is empty.
 *   CALZONE_ERROR_UNSUPPORTED  The index was built with samplerate=0, so it can only count, and the
 *                              query needs positions or text. Such an index can still extract if it
 *                              was built with "store", and locate if it is rlfm with sampling=runs.
 *
 * In two cases, a search has to visit every occurrence, even just to count. The first is any search
 * on the lz backend. The second is a pattern that contains the separator byte, if the documents
 * contain that byte too. */
#ifndef CALZONE_QUERY_H
#define CALZONE_QUERY_H

#include "calzone_core.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Sets *count to the number of occurrences of pattern[0..length). The search takes one step per
 * pattern byte. */
int calzone_count(const calzone_index* index, const uint8_t* pattern, size_t length,
                  uint64_t* count);

/* Counts `number` patterns. For each i below `number`, sets counts[i] to the number of occurrences
 * of patterns[i][0..lengths[i]). On a backend with a BWT, the searches are interleaved so that
 * their cache misses overlap. This is up to several times faster than calling calzone_count for
 * each pattern. */
int calzone_count_batch(const calzone_index* index, const uint8_t* const* patterns,
                        const size_t* lengths, size_t number, uint64_t* counts);

/* Locates up to `capacity` occurrences of pattern[0..length). Writes their start positions, in no
 * particular order, to `positions`, which must have space for `capacity` entries. Sets *written to
 * the number of positions written. Further occurrences are left out, which is not an error.
 *
 * After the search, each position takes samplerate / 2 steps on average. On backends that do not
 * walk to a suffix array sample, each position takes about one step. */
int calzone_locate(const calzone_index* index, const uint8_t* pattern, size_t length,
                   uint64_t* positions, size_t capacity, size_t* written);

/* Receives the start positions of `number` occurrences. */
typedef int (*calzone_on_positions)(void* context, const uint64_t* positions, size_t number);

/* Locates all occurrences of pattern[0..length), and passes their start positions to `receive` in
 * chunks, in no particular order. Memory use does not grow with the number of occurrences. The
 * running time is that of calzone_locate. */
int calzone_locate_each(const calzone_index* index, const uint8_t* pattern, size_t length,
                        calzone_on_positions receive, void* context);

/* Copies text[from..to) to `buffer`, which must have space for to - from bytes. No terminating zero
 * is written.
 *
 * Takes one step per byte, plus up to samplerate steps. An index built with the option "store"
 * decodes the stored blocks that contain the range instead, which is much faster.
 *
 * Errors: CALZONE_ERROR_ARGUMENT unless from <= to <= calzone_length(index). */
int calzone_extract(const calzone_index* index, uint64_t from, uint64_t to, uint8_t* buffer);

/* Extracts `number` ranges. Range i is text[from[i]..to[i]). The ranges are written to `buffer` in
 * order and without gaps, so `buffer` must have space for the sum of their lengths.
 *
 * The steps of different ranges are interleaved. For short ranges, this is up to many times faster
 * than calling calzone_extract for each range. The call allocates 24 bytes per range.
 *
 * Errors: CALZONE_ERROR_ARGUMENT if a range does not lie within the text. */
int calzone_extract_batch(const calzone_index* index, const uint64_t* from, const uint64_t* to,
                          size_t number, uint8_t* buffer);

#ifdef __cplusplus
}
#endif

#endif
