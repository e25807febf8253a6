/* Which parts of a query occur in the text: copied passages, the overlap of a benchmark with a
 * corpus, and the maximal exact matches of reads. The rules of calzone_batch.h hold here too. */
#ifndef CALZONE_SPANS_H
#define CALZONE_SPANS_H

#include "calzone_batch.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A later release may add members at its end. */
typedef struct calzone_span {
  size_t size;   /* sizeof(calzone_span) in the library */
  size_t query;  /* its place in the batch */
  uint64_t from; /* the span is query[from..to) */
  uint64_t to;
  uint64_t count;            /* its occurrences in the text */
  const calzone_hit* places; /* some of them, by position */
  size_t place_count;
} calzone_span;

typedef int (*calzone_on_span)(void* context, const calzone_span* span);

/* Hands `receive` every stretch of each query that occurs in a document, and that lies within no
 * longer such stretch. They come in the order of the queries, and then from the left. Unless `done`
 * is NULL, it sets *done to the number of queries whose spans have all been given.
 *
 * With a BWT, it takes a step or two for each byte of the queries and of the spans, in each shard.
 * Where nearly every stretch falls just short of min_length, it takes up to that many steps a byte.
 * On sa, lz and ccsa, and without "bidirectional" on fmlz, dyn and rlfm with sampling=runs, a
 * span's bytes are each searched a logarithmic number of times. `options` may be NULL:
 *
 *   min_length=L  only spans of at least L bytes (default 1)
 *   words         a span starts and ends with a whole word of the query. A word is a run of ASCII
 *                 letters and digits, underscores, and bytes from 128 up
 *   ngram=N       as words, and only spans of at least N words
 *   places=N      give up to N occurrences of each span (default 0)
 *   reads         queries are DNA or RNA in either case, and a span holds only the four bases. It
 *                 may occur on either strand, and its count is of both. These spans are the
 *                 super-maximal exact matches */
int calzone_find_spans(const calzone_index* index, const uint8_t* const* queries,
                       const size_t* lengths, size_t number, const char* options,
                       calzone_on_span receive, void* context, size_t* done);

/* Sets covered[i] to the number of bytes of query i that lie within its spans. It takes the same
 * options. */
int calzone_measure_overlap(const calzone_index* index, const uint8_t* const* queries,
                            const size_t* lengths, size_t number, const char* options,
                            uint64_t* covered);

/* Sets statistics[i], for each i below `length`, to the length of the longest prefix of query[i..)
 * that occurs in a document. It takes the options "reads" and "threads". */
int calzone_matching_statistics(const calzone_index* index, const uint8_t* query, size_t length,
                                const char* options, uint64_t* statistics);

/* Hands `receive` the ranges of the text that are covered by strings of "min_length=L" bytes which
 * occur more than once, in order. Ranges that touch are merged, and each lies within a document.
 * With "keep_first", the first occurrence of a string does not count.
 *
 * It works on the extracted text, in parts of a fourteenth of "memory=SIZE". The default is half of
 * the memory at hand. Each part takes a pass over the whole text, or with keep_first over the text
 * up to it. */
int calzone_find_duplicates(const calzone_index* index, const char* options, calzone_on_hit receive,
                            void* context);

#ifdef __cplusplus
}
#endif

#endif
