/* Queries for many patterns at once. The rules of calzone.h hold here too.
 *
 * `options` may be NULL. Every call takes "threads=N" (0 for all processors), whose default is
 * calzone_threads. The results do not depend on the number of threads. */
#ifndef CALZONE_BATCH_H
#define CALZONE_BATCH_H

#include "calzone.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A later release may add members at its end. */
typedef struct calzone_hit {
  size_t size;       /* sizeof(calzone_hit) in the library */
  size_t pattern;    /* its place in the batch */
  uint64_t document; /* 0 in a single text */
  uint64_t offset;   /* of the match in its document */
  uint64_t end;      /* the offset after the match */
  uint64_t position; /* of the match in the text */
  unsigned distance; /* these two are 0 except for approximate matches */
  int reverse_strand;
} calzone_hit;

typedef int (*calzone_on_hit)(void* context, const calzone_hit* hit);

/* Hands the matches of `number` patterns to `receive`: in the order of the patterns, and for each
 * pattern by ascending position. Unless `done` is NULL, it sets *done to the number of patterns
 * whose matches have all been given. After an error, that is the pattern that failed.
 *
 * The walks of different patterns overlap, so rare patterns take as long an occurrence as frequent
 * ones. By default a match is an exact occurrence. The options are:
 *
 *   mismatches=K, edits=K, both_strands  as for calzone_locate_approximate
 *   regex    patterns are expressions, with the options of calzone_locate_regex
 *   ignore_case  without regex: every occurrence in any case, of a pattern with no newline
 *   sample=N     give N matches of each pattern, drawn uniformly, or all if it has no more. The
 *                draw follows "seed=S" (default 1)
 *   max=N    give at most N matches of each pattern. Time and memory then follow N
 *   skip=N   first leave out N matches of each pattern
 *
 * With any of the next four options, patterns are DNA or RNA in either case, and U equals T. No
 * match then covers a letter of the text other than A, C, G, T and U.
 *
 *   reads     any other letter of a pattern is a mismatch, and a pattern that is too short for the
 *             search has no match. It implies both_strands, unless that is 0. A pattern that equals
 *             its reverse complement matches on both strands
 *   iupac     a code such as R or N matches each of its bases
 *   pam=NGG   these IUPAC letters must follow the match, with no error. They are no part of the hit
 *   pam5=TTTV the same, before the match
 *
 * These choose among all the matches of a pattern, before `skip` and `max`:
 *
 *   best      keep those of the least distance
 *   loci      keep a match only if it overlaps no kept match on its strand. Matches are taken by
 *             distance, and then from the left
 *   unique    as best, and keep none unless exactly one is left
 *
 * `skip` and `max` choose a page from an order of the matches that is the same in every call on one
 * index. That order need not be by position, although each page is sorted. */
int calzone_locate_many(const calzone_index* index, const uint8_t* const* patterns,
                        const size_t* lengths, size_t number, const char* options,
                        calzone_on_hit receive, void* context, size_t* done);

/* Sets counts[i] to the number of matches that calzone_locate_many would give for pattern i. It
 * takes the same options, and sets *done in the same way. Exact matches are counted without being
 * located. */
int calzone_count_many(const calzone_index* index, const uint8_t* const* patterns,
                       const size_t* lengths, size_t number, const char* options, uint64_t* counts,
                       size_t* done);

/* A later release may add members at its end. */
typedef struct calzone_tally {
  size_t size; /* sizeof(calzone_tally) in the library */
  size_t pattern;
  uint64_t document;
  uint64_t count;
} calzone_tally;

typedef int (*calzone_on_tally)(void* context, const calzone_tally* tally);

/* Hands `receive` the number of matches of each pattern in each document that has any: in the order
 * of the patterns, and then the largest count first. It takes the options of calzone_locate_many,
 * and sets *done in the same way. With the option "by_file", the records of one file count
 * together, as the first of them. */
int calzone_tally_many(const calzone_index* index, const uint8_t* const* patterns,
                       const size_t* lengths, size_t number, const char* options,
                       calzone_on_tally receive, void* context, size_t* done);

typedef int (*calzone_on_word)(void* context, const uint8_t* word, size_t length, uint64_t count);

/* Hands `receive` the words that follow a phrase, the most frequent first, and at most "max=N". A
 * word is a run of ASCII letters and digits, underscores, and bytes from 128 up; other bytes before
 * it are passed over, within 1024 bytes. An occurrence that cuts a word does not count. It locates
 * every occurrence. */
int calzone_next_words(const calzone_index* index, const uint8_t* phrase, size_t length,
                       const char* options, calzone_on_word receive, void* context);

/* As calzone_extract_batch, with options. */
int calzone_extract_many(const calzone_index* index, const uint64_t* from, const uint64_t* to,
                         size_t number, const char* options, uint8_t* buffer);

#ifdef __cplusplus
}
#endif

#endif
