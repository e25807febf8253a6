/* Calzone: compressed full-text indexes. An index replaces a text, and counts, locates and
 * extracts any substring of it.
 *
 * Texts and patterns are any bytes. Positions count from 0, and ranges are half-open.
 *
 * Errors. A call that returns int returns CALZONE_OK or one of the errors below. After an error,
 * handles and counts that it would have set are NULL or 0, arrays hold nothing of use, and the
 * index is still usable. The library never prints, exits or aborts.
 *
 * Ownership. The library keeps no pointer that it is given, unless a call says so. The caller frees
 * nothing but handles, each with its close function, which takes NULL too.
 *
 * Threads. Calls that take a const index may run on it from many threads at once. Nothing else may
 * run on a handle while it is closed. Any threads that a call starts have ended when it returns. Do
 * not cancel a thread within a call.
 *
 * Costs are given in steps. A step is a few cache misses, or on disk at most a page or two.
 *
 * Later releases add calls, options, backends and error numbers, and remove none. Messages, and the
 * names of stages and parts, may change. A struct never changes unless its comment says so. */
#ifndef CALZONE_H
#define CALZONE_H

#include <stddef.h>
#include <stdint.h>

#define CALZONE_VERSION "1.0.0"
#define CALZONE_VERSION_NUMBER 10000 /* major * 10000 + minor * 100 + patch */

