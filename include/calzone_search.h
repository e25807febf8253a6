/* Approximate matches and regular expressions.
 *
 * These calls work on every backend, and accept the option "threads=N". A search locates its
 * candidate positions and stores them in memory before the first callback. If scanning is cheaper,
 * the search extracts the whole text piece by piece instead. calzone_grep stores whole lines in
 * memory. */
#ifndef CALZONE_SEARCH_H
#define CALZONE_SEARCH_H

#include "calzone_core.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A match of a pattern or of a regular expression. */
typedef struct calzone_match {
  uint64_t from; /* the match is text[from..to) */
  uint64_t to;
  unsigned distance;  /* the number of mismatches or edits; 0 unless the search is approximate */
  int reverse_strand; /* 1 for a match of the pattern's reverse complement, else 0 */
} calzone_match;

/* A line that calzone_grep reports. A later release may add members at the end. */
typedef struct calzone_line {
  uint64_t document;    /* the number of the line's document; 0 in a single text */
  uint64_t number;      /* with the option "numbers": the line number, from 1. Otherwise 0 */
  uint64_t from;        /* the text position of the line's first byte */
  const uint8_t* bytes; /* the line without its newline; not zero-terminated */
  size_t length;        /* the length of `bytes` */
  /* With the option "matches": the leftmost-longest matches in the line, as text positions. */
  const calzone_match* matches;
  size_t match_count; /* the number of entries in `matches` */
  /* With "matches_at_once": 1 if the next callback repeats this line with further matches. */
  int has_more_matches;
  /* With "before" or "after": 1 if the line is reported only because it is near a matching line. */
  int is_context;
} calzone_line;

/* Receives one match. */
typedef int (*calzone_on_match)(void* context, const calzone_match* match);

/* Receives one line. It may also return CALZONE_NEXT_DOCUMENT. */
typedef int (*calzone_on_line)(void* context, const calzone_line* line);

/* Finds the approximate matches of pattern[0..length), and passes them to `receive` in ascending
 * order of start position. Each start position is reported once, with its smallest distance and the
 * shortest match at that distance. In an index of sequences, it is the match with the fewest gaps
 * instead. With "mismatches" or "edits", a match in nucleotides covers only A, C, G and T. The
 * options are:
 *
 *   mismatches=K  Allow up to K substitutions. K is at most 6.
 *   edits=K       Allow up to K substitutions, insertions and deletions. K is at most 6.
 *   both_strands  After the pattern's matches, report the matches of its reverse complement, if
 *                 that differs from the pattern. The complement of A is T or U, whichever the text
 *                 contains.
 *
 * Set "mismatches" or "edits", but not both. With neither, K is 0.
 *
 * Errors: CALZONE_ERROR_ARGUMENT unless K < length, or if "both_strands" is set and the pattern
 * contains a byte that is not an IUPAC letter. */
int calzone_locate_approximate(const calzone_index* index, const uint8_t* pattern, size_t length,
                               const char* options, calzone_on_match receive, void* context);

/* Finds the non-empty matches of the POSIX extended regular expression expression[0..length), and
 * passes them to `receive`. A match never crosses a line end. If the expression has several lines,
 * each line is an alternative. By default, the call reports the leftmost-longest matches in
 * ascending order. The options are:
 *
 *   all          Report every matching pair of a start and an end, in no particular order.
 *   ignore_case  Match letters in either case.
 *   smart_case   Like "ignore_case", unless the expression contains an upper-case letter.
 *   words        Report only matches that have no word character directly before or after them.
 *   whole_lines  Report only matches that are a whole line.
 *   fixed        Treat each line of the expression as a literal string.
 *   bytes        Treat the expression and the text as bytes. The default is UTF-8.
 *
 * Errors: CALZONE_ERROR_ARGUMENT for a syntax error. CALZONE_ERROR_LIMIT if the expression is too
 * complex or too long. An expression may have up to 16 KiB, and a list of literal strings up to
 * 32 MiB. */
int calzone_locate_regex(const calzone_index* index, const uint8_t* expression, size_t length,
                         const char* options, calzone_on_match receive, void* context);

/* Finds the lines that match the regular expression expression[0..length), and passes them to
 * `receive` in text order. Here an empty match counts as a match. The call accepts the options of
 * calzone_locate_regex other than "all", and these:
 *
 *   numbers            Set calzone_line.number.
 *   matches            Set calzone_line.matches.
 *   matches_at_once=N  Pass at most N matches per callback, to limit memory use. A line with more
 *                      matches is reported several times.
 *   binary             A zero byte also ends a line, but does not advance the line number.
 *   invert             Report the lines that do not match instead. This scans the whole text.
 *   null_data          A zero byte ends a line, and a newline is an ordinary byte. This scans the
 *                      whole text.
 *   max=N              Report at most N matching lines per document.
 *   before=N, after=N  Also report up to N lines of context before or after each matching line.
 *                      Each line is reported once, in text order. The context after a match is
 *                      reported even if `receive` returns CALZONE_NEXT_DOCUMENT. With "binary", no
 *                      context is reported in a document that contains a zero byte.
 *
 * The options path, source, documents, include, exclude, exclude_dir and keep_going restrict the
 * search to some documents, as in calzone_select_documents. One warning says if the file of a
 * reported line has changed since it was indexed.
 *
 * Errors: the errors of calzone_locate_regex. With the options that restrict the search, also those
 * of calzone_select_documents. */
int calzone_grep(const calzone_index* index, const uint8_t* expression, size_t length,
                 const char* options, calzone_on_line receive, void* context);

#ifdef __cplusplus
}
#endif

#endif
