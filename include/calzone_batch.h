/* Queries for many patterns at once. The conventions of calzone_core.h apply, and so do these:
 *
 * A batch consists of `number` patterns. Pattern i is patterns[i][0..lengths[i]).
 *
 * `done` may be NULL. Otherwise the call sets *done to the number of patterns whose results have
 * all been reported, even if the call fails or is stopped. If a pattern causes an error, *done is
 * therefore the index of that pattern.
 *
 * Every call accepts the option "threads=N", where 0 means all processors. The default is
 * calzone_threads(index). The results do not depend on the number of threads. */
#ifndef CALZONE_BATCH_H
#define CALZONE_BATCH_H

#include "calzone.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A match of one pattern of a batch. */
typedef struct calzone_hit {
  size_t size;        /* sizeof(calzone_hit) in the linked library */
  size_t pattern;     /* the index of the pattern in the batch */
  uint64_t document;  /* the number of the match's document; 0 in a single text */
  uint64_t offset;    /* the start of the match in its document */
  uint64_t end;       /* the end of the match in its document, exclusive */
  uint64_t position;  /* the start of the match in the whole text */
  unsigned distance;  /* the number of mismatches or edits; 0 unless the search is approximate */
  int reverse_strand; /* 1 for a match of the pattern's reverse complement, else 0 */
} calzone_hit;

/* Receives one hit. */
typedef int (*calzone_on_hit)(void* context, const calzone_hit* hit);

/* Finds the matches of a batch of patterns, and passes them to `receive`. The hits are sorted by
 * pattern, and then by ascending position. By default, a match is an exact occurrence.
 *
 * The walks to suffix array samples are interleaved across patterns, so their cache misses overlap.
 *
 * These options set the kind of search:
 *
 *   mismatches=K, edits=K, both_strands
 *                Search approximately, as calzone_locate_approximate does.
 *   regex        The patterns are regular expressions. The options of calzone_locate_regex apply.
 *   ignore_case  Without "regex": find every occurrence, in upper or lower case. A pattern must not
 *                contain a newline.
 *
 * With any of the next four options, the patterns are DNA or RNA in upper or lower case, and U
 * equals T. A match then never covers a text letter other than A, C, G, T and U.
 *
 *   reads      The patterns are sequencing reads. Any other letter in a pattern counts as a
 *              mismatch. A pattern that is too short for the search has no match, instead of
 *              causing an error. This option implies "both_strands", unless "both_strands=0" is
 *              set. A pattern that equals its reverse complement matches on both strands. In an
 *              index of proteins, the patterns are peptides, and have one strand.
 *   iupac      An IUPAC code in a pattern, such as R or N, matches each base that it stands for.
 *   pam=NGG    These IUPAC letters (up to 64) must follow the match, with no mismatch or edit. They
 *              are not part of the hit. Repeat the option for alternatives.
 *   pam5=TTTV  Like "pam", but the letters must precede the match.
 *
 * The next three options filter all the matches of a pattern, before "skip" and "max" apply:
 *
 *   best    Keep only the matches with the smallest distance.
 *   loci    Keep a match only if it overlaps no kept match on the same strand. Matches are
 *           considered by distance, then by their gaps, and then from left to right.
 *   unique  Like "best", but keep the best match alone, and only if no other place is as good.
 *
 * These options limit the number of matches per pattern:
 *
 *   max=N     Report at most N matches. Time and memory then depend on N instead of on the total
 *             number of matches.
 *   skip=N    Leave out the first N matches.
 *   sample=N  Report a uniform random sample of N matches, or all matches if there are at most N.
 *   seed=S    The random seed for "sample" (default 1).
 *
 * Use "skip" and "max" for paging. They select from an order of the matches that is the same in
 * every call on the same index. That order is not necessarily by position, but the hits within a
 * page are sorted by position.
 *
 * "regex" and "ignore_case" cannot be combined with the approximate, DNA or filter options.
 * "sample" cannot be combined with "max", "skip", or the DNA or filter options.
 *
 * Errors: the errors of calzone_locate, calzone_locate_approximate or calzone_locate_regex,
 * depending on the kind of search. CALZONE_ERROR_ARGUMENT if a DNA pattern contains a byte that is
 * not an IUPAC letter, unless "reads" is set. */
int calzone_locate_many(const calzone_index* index, const uint8_t* const* patterns,
                        const size_t* lengths, size_t number, const char* options,
                        calzone_on_hit receive, void* context, size_t* done);

/* Sets counts[i] to the number of matches that calzone_locate_many would report for pattern i.
 * `counts` must have space for `number` entries. Exact matches are counted without being located.
 * The options and errors are those of calzone_locate_many. */
int calzone_count_many(const calzone_index* index, const uint8_t* const* patterns,
                       const size_t* lengths, size_t number, const char* options, uint64_t* counts,
                       size_t* done);

/* The number of matches of a pattern in a document. */
typedef struct calzone_tally {
  size_t size;       /* sizeof(calzone_tally) in the linked library */
  size_t pattern;    /* the index of the pattern in the batch */
  uint64_t document; /* the number of the document */
  uint64_t count;    /* the number of matches; at least 1 */
} calzone_tally;

/* Receives one tally. */
typedef int (*calzone_on_tally)(void* context, const calzone_tally* tally);

/* Counts the matches of each pattern per document. Passes a tally to `receive` for each pattern and
 * each document that contains a match. The tallies are sorted by pattern, and then by descending
 * count. The call accepts the options of calzone_locate_many, and this one:
 *
 *   by_file  Add up the counts of all documents of one source. The tally has the number of the
 *            source's first document.
 *
 * Errors: the errors of calzone_locate_many. CALZONE_ERROR_UNSUPPORTED for an index of a single
 * text, or if "by_file" is set and a document has no source. */
int calzone_tally_many(const calzone_index* index, const uint8_t* const* patterns,
                       const size_t* lengths, size_t number, const char* options,
                       calzone_on_tally receive, void* context, size_t* done);

/* Receives word[0..length), which follows the phrase `count` times. */
typedef int (*calzone_on_word)(void* context, const uint8_t* word, size_t length, uint64_t count);

/* Finds the words that follow phrase[0..length) in the text, and passes them to `receive`, most
 * frequent first. The option "max=N" limits the result to N words. The call locates every
 * occurrence of the phrase.
 *
 * calzone_find_spans defines a word. Other characters between the phrase and the word are skipped.
 * The call reads at most 1024 bytes after the phrase. An occurrence of the phrase is ignored if it
 * starts or ends inside a word. */
int calzone_next_words(const calzone_index* index, const uint8_t* phrase, size_t length,
                       const char* options, calzone_on_word receive, void* context);

/* The same as calzone_extract_batch, but also accepts the option "threads=N". */
int calzone_extract_many(const calzone_index* index, const uint64_t* from, const uint64_t* to,
                         size_t number, const char* options, uint8_t* buffer);

#ifdef __cplusplus
}
#endif

#endif
