/* Finds the parts of a query that occur in the text. Use these calls to find copied passages, the
 * overlap of a benchmark with a corpus, or the maximal exact matches of reads.
 *
 * The conventions of calzone_batch.h apply. Query i is queries[i][0..lengths[i]). */
#ifndef CALZONE_SPANS_H
#define CALZONE_SPANS_H

#include "calzone_batch.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A span is a substring of a query that occurs in a document, and that is not contained in a longer
 * such substring. */
typedef struct calzone_span {
  size_t size;   /* sizeof(calzone_span) in the linked library */
  size_t query;  /* the index of the query in the batch */
  uint64_t from; /* the span is the bytes [from, to) of the query */
  uint64_t to;
  uint64_t count;            /* the number of occurrences of the span in the text */
  const calzone_hit* places; /* with "places=N": up to N occurrences, sorted by position */
  size_t place_count;        /* the number of entries in `places` */
  uint64_t newly_covered;    /* the number of its bytes that no earlier span of the query has */
} calzone_span;

/* Receives one span. */
typedef int (*calzone_on_span)(void* context, const calzone_span* span);

/* Finds the spans of `number` queries, and passes them to `receive`. The spans are sorted by query,
 * and then from left to right. Sets *done to the number of queries whose spans have all been
 * reported, unless `done` is NULL. In an index of UTF-8 text, no span splits a character. A query
 * that is shorter than "min_length" or "ngram" is a span if it occurs whole, unless "reads" is set.
 * The options are:
 *
 *   min_length=L  Report only spans of at least L bytes (default 1).
 *   words         A span starts and ends with a whole word of the query. A word is a run of Unicode
 *                 letters, digits, marks, joiners and underscores. In a script that is written
 *                 without spaces, each letter is a word.
 *   ngram=N       Like "words", and report only spans of at least N words.
 *   places=N      Report up to N occurrences of each span (default 0).
 *   reads         The queries are DNA or RNA in upper or lower case, and a span contains only the
 *                 four bases. A span may occur on either strand, and its count includes both
 *                 strands. These spans are the super-maximal exact matches (SMEMs). This option
 *                 cannot be combined with "words" or "ngram". Proteins have one strand.
 *
 * On a backend with a BWT, the call takes one or two steps per byte of the queries and of the
 * spans, in each shard. Where a query is periodic, only the spans of its first few periods count.
 * The worst case is a text that separately contains each substring of L - 1 bytes of a query. That
 * query takes up to L steps per byte. Some indexes search each byte of a span a logarithmic number
 * of times. These are sa, lz and ccsa, and, unless they are bidirectional, fmlz, dyn and rlfm with
 * sampling=runs.
 *
 * Errors: CALZONE_ERROR_UNSUPPORTED if "places" is set and the index cannot locate. */
int calzone_find_spans(const calzone_index* index, const uint8_t* const* queries,
                       const size_t* lengths, size_t number, const char* options,
                       calzone_on_span receive, void* context, size_t* done);

/* Combines the spans that separate searches have found for the same queries, such as searches of
 * single shards on different machines. Passes the spans of all those texts together to `receive`,
 * as calzone_find_spans does. `spans` has `number` pointers, in any order. The positions of their
 * places must already refer to the whole text. The call accepts the option "places=N". */
int calzone_merge_spans(const calzone_span* const* spans, size_t number, const char* options,
                        calzone_on_span receive, void* context);

/* Sets covered[i] to the number of bytes of query i that lie in at least one of its spans.
 * `covered` must have space for `number` entries. The options and errors are those of
 * calzone_find_spans. */
int calzone_measure_overlap(const calzone_index* index, const uint8_t* const* queries,
                            const size_t* lengths, size_t number, const char* options,
                            uint64_t* covered);

/* Computes the matching statistics of query[0..length). For each i below `length`, sets
 * statistics[i] to the length of the longest prefix of query[i..length) that occurs in a document.
 * The call accepts the options "reads", as in calzone_find_spans, and "threads=N". */
int calzone_matching_statistics(const calzone_index* index, const uint8_t* query, size_t length,
                                const char* options, uint64_t* statistics);

/* Finds the duplicated ranges of the text, and passes them to `receive` in text order. A byte is
 * duplicated if it lies in a string of L bytes that occurs more than once. Overlapping and adjacent
 * ranges are merged, and each range lies within one document. The member `pattern` of each hit is
 * 0. In an index of UTF-8 text, no range splits a character. The options are:
 *
 *   min_length=L  The length L. This option is required.
 *   keep_first    No range includes a byte of the first occurrence of such a string.
 *   memory=SIZE   The memory budget. The default is half of the available memory.
 *
 * The call extracts the text, and processes it in parts of SIZE / 14 bytes. Each part requires one
 * pass over the whole text.
 *
 * Errors: CALZONE_ERROR_OPTION without "min_length". CALZONE_ERROR_MEMORY if the budget is too
 * small for L and the number of threads. */
int calzone_find_duplicates(const calzone_index* index, const char* options, calzone_on_hit receive,
                            void* context);

#ifdef __cplusplus
}
#endif

#endif