#ifdef __cplusplus
extern "C" {
#endif

/* The same pointer as the `void *index` of interface.h. */
typedef struct calzone_index calzone_index;

/* ---- Errors ---- */

/* These values never change. */
enum calzone_error {
  CALZONE_OK = 0,
  CALZONE_ERROR_ARGUMENT = 1,     /* a null pointer, an empty pattern, a range past the text */
  CALZONE_ERROR_OPTION = 2,       /* an unknown option, or a bad value */
  CALZONE_ERROR_MEMORY = 3,       /* out of memory */
  CALZONE_ERROR_IO = 4,           /* a file cannot be opened, read or written */
  CALZONE_ERROR_NOT_AN_INDEX = 5, /* the file is something else */
  CALZONE_ERROR_VERSION = 6,      /* the file is in a later format */
  CALZONE_ERROR_DAMAGED = 7,      /* the file is cut short or changed */
  CALZONE_ERROR_BACKEND = 8,      /* this library does not have that backend */
  CALZONE_ERROR_UNSUPPORTED = 9,  /* this index cannot answer that query */
  CALZONE_ERROR_LIMIT = 10,       /* the input or the result is past a limit */
  CALZONE_ERROR_CANCELLED = 11,   /* a progress or poll callback asked to stop */
  CALZONE_ERROR_INTERNAL = 12     /* a fault in the library */
};

/* Why this thread's last failed call failed: which option, which file, what cause. Never NULL.
 * The string lasts until this thread's next failed call, or its end. */
const char* calzone_error_message(void);

/* ---- Callbacks ----
 *
 * A callback runs on the calling thread, and must return; a C++ exception from it becomes an error.
 * What it is given lasts until then. It may query the index. To stop a query is no error. */

/* What a callback returns. Other values are reserved. */
enum calzone_answer {
  CALZONE_GO_ON = 0,
  CALZONE_STOP = 1,
  CALZONE_NEXT_DOCUMENT = 2 /* for calzone_grep only */
};

typedef void (*calzone_on_warning)(void* context, const char* message);

/* Sets the callback that receives the warnings of this thread's later calls, or with NULL removes
 * it. A warning is about input that is accepted but was probably not meant, such as [\d] in an
 * expression. The library keeps both pointers until they are replaced. */
void calzone_set_warning_callback(calzone_on_warning receive, void* context);

typedef int (*calzone_on_poll)(void* context);

/* Sets the callback that can cancel this thread's later calls, or with NULL removes it. A long call
 * asks it now and then, at most once a millisecond, even while it finds nothing. On CALZONE_STOP
 * the call ends with CALZONE_ERROR_CANCELLED. The library keeps both pointers until they are
 * replaced. */
void calzone_set_poll_callback(calzone_on_poll ask, void* context);

/* ---- The library. Its strings are static. ---- */

/* The CALZONE_VERSION of the library that is linked. */
const char* calzone_version(void);

/* The name of the library's backend number `which`, or NULL past the last. 0 is the default. */
const char* calzone_backend_at(size_t which);

/* The name of mode number `which`, or NULL past the last. A mode is a backend, or a backend with
 * the options of one of its variants, such as "ssa arity=8". It can follow "index=" in options. */
const char* calzone_mode_at(size_t which);

/* ---- Building, opening, saving ---- */

/* Called as a stage advances; `done` is out of `total`. CALZONE_STOP cancels the build. */
typedef int (*calzone_on_progress)(void* context, const char* stage, uint64_t done, uint64_t total);

/* Indexes text[0..length). `options` is a string such as "index=ssa samplerate=32"; an unknown
 * name is an error. `options` and `progress` may be NULL. With the option free_text (or -a 1), the
 * library calls free(text), whether or not the build succeeds.
 *
 * A text has up to 2^40 bytes. In memory, a build takes at least 4 bytes for each beside the text,
 * and 5 from 4 GiB up. It uses every processor, or "threads=N". */
int calzone_build(const uint8_t* text, size_t length, const char* options,
                  calzone_on_progress progress, void* context, calzone_index** index);

/* The same for the bytes of a file, which may be a pipe. If the build does not fit the
 * option memory=SIZE, or the memory at hand, the backends that take that option stream the file. */
int calzone_build_file(const char* path, const char* options, calzone_on_progress progress,
                       void* context, calzone_index** index);

/* How compressible a text is. The caller sets `size`. */
typedef struct calzone_statistics {
  size_t size; /* sizeof(calzone_statistics) */
  uint64_t alphabet_size;
  double inverse_match_probability; /* one over the chance that two random places hold one byte */
  uint64_t bwt_runs;
  double entropies[5];  /* the empirical entropy of orders 0 to 4, in bits a byte */
  uint64_t contexts[5]; /* the different strings of that many bytes that stand before a byte */
} calzone_statistics;

/* Sets *result for text[0..length). It takes the time and memory of a build in memory. `progress`
 * may be NULL. */
int calzone_text_statistics(const uint8_t* text, size_t length, calzone_on_progress progress,
                            void* context, calzone_statistics* result);

/* For a text that arrives in pieces. For the backends that can stream, it is gathered in a scratch
 * file under the option memory, or once it outgrows the memory at hand. One thread at a time may
 * use a builder. */
typedef struct calzone_builder calzone_builder;

/* Checks the options, which are those of calzone_build and may be NULL. */
int calzone_builder_open(const char* options, calzone_builder** builder);

/* Begins a document, which gets the bytes that are appended from now on. Its name is any bytes. A
 * text has documents only if this comes before its first byte. */
int calzone_builder_begin_document(calzone_builder* builder, const char* name, size_t name_length);

/* Adds bytes to the end of the text. After an error, the builder can only be closed. */
int calzone_builder_append(calzone_builder* builder, const uint8_t* bytes, size_t length);

/* Indexes the text, as calzone_build does. Afterwards the builder can only be closed. */
int calzone_builder_finish(calzone_builder* builder, calzone_on_progress progress, void* context,
                           calzone_index** index);

/* Frees a builder, finished or not. */
void calzone_builder_close(calzone_builder* builder);

/* Opens the index file named, whatever its extension, or the folder of a sharded index. The option
 * "threads=N" (default 1; 0 for all processors) is for opening and for the index's queries.
 *
 * By default a file is read into memory and
 * every checksum is checked, which gives the fastest queries. With the option "map" it is mapped
 * and only its header is checked, so opening takes the same short time at any size (but for dyn).
 * Damage may then give an error or a wrong answer until the checksums are verified: by
 * calzone_check, or by a call that reads the whole index anyway. The file must not be cut short
 * while it is open (replacing it, as calzone_save does, is safe). A file that cannot be mapped is
 * read. With "load_if_busy" too, a mapped file is loaded and verified once its queries have so much
 * work that this saves time, unless it would take half of the memory at hand. `options` may be
 * NULL.
 *
 * Of an index that lives on disk (gn), that holds for the resident part. Its pages are read and
 * checked as queries need them, through a cache of "cache=SIZE" bytes (default 32M), and with
 * "direct" past the system's cache, on up to 16 threads. It keeps its file open. Other indexes
 * ignore those two options.
 *
 * With "shard=K", only that shard of a folder is opened. Its documents keep their numbers, and all
 * others count as removed. If it holds removed documents itself, a count must locate. */
int calzone_open(const char* path, const char* options, calzone_index** index);

/* Writes exactly the file named, and syncs it. After any failure, an older file of that name is
 * left whole. An index that changes (dyn) is first copied in memory. Shards cannot be saved as one
 * file. */
int calzone_save(const calzone_index* index, const char* path);

/* Reads a whole index, and checks every checksum. */
int calzone_verify(const char* path);

/* Verifies the checksums of a mapped index if that is cheap: if it takes under two milliseconds, or
 * about a tenth of the time of `steps` steps, which the caller is about to take or has taken.
 * UINT64_MAX always verifies. They are verified only once. Returns CALZONE_ERROR_DAMAGED if they do
 * not match, or if the file has been cut or overwritten since it was opened. */
int calzone_check(const calzone_index* index, uint64_t steps);

/* Frees an index. Its cursors can then only be closed. */
void calzone_close(calzone_index* index);

/* ---- Information, in constant time. Strings last as long as the index. A NULL index has length 0,
 * empty strings and no parts. ---- */

/* The text's length. */
uint64_t calzone_length(const calzone_index* index);

/* The bytes of memory that the index needs, a cache of pages aside. */
uint64_t calzone_size(const calzone_index* index);

/* The bytes of the index's file: the same, unless it lives on disk or changes. For one that changes
 * (dyn) this is nearly the work of saving. */
int calzone_file_size(const calzone_index* index, uint64_t* size);

/* The pages that queries have read from the file so far; 0 unless the index lives on disk. */
uint64_t calzone_pages_read(const calzone_index* index);

/* The name of the index's backend. It is "mixed" if its shards differ, and "none" without any. */
const char* calzone_backend(const calzone_index* index);

/* The options that shaped the index or its first shard, defaults included, as calzone_build takes
 * them. */
const char* calzone_options(const calzone_index* index);

/* The name of the index's part number `which`, or NULL past the last. Sets *size, unless `size` is
 * NULL. The sizes add up to calzone_size. The parts differ between backends and releases. */
const char* calzone_part(const calzone_index* index, size_t which, uint64_t* size);

/* The threads that the index's queries use, unless a call's options say otherwise. */
unsigned calzone_threads(const calzone_index* index);

/* ---- Shards ----
 *
 * A sharded index answers as one index of the same documents, and a search takes its steps in every
 * shard. Saving, the suffix tree and calzone_find_repeats cannot work across shards, and give
 * CALZONE_ERROR_UNSUPPORTED. calzone_writer.h builds and changes such an index. */

/* The number of shards. A lone index file is its own one shard. */
size_t calzone_shards(const calzone_index* index);

/* The caller sets `size`. */
typedef struct calzone_shard {
  size_t size; /* sizeof(calzone_shard) */
  /* The shard as an index of its own, with its own positions and document numbers, and with its
   * removed documents still in it. It lasts as long as the whole index, and must not be closed. */
  const calzone_index* index;
  const char* path; /* empty unless it was opened from a file */
  uint64_t from;    /* its part of the whole text is text[from..to) */
  uint64_t to;
  uint64_t
      removed_documents; /* those that have been removed from the whole index, but not from it */
} calzone_shard;

int calzone_shard_info(const calzone_index* index, size_t which, calzone_shard* shard);

/* Sets *value and *length to the index's note under `key`, or to NULL and 0 if it has none. Only a
 * sharded index has notes. calzone_write_inputs makes the note "root": the folder from which the
 * documents' names are paths. */
int calzone_index_note(const calzone_index* index, const char* key, const uint8_t** value,
                       size_t* length);

/* ---- Queries ----
 *
 * Overlapping occurrences all count. An empty pattern is an error. An index built with samplerate=0
 * only counts: calls that need a position give CALZONE_ERROR_UNSUPPORTED, and without the option
 * "store" so do those that need the text.
 *
 * Two searches must visit all the occurrences, whatever is asked: any on lz, and one for a pattern
 * that holds the byte which parts documents, where they hold that byte too. */

/* The number of occurrences. It takes a step for each byte of the pattern. */
int calzone_count(const calzone_index* index, const uint8_t* pattern, size_t length,
                  uint64_t* count);

/* Sets counts[i] for each of `number` patterns. Where the backend holds a BWT, their searches wait
 * for memory together, so this is up to several times faster than a call for each. */
int calzone_count_batch(const calzone_index* index, const uint8_t* const* patterns,
                        const size_t* lengths, size_t number, uint64_t* counts);

/* Writes the positions of up to `capacity` occurrences, in any order, and their number to
 * *written. After the search, each one written takes samplerate / 2 steps on average; or about one
 * on the backends that do not walk to samples. */
int calzone_locate(const calzone_index* index, const uint8_t* pattern, size_t length,
                   uint64_t* positions, size_t capacity, size_t* written);

typedef int (*calzone_on_positions)(void* context, const uint64_t* positions, size_t number);

/* Hands the positions of all occurrences to `receive`, a piece at a time and in any order, so that
 * memory does not grow with their number. The time is that of calzone_locate. */
int calzone_locate_each(const calzone_index* index, const uint8_t* pattern, size_t length,
                        calzone_on_positions receive, void* context);

/* Copies text[from..to) to `buffer`. Needs from <= to <= calzone_length(index). It takes a step a
 * byte, and up to samplerate more. An index with the option "store" decodes the blocks that hold
 * the range instead, which is far faster. */
int calzone_extract(const calzone_index* index, uint64_t from, uint64_t to, uint8_t* buffer);

/* Copies text[from[i]..to[i]) for each of `number` ranges to `buffer`, one straight after another.
 * Their steps overlap, so for short ranges this is up to many times faster than a call for each. It
 * takes 24 bytes of memory a range. */
int calzone_extract_batch(const calzone_index* index, const uint64_t* from, const uint64_t* to,
                          size_t number, uint8_t* buffer);

/* ---- Documents ----
 *
 * They lie in the text in the order given, numbered from 0. Each is followed by one byte, of any
 * value, that belongs to none. No occurrence, match or count takes in such a byte. The calls
 * that name a document give CALZONE_ERROR_UNSUPPORTED for a single text. */

/* The numbers that are taken, by removed documents too. 0 for an index of a single text. */
uint64_t calzone_documents(const calzone_index* index);

typedef struct calzone_document {
  const char* name; /* with no zero after it; it lasts as long as the document */
  size_t name_length;
  uint64_t from; /* its bytes are text[from..to) */
  uint64_t to;
  int has_zero_byte;
  int is_removed; /* then it has no name and no bytes */
} calzone_document;

/* This and the next take time logarithmic in the number of documents, at most. */
int calzone_document_info(const calzone_index* index, uint64_t which, calzone_document* document);

/* Sets *value and *length to a document's note under `key`, or to NULL and 0 if it has none. The
 * value lasts as long as the document. calzone_writer_note makes notes, and the readers of
 * calzone_input.h make these:
 *
 *   file       the path of the file that a record came from
 *   fields     a JSON object of a JSON Lines record's fields, without its text
 *   lowercase  the soft-masking of a FASTA record: the lengths of its stretches, alternately upper
 *              and lower case, as base-128 varints
 *
 * A dyn index keeps no notes. */
int calzone_document_note(const calzone_index* index, uint64_t which, const char* key,
                          const uint8_t** value, size_t* length);

/* The document that holds a position, and the position's offset in it. The byte after a document
 * gives that document, and its length. */
int calzone_document_at(const calzone_index* index, uint64_t position, uint64_t* which,
                        uint64_t* offset);

/* `name` is the place of a name in the array, and `which` is the number of a document. */
typedef int (*calzone_on_document)(void* context, size_t name, uint64_t which);

/* Hands the documents that each of `number` names means to `receive`, in the order of the names.
 * A name that means none is an error, before any callback. An empty name means none.
 *
 * With the option "names=paths", a name means the documents of that path, however it is spelled
 * from the working folder; or else those within that folder. With "names=records", it means those
 * with that FASTA header, or else with that first word. By default both are tried. Control
 * characters may be escaped as the command prints them. A name that several documents have gets a
 * warning, or with the option "one" is an error, as a folder then is. One call reads the names of
 * all documents. */
int calzone_find_documents(const calzone_index* index, const char* const* names,
                           const size_t* lengths, size_t number, const char* options,
                           calzone_on_document receive, void* context);

/* Hands `receive` the documents that the options choose, in order, with 0 for `name`. Each option
 * but the last two may be repeated.
 *
 *   path=PATH   only that file, or those within that folder. A path starts from the working folder,
 *               or else from the index's root. One that means no document is an error
 *   include=GLOB, exclude=GLOB, exclude_dir=GLOB  as in GNU grep
 *   with=PATTERN, any=PATTERN, without=PATTERN  only those that hold each pattern of the first
 * kind, at least one of the second, and none of the third. They take the options regex,
 *               ignore_case, words and bytes of calzone_locate_many
 *   keep_going  a path that means no document is only a warning
 *   threads=N
 *
 * A record's path is that of its file. */
int calzone_select_documents(const calzone_index* index, const char* options,
                             calzone_on_document receive, void* context);

/* The number of a position's line, from 1 in each document. It extracts from the nearest number
 * that is kept; a single text keeps none, so there the time follows the position. */
int calzone_line_at(const calzone_index* index, uint64_t position, uint64_t* number);

/* Writes up to `capacity` documents that hold the pattern, with their counts: the most occurrences
 * first, and then by number. It locates them all, whatever the capacity. */
int calzone_count_documents(const calzone_index* index, const uint8_t* pattern, size_t length,
                            uint64_t* documents, uint64_t* counts, size_t capacity,
                            size_t* written);

/* ---- Changing the documents of a dyn index ----
 *
 * Nothing else may run on the index during a change, in any thread, and no callback of a query on
 * it may make one. A change ends the use of the index's cursors, which can then only be closed.
 * After an error, lack of memory included, the index answers as it did before. The time follows the
 * document's length, times the logarithm of the text's, on average: now and then a change also
 * visits the whole index. */

/* Puts a document at the end of the text, and sets *which to its number, unless `which` is NULL. A
 * single text first becomes document 0, with an empty name; an empty text just goes. */
int calzone_add_document(calzone_index* index, const char* name, size_t name_length,
                         const uint8_t* bytes, size_t length, uint64_t* which);

/* The later documents move up in the text, and keep their numbers. No number is used again. */
int calzone_remove_document(calzone_index* index, uint64_t which);

/* ---- Approximate matches and regular expressions ----
 *
 * They work on every backend. `options` may be NULL, and may hold "threads=N". A search locates and
 * holds its candidates before the first callback, or where that would cost more, extracts the whole
 * text piece by piece. calzone_grep holds whole lines in memory. */

typedef struct calzone_match {
  uint64_t from; /* its bytes are text[from..to) */
  uint64_t to;
  unsigned distance; /* these two are 0 but for approximate matches */
  int reverse_strand;
} calzone_match;

/* A later release may add members at its end. */
typedef struct calzone_line {
  uint64_t document;
  uint64_t number;      /* with the option "numbers", else 0 */
  uint64_t from;        /* its position in the text */
  const uint8_t* bytes; /* without the newline */
  size_t length;
  const calzone_match* matches; /* with the option "matches": the leftmost-longest */
  size_t match_count;
  int has_more_matches; /* with "matches_at_once": the same line comes again, with the next matches
                         */
  int is_context; /* with "before" or "after": the line is given only for being near a match */
} calzone_line;

typedef int (*calzone_on_match)(void* context, const calzone_match* match);
typedef int (*calzone_on_line)(void* context, const calzone_line* line);

/* Each position at which the text is within "mismatches=K" or "edits=K" of the pattern, for K below
 * its length and up to 6 mismatches or 3 edits: once, in ascending order, with the least distance
 * and the shortest match that has it. With "both_strands", the matches of the reverse complement
 * follow, if that differs; the pattern must then be of IUPAC letters, and A pairs with T or U as
 * the text has them. With no option, K is 0. */
int calzone_locate_approximate(const calzone_index* index, const uint8_t* pattern, size_t length,
                               const char* options, calzone_on_match receive, void* context);

/* The matches of a POSIX extended regular expression that are not empty. They lie within lines. By
 * default they are the leftmost-longest, in order; with "all", every pair of a start and an end, in
 * any order. Further options: "ignore_case"; "words", for matches with no word character beside
 * them; "whole_lines", for matches that are a whole line; "smart_case", which is ignore_case unless
 * a letter is in upper case; "fixed", for a plain string; and "bytes", to read bytes and not UTF-8.
 * Each line of the expression is an alternative. An expression has up to 16 KiB, and a list of
 * plain strings 32 MiB.
 */
int calzone_locate_regex(const calzone_index* index, const uint8_t* expression, size_t length,
                         const char* options, calzone_on_match receive, void* context);

/* The lines that have a match, an empty one included, in order. It takes the same further
 * options, and these:
 *
 *   numbers, matches    set those members of calzone_line
 *   matches_at_once=N   give a line with more than N matches several times, to bound the memory
 *   binary              a zero byte also ends a line, but does not number one
 *   invert              give the lines that have no match instead. It scans the text
 *   null_data           a zero byte ends a line, and a newline is a byte like any other. It scans
 * the text path, include, exclude, exclude_dir, keep_going  as for calzone_select_documents max=N
 * give at most N matching lines of each document before=N, after=N   also give up to N lines on
 * that side of each, once and in order. The lines after a match follow even CALZONE_NEXT_DOCUMENT.
 * With "binary", a document that has a zero byte gets no such lines */
int calzone_grep(const calzone_index* index, const uint8_t* expression, size_t length,
                 const char* options, calzone_on_line receive, void* context);

/* ---- Cursors: a string that occurs in the text, and grows a byte at a time. They need a backend
 * that holds a BWT, and to grow to the right the build option "bidirectional". A cursor is for one
 * thread at a time. ---- */

typedef struct calzone_cursor calzone_cursor;

enum calzone_side { CALZONE_LEFT = 0, CALZONE_RIGHT = 1 };

/* At the empty string, or where another is. A copy takes time in proportion to the string. */
int calzone_cursor_open(const calzone_index* index, calzone_cursor** cursor);
int calzone_cursor_copy(const calzone_cursor* cursor, calzone_cursor** copy);
void calzone_cursor_close(calzone_cursor* cursor);

/* The longest match: puts the last of `bytes` on the left, or the first on the right, and so on
 * while the string still occurs. Sets *taken to how many it put. Each takes a step; with
 * "bidirectional", up to two. After an error it may have put some. */
int calzone_cursor_extend(calzone_cursor* cursor, int side, const uint8_t* bytes, size_t length,
                          size_t* taken);

/* The string's occurrences. The empty one occurs at each byte. */
uint64_t calzone_cursor_count(const calzone_cursor* cursor);

/* For each byte, the occurrences of the string with that byte on that side. It takes up to a step
 * for each byte value. */
int calzone_cursor_extensions(const calzone_cursor* cursor, int side, uint64_t counts[256]);

/* As calzone_locate_each for the string, which must not be empty. */
int calzone_cursor_locate(const calzone_cursor* cursor, calzone_on_positions receive,
                          void* context);

/* ---- Rows ----
 *
 * There is a row for each position from 0 to the length, in the sorted order of the suffixes that
 * start there. Row 0 is the empty suffix. These calls see the text as it is, so the separator after
 * a document is a byte like any other.
 *
 * They need one shard with a BWT that does not change. The backends sa, lz, ccsa and dyn, and lcsa
 * with text=plain, give CALZONE_ERROR_UNSUPPORTED. Each call takes a step, unless it says more. */

/* The rows [from, to) of the suffixes that start with one string. If there are none, a call sets
 * from == to == 0. */
typedef struct calzone_node {
  uint64_t from;
  uint64_t to;
} calzone_node;

/* Sets *rows to those of a pattern. The empty pattern has all rows. It takes a step a byte. */
int calzone_find_rows(const calzone_index* index, const uint8_t* pattern, size_t length,
                      calzone_node* rows);

/* Sets *byte to the BWT's byte at a row, which is the byte before the row's suffix. The row of the
 * whole text gives -1. */
int calzone_bwt_at(const calzone_index* index, uint64_t row, int* byte);

/* Sets *rank to the number of times that `byte` occurs in the BWT's rows [0, row). `row` may be the
 * number of rows. */
int calzone_bwt_rank(const calzone_index* index, uint8_t byte, uint64_t row, uint64_t* rank);

/* The LF mapping. Sets *longer to the row of the suffix that is one byte longer. The row of the
 * whole text gives 0. */
int calzone_lf(const calzone_index* index, uint64_t row, uint64_t* longer);

/* Psi, the inverse of the LF mapping. Sets *shorter to the row of the suffix that is one byte
 * shorter. It takes one step on csa, a few with the option "lcp", and otherwise log2(length). */
int calzone_psi(const calzone_index* index, uint64_t row, uint64_t* shorter);

/* The Weiner link, which is one step of backward search. Given the rows of a string, it sets *link
 * to the rows of `byte` followed by that string. */
int calzone_weiner_link(const calzone_index* index, calzone_node rows, uint8_t byte,
                        calzone_node* link);

/* Writes the position of each row in [from, to) to `positions`. A row takes up to samplerate steps.
 * On fmlz and on rlfm with sampling=runs, the first call builds a table of 5 bytes for each sample,
 * unless the index has the option "lcp". */
int calzone_suffix_array(const calzone_index* index, uint64_t from, uint64_t to,
                         uint64_t* positions);

/* Sets *row to the row of a position, which may be the length. It takes up to samplerate steps. On
 * gn without "lcp", it searches for the text at the position until that is nearly unique. */
int calzone_inverse_suffix_array(const calzone_index* index, uint64_t position, uint64_t* row);

/* ---- The suffix tree, of an index built with the option "lcp" ----
 *
 * A node is the calzone_node of its string. A leaf has one row, and its string is the whole suffix.
 * Rows that are not a node get an answer of no use.
 *
 * With documents, a string in the tree stops at its document's end. If the documents hold every
 * byte value but the newline, it also stops at the rarest byte, which is then the separator.
 *
 * A call that needs a position walks to a sample, as locating does. The others take a few steps,
 * unless they say more. */

/* Writes, for each row in [from, to), how many first bytes its suffix shares with the row before.
 */
int calzone_lcp(const calzone_index* index, uint64_t from, uint64_t to, uint64_t* lengths);

int calzone_node_root(const calzone_index* index, calzone_node* root);
int calzone_node_parent(const calzone_index* index, calzone_node node, calzone_node* parent);
int calzone_node_first_child(const calzone_index* index, calzone_node node, calzone_node* child);
int calzone_node_next_sibling(const calzone_index* index, calzone_node node, calzone_node* sibling);

/* The child whose string goes on with `byte`. It needs a few positions. */
int calzone_node_child(const calzone_index* index, calzone_node node, uint8_t byte,
                       calzone_node* child);

/* The length of the node's string. A leaf's needs its position. */
int calzone_node_depth(const calzone_index* index, calzone_node node, uint64_t* depth);

/* The node of the string without its first byte. A node whose string is empty has none. */
int calzone_node_suffix_link(const calzone_index* index, calzone_node node, calzone_node* link);

/* The lowest common ancestor. */
int calzone_node_common_ancestor(const calzone_index* index, calzone_node one, calzone_node other,
                                 calzone_node* ancestor);

/* A later release may add members at its end. */
typedef struct calzone_repeat {
  calzone_node node; /* calzone_suffix_array gives its places */
  uint64_t length;
} calzone_repeat;

typedef int (*calzone_on_repeat)(void* context, const calzone_repeat* repeat);

/* The maximal repeats of at least `min_length` bytes, for min_length > 0: the strings that occur
 * more than once, and less often with any byte put on either side. The longest come first, and then
 * those of lower rows. It reads every row first. It keeps 24 bytes for each repeat, but only for
 * the longest 262,144 unless the caller takes more than half of those. */
int calzone_find_repeats(const calzone_index* index, uint64_t min_length, calzone_on_repeat receive,
                         void* context);

#ifdef __cplusplus
}
#endif

#endif
