/* Calzone: compressed full-text indexes. An index replaces a text. It can count and locate the
 * occurrences of any pattern, and extract any part of the text.
 *
 * The conventions below apply to every calzone*.h header.
 *
 * Data. Texts, patterns and document names may contain any bytes, including zero, and are passed
 * with a length. Paths, keys and options are zero-terminated strings. Positions and lengths are in
 * bytes, and positions count from 0. Ranges are half-open: text[from..to) includes `from` and
 * excludes `to`.
 *
 * Common parameters.
 *
 *   index     The index that the call works on.
 *   options   A string such as "index=ssa samplerate=32", or NULL for the defaults. Put a value in
 *             double quotes if it contains white space, '=', ';' or ','.
 *   receive   The callback that receives the results.
 *   progress  A calzone_on_progress callback, or NULL.
 *   context   Any pointer, or NULL. The library only passes it to the callback.
 *
 * An array may be NULL if its length is 0. No other pointer may be NULL, unless the call says so.
 *
 * Errors. Unless its comment says otherwise, a call that returns int returns CALZONE_OK or another
 * calzone_error. Any such call can return the following errors, so its comment lists only the
 * errors that are specific to it.
 *
 *   CALZONE_ERROR_ARGUMENT   A required pointer is NULL.
 *   CALZONE_ERROR_OPTION     An option is unknown, has a bad value or conflicts with another.
 *   CALZONE_ERROR_MEMORY     There is not enough memory.
 *   CALZONE_ERROR_CANCELLED  A progress or poll callback returned CALZONE_STOP.
 *   CALZONE_ERROR_DAMAGED    A mapped or on-disk index turned out to be damaged.
 *   CALZONE_ERROR_IO         An on-disk index or a temporary file could not be read or written.
 *
 * After an error, output handles are NULL, output counts are 0, and the contents of output arrays
 * are unspecified. The index is still usable. The library never prints, exits or aborts.
 *
 * Ownership. The caller allocates all output arrays. The library does not use a pointer after the
 * call has returned, unless the call says so. The caller frees only handles. Each type of handle
 * has a close function, which also accepts NULL.
 *
 * Threads. Many threads may use one index at the same time through the calls that take a const
 * index. Do not close a handle while another call is using it. All threads that a call starts have
 * ended when the call returns. Do not cancel a thread (pthread_cancel) while it is inside a call.
 *
 * Sequences. An index of nucleotides or proteins stores its letters in upper case, and nucleotides
 * with T in place of U. Every call reads patterns and new documents in the same way, and skips
 * digits and blanks among their letters. Expressions, cursors and spans skip nothing. See
 * docs/genomes.md.
 *
 * Costs. Running times are stated in steps. A step, such as an LF step, costs a few cache misses.
 * In an on-disk index it costs at most one or two page reads.
 *
 * Compatibility. Later releases may add calls, options, backends and error codes, but never remove
 * any. Error messages and the names of build stages and index parts may change. A struct never
 * changes unless its comment says so. */
#ifndef CALZONE_H
#define CALZONE_H

#include <stddef.h>
#include <stdint.h>

#define CALZONE_VERSION "1.1.0"
#define CALZONE_VERSION_NUMBER 10100 /* major * 10000 + minor * 100 + patch */

#ifdef __cplusplus
extern "C" {
#endif

/* An open index. This is the same pointer as the `void *index` of interface.h, so a handle from
 * either header works with both. */
typedef struct calzone_index calzone_index;

/* ---- Errors ---- */

/* The result of a call. These values never change. */
enum calzone_error {
  CALZONE_OK = 0,
  CALZONE_ERROR_ARGUMENT = 1,     /* a bad argument, such as NULL or an empty pattern */
  CALZONE_ERROR_OPTION = 2,       /* an unknown option, or a bad value for an option */
  CALZONE_ERROR_MEMORY = 3,       /* out of memory */
  CALZONE_ERROR_IO = 4,           /* a file cannot be opened, read or written */
  CALZONE_ERROR_NOT_AN_INDEX = 5, /* the file is not a Calzone index */
  CALZONE_ERROR_VERSION = 6,      /* the file's format is newer than this library */
  CALZONE_ERROR_DAMAGED = 7,      /* the file is truncated or corrupt */
  CALZONE_ERROR_BACKEND = 8,      /* the linked library does not include the required backend */
  CALZONE_ERROR_UNSUPPORTED = 9,  /* the index does not support the operation */
  CALZONE_ERROR_LIMIT = 10,       /* the input or the result exceeds a limit */
  CALZONE_ERROR_CANCELLED = 11,   /* a progress or poll callback cancelled the call */
  CALZONE_ERROR_INTERNAL = 12     /* a bug in the library */
};

/* Returns the message for the last call that failed on this thread. The message names the option or
 * file concerned, and the cause. It is never NULL. The string is valid until another call fails on
 * this thread, or until the thread ends. A message may spell an option as the calzone command does.
 * For example, --shard-size is the option shard_size. */
const char* calzone_error_message(void);

/* ---- Callbacks ----
 *
 * A callback always runs on the thread that made the call. It must return, so do not leave it with
 * longjmp. A C++ exception from a callback makes the call return an error. The pointers that a
 * callback receives are valid only until it returns. A callback may query the index. */

/* The return value of a callback. Other values are reserved. When a `receive` callback stops a
 * query, the query returns CALZONE_OK. */
enum calzone_answer {
  CALZONE_GO_ON = 0,        /* continue */
  CALZONE_STOP = 1,         /* end the call */
  CALZONE_NEXT_DOCUMENT = 2 /* calzone_grep only: skip the rest of the current document */
};

/* Receives a warning as a zero-terminated `message`. */
typedef void (*calzone_on_warning)(void* context, const char* message);

/* Sets the callback that receives the warnings of later calls on this thread. Pass NULL for
 * `receive` to remove the callback. A warning reports input that is valid but is probably a
 * mistake, such as [\d] in a regular expression. The library stores `receive` and `context` until
 * they are replaced. */
void calzone_set_warning_callback(calzone_on_warning receive, void* context);

/* Returns CALZONE_STOP to cancel the running call, or CALZONE_GO_ON. */
typedef int (*calzone_on_poll)(void* context);

/* Sets the callback that can cancel later calls on this thread. Pass NULL for `ask` to remove the
 * callback. A long call invokes `ask` periodically, at most once per millisecond, even while it
 * finds no results or waits for a lock or a pipe. If `ask` returns CALZONE_STOP, that call returns
 * CALZONE_ERROR_CANCELLED. The library stores `ask` and `context` until they are replaced. */
void calzone_set_poll_callback(calzone_on_poll ask, void* context);

/* Sets *ask and *context to this thread's poll callback and its context. Either may be NULL. */
void calzone_get_poll_callback(calzone_on_poll* ask, void** context);

/* ---- The linked library ----
 *
 * These calls return static strings. */

/* Returns the CALZONE_VERSION of the linked library. */
const char* calzone_version(void);

/* Returns the name of backend number `which`, or NULL if the library has no such backend. Backends
 * are numbered from 0, and backend 0 is the default. */
const char* calzone_backend_at(size_t which);

/* Returns the name of mode number `which`, counted from 0, or NULL if the library has no such mode.
 * A mode is a backend, or a backend with the options that select one of its variants, such as
 * "ssa arity=8". The name can follow "index=" in build options. */
const char* calzone_mode_at(size_t which);

/* ---- Building, opening and saving ---- */

/* Reports the progress of a build. `stage` is the name of the current stage, which has finished
 * `done` of its `total` units of work. Return CALZONE_STOP to cancel the build. */
typedef int (*calzone_on_progress)(void* context, const char* stage, uint64_t done, uint64_t total);

/* Builds an index of text[0..length), and sets *index to it. Free the index with calzone_close. The
 * index does not need `text` afterwards.
 *
 * docs/library.md lists the build options. With the option "free_text" (or "-a 1"), the library
 * takes ownership of `text` and calls free(text), even if the build fails.
 *
 * An in-memory build requires, in addition to the text, at least 4 bytes of memory per text byte.
 * For a text of 4 GiB or more it requires at least 5. The build uses all processors unless
 * "threads=N" is set.
 *
 * Errors: CALZONE_ERROR_BACKEND if the linked library does not include the requested backend.
 * CALZONE_ERROR_LIMIT if the text is longer than 2^40 bytes, or if the budget "memory=SIZE" is too
 * small. */
int calzone_build(const uint8_t* text, size_t length, const char* options,
                  calzone_on_progress progress, void* context, calzone_index** index);

/* Like calzone_build, but indexes the contents of the file at `path`, which may be a pipe. If an
 * in-memory build would exceed the budget "memory=SIZE" or the available memory, the backends that
 * accept that option stream the file instead of loading it.
 *
 * Errors: the errors of calzone_build. CALZONE_ERROR_IO if the file cannot be read. */
int calzone_build_file(const char* path, const char* options, calzone_on_progress progress,
                       void* context, calzone_index** index);

/* Measures of how compressible a text is. */
typedef struct calzone_statistics {
  size_t size;            /* the caller sets this to sizeof(calzone_statistics) */
  uint64_t alphabet_size; /* the number of distinct byte values in the text */
  /* 1 divided by the probability that the bytes at two random positions are equal. */
  double inverse_match_probability;
  uint64_t bwt_runs;    /* the number of runs in the BWT; the terminator counts as one run */
  double entropies[5];  /* entropies[k] is the empirical entropy of order k, in bits per byte */
  uint64_t contexts[5]; /* contexts[k] is the number of distinct k-byte contexts of a byte */
} calzone_statistics;

/* Computes the statistics of text[0..length), and stores them in *result. Set result->size first.
 * The call requires as much time and memory as an in-memory build.
 *
 * Errors: CALZONE_ERROR_ARGUMENT if result->size is too small. CALZONE_ERROR_LIMIT if the text is
 * longer than 2^40 bytes. */
int calzone_text_statistics(const uint8_t* text, size_t length, calzone_on_progress progress,
                            void* context, calzone_statistics* result);

/* A builder indexes a text that arrives in pieces, or a collection of documents. It collects the
 * text in memory. For a backend that can stream, it uses a temporary file instead if "memory=SIZE"
 * is set or if the text outgrows the available memory.
 *
 * Only one thread at a time may use a builder. After an error, a builder can only be closed. */
typedef struct calzone_builder calzone_builder;

/* Creates a builder, and sets *builder to it. Free the builder with calzone_builder_close. The
 * options are those of calzone_build, and are checked by this call. The option "names" states what
 * the documents' names are, as in calzone_writer_create.
 *
 * Errors: CALZONE_ERROR_BACKEND if the linked library does not include the requested backend. */
int calzone_builder_open(const char* options, calzone_builder** builder);

/* Starts a new document with the name name[0..name_length). The bytes appended after this call
 * belong to that document. If this function is never called, the result is an index of a single
 * text, without documents.
 *
 * Errors: CALZONE_ERROR_ARGUMENT if bytes were appended before the first document. */
int calzone_builder_begin_document(calzone_builder* builder, const char* name, size_t name_length);

/* Appends a copy of bytes[0..length) to the text, or to the current document.
 *
 * Errors: CALZONE_ERROR_LIMIT if the text would be longer than 2^40 bytes. */
int calzone_builder_append(calzone_builder* builder, const uint8_t* bytes, size_t length);

/* Builds an index of the collected text, and sets *index to it. Free the index with calzone_close.
 * Afterwards the builder can only be closed.
 *
 * Errors: the errors of calzone_build. */
int calzone_builder_finish(calzone_builder* builder, calzone_on_progress progress, void* context,
                           calzone_index** index);

/* Frees a builder, whether or not it has finished. */
void calzone_builder_close(calzone_builder* builder);

/* Opens the index at `path`, and sets *index to it. Free the index with calzone_close. `path` is an
 * index file or the folder of a sharded index. It is used as given, and its extension is ignored.
 *
 * By default, the file is loaded into memory and every checksum is verified. This makes queries
 * fastest. The options are:
 *
 *   map           Map the file, and verify only its header. Opening then takes the same short time
 *                 for any file size, except with the dyn backend. A file that cannot be mapped is
 *                 loaded.
 *   load_if_busy  With "map": load and verify the file once the queries have so much work that
 *                 loading saves time. A file that would use half of the available memory stays
 *                 mapped, and so does a folder of shards.
 *   threads=N     The number of threads for opening, and the default for queries on this index. The
 *                 default is 1, and 0 means all processors.
 *   shard=K       Open only shard K of a sharded index, counted from 0. Its documents keep their
 *                 numbers, and all other documents appear as removed. If the shard itself contains
 *                 removed documents, counting has to locate every occurrence.
 *   root=FOLDER   The new location of the index's root, if its files have moved without it.
 *   cache=SIZE    The size of the page cache of an on-disk index (default 32M).
 *   direct        Read the pages of an on-disk index with direct I/O, on up to 16 threads. This
 *                 bypasses the operating system's cache.
 *
 * Queries on a damaged mapped file may return errors or wrong answers until its checksums have been
 * verified. calzone_check verifies them, and so does any call that reads the whole index anyway. A
 * mapped file must not be truncated while it is open. Replacing it, as calzone_save does, is safe.
 *
 * An on-disk index (the gn backend) loads or maps only its resident part. It keeps its file open,
 * and reads and verifies the other pages when queries need them. Other backends ignore "cache" and
 * "direct".
 *
 * Errors: CALZONE_ERROR_IO, CALZONE_ERROR_NOT_AN_INDEX, CALZONE_ERROR_VERSION,
 * CALZONE_ERROR_DAMAGED or CALZONE_ERROR_BACKEND if the file cannot be used. CALZONE_ERROR_ARGUMENT
 * if there is no shard K. CALZONE_ERROR_UNSUPPORTED if an on-disk index is not a regular file. */
int calzone_open(const char* path, const char* options, calzone_index** index);

/* Writes the index to the file `path`, and syncs the file to disk. No extension is appended. An
 * existing file is replaced atomically, so a failure leaves it intact. A dyn index is first copied
 * in memory.
 *
 * Errors: CALZONE_ERROR_IO if the file cannot be written. CALZONE_ERROR_UNSUPPORTED for a sharded
 * index, which cannot be saved as one file. */
int calzone_save(const calzone_index* index, const char* path);

/* Reads the whole index at `path`, and verifies every checksum. Returns CALZONE_OK if the index is
 * intact.
 *
 * Errors: CALZONE_ERROR_DAMAGED if a checksum does not match, and the errors of calzone_open. */
int calzone_verify(const char* path);

/* Verifies the checksums of a mapped index, if that is cheap compared with the caller's queries.
 * `steps` is the number of steps that the caller is about to take or has taken. Verifying is cheap
 * if it takes under two milliseconds, or about a tenth of the time of those steps. Pass UINT64_MAX
 * to verify at any cost. The checksums are verified only once.
 *
 * Errors: CALZONE_ERROR_DAMAGED if a checksum does not match, or if the file has been truncated or
 * overwritten since it was opened. */
int calzone_check(const calzone_index* index, uint64_t steps);

/* Frees an index. Afterwards its cursors can only be closed. */
void calzone_close(calzone_index* index);

/* ---- Information about an index ----
 *
 * These calls take constant time. The strings that they return are valid until the index is closed.
 * All calls here but calzone_file_size accept a NULL index. They then return 0 or an empty string,
 * and calzone_part returns NULL. */

/* Returns the length of the text, including the separator after each document. */
uint64_t calzone_length(const calzone_index* index);

/* Returns the memory that the index requires, in bytes. This excludes the page cache of an on-disk
 * index. */
uint64_t calzone_size(const calzone_index* index);

/* Sets *size to the size of the index's file, in bytes. This equals calzone_size, except for an
 * on-disk index and a dyn index. For a dyn index, this call takes nearly as long as saving. */
int calzone_file_size(const calzone_index* index, uint64_t* size);

/* Returns the number of pages that queries have read from the file of an on-disk index so far.
 * Returns 0 for any other index. */
uint64_t calzone_pages_read(const calzone_index* index);

/* Returns the name of the index's backend. For a sharded index, returns "mixed" if the shards have
 * different backends, and "none" if there are no shards. */
const char* calzone_backend(const calzone_index* index);

/* Returns the build options that determine the structure of the index, including defaults. The
 * string can be passed to calzone_build. For a sharded index, returns those of the first shard. */
const char* calzone_options(const calzone_index* index);

/* Lists the parts that an index consists of. Returns the name of part number `which`, counted from
 * 0, or NULL if there is no such part. Sets *size to the part's size in bytes, unless `size` is
 * NULL. The sizes add up to calzone_size. The parts differ between backends and releases. */
const char* calzone_part(const calzone_index* index, size_t which, uint64_t* size);

/* Returns the number of threads that a query on the index uses if its options do not set one. */
unsigned calzone_threads(const calzone_index* index);

/* ---- Shards ----
 *
 * A sharded index is a folder of indexes, each of which contains some of the documents. It returns
 * the same answers as one index of all the documents. A search runs in every shard, so its steps
 * are multiplied by the number of shards. Saving, the row calls, the suffix tree and
 * calzone_find_repeats do not work across shards, and return CALZONE_ERROR_UNSUPPORTED. Use
 * calzone_writer.h to build or change a sharded index. */

/* Returns the number of shards. A single-file index has one shard. Returns 0 if `index` is NULL. */
size_t calzone_shards(const calzone_index* index);

/* The description of a shard. */
typedef struct calzone_shard {
  size_t size; /* the caller sets this to sizeof(calzone_shard) */
  /* The shard as a separate index, with its own positions and document numbers. It still contains
   * its removed documents. The handle is valid until the whole index is closed. Do not close it. */
  const calzone_index* index;
  const char* path; /* the shard's file, or "" if the shard was not opened from a file */
  uint64_t from;    /* the shard covers text[from..to) of the whole index */
  uint64_t to;
  /* The number of documents that were removed from the whole index but are still in this shard. */
  uint64_t removed_documents;
} calzone_shard;

/* Stores the description of shard number `which`, counted from 0, in *shard. Set shard->size first.
 *
 * Errors: CALZONE_ERROR_ARGUMENT if there is no such shard, or if shard->size is too small. */
int calzone_shard_info(const calzone_index* index, size_t which, calzone_shard* shard);

/* Looks up a note of the index. A note is a byte string that is stored under a key. Sets *value and
 * *length to the note stored under `key`, or to NULL and 0 if there is none. The value is not
 * zero-terminated, and is valid until the index is closed.
 *
 * calzone_writer_index_note stores notes. calzone_write_inputs stores these:
 *
 *   root    The working directory of the build, from which the paths of the sources lead.
 *   recipe  The options of calzone_read_inputs by which the index reads new inputs.
 *   text    What the text is: "bytes", "utf8", "nucleotides" or "proteins". */
int calzone_index_note(const calzone_index* index, const char* key, const uint8_t** value,
                       size_t* length);

/* ---- Counting, locating and extracting ----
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

/* ---- Documents ----
 *
 * An index contains either a single text or a collection of documents. Documents are numbered from
 * 0 in the order in which they were added, and the text is their concatenation in that order. Each
 * document is followed by one separator byte, which may have any value and belongs to no document.
 * Searches never find or count a match that includes the separator after a document. */

/* Returns the number of documents, including removed ones. Returns 0 for an index of a single text,
 * and if `index` is NULL. */
uint64_t calzone_documents(const calzone_index* index);

/* The description of a document. */
typedef struct calzone_document {
  /* The name, which is not zero-terminated. It is valid until the document is removed or the index
   * is closed. */
  const char* name;
  size_t name_length; /* in bytes */
  uint64_t from;      /* the document is text[from..to), which excludes its separator */
  uint64_t to;
  int has_zero_byte; /* 1 if the document contains a zero byte, else 0 */
  int is_removed;    /* 1 if the document was removed; it then has no name and no bytes */
} calzone_document;

/* Stores the description of document number `which` in *document. The time is at most logarithmic
 * in the number of documents.
 *
 * Errors: CALZONE_ERROR_ARGUMENT if there is no such document. CALZONE_ERROR_UNSUPPORTED for an
 * index of a single text. */
int calzone_document_info(const calzone_index* index, uint64_t which, calzone_document* document);

/* Looks up a note of document number `which`. Sets *value and *length to the note stored under
 * `key`, or to NULL and 0 if there is none. The value is not zero-terminated, and is valid as long
 * as the document's name. The time is at most logarithmic in the number of documents.
 *
 * calzone_writer_note stores notes. The readers of calzone_input.h store these:
 *
 *   file       The path of the file that a FASTA or JSON Lines record came from.
 *   fields     The fields of a JSON Lines record other than its text, as a JSON object.
 *   lowercase  The soft-masking of a FASTA record: the lengths of its alternating upper-case and
 *              lower-case runs, starting with upper case, as base-128 varints.
 *   uracil     Runs in the same form. In the second run, the fourth and so on, each T was a U.
 *   width      The length of a FASTA record's lines in decimal, unless it is 60. 0 means one line.
 *
 * Errors: the errors of calzone_document_info. */
int calzone_document_note(const calzone_index* index, uint64_t which, const char* key,
                          const uint8_t** value, size_t* length);

/* Finds the document that contains the text position `position`. Sets *which to the document's
 * number, and *offset to the position's offset in the document. For the position of a separator,
 * the result is the preceding document, and *offset is that document's length.
 *
 * Errors: CALZONE_ERROR_ARGUMENT unless position < calzone_length(index).
 * CALZONE_ERROR_UNSUPPORTED for an index of a single text. */
int calzone_document_at(const calzone_index* index, uint64_t position, uint64_t* which,
                        uint64_t* offset);

/* Receives the document number `which`. For calzone_find_documents, `name` is the index in `names`
 * of the name that matched. For calzone_select_documents, `name` is 0. */
typedef int (*calzone_on_document)(void* context, size_t name, uint64_t which);

/* Looks up `number` documents by name. Name i is names[i][0..lengths[i]). Passes each matching
 * document to `receive`, in the order of the names. The options are:
 *
 *   names=whole    A name matches the documents whose name has exactly the same bytes. This is the
 *                  default.
 *   names=any      Each document also matches by the kind of its name. A FASTA header matches by
 *                  its first word. A path matches in any spelling, from the working directory or
 *                  else from the index's root. If nothing else matches, a name may be a folder, and
 *                  matches the plain files inside it. A record's id matches only byte for byte. As
 *                  a last resort, and never with "to_remove", a document without a source matches
 *                  in another spelling or by its first word.
 *   names=paths    Like "any", but no header matches by its first word. The name of a document
 *                  without a source file counts as a path.
 *   names=records  Like "any", but no name is a path. The name of a document without a source file
 *                  counts as a header.
 *   source=PATH    Only documents of this source match, as in calzone_list_sources. The option may
 *                  be repeated. If `number` is 0, every document of these sources is passed.
 *   one            It is an error if several documents have the name, or if it names a folder.
 *                  Without this option, a name that several documents have causes a warning.
 *   to_remove      The documents are about to be removed. It is an error if a name is in several
 *                  sources and "source" is not set. It is also an error if several documents have
 *                  it and the index does not record their sources, unless "literal" is set.
 *   literal        No name is a folder, and no name has escapes.
 *
 * Except with "names=whole", control characters in a name may be escaped as the calzone command
 * prints them. An empty name matches no document. A name takes a few lookups in each shard. Names
 * without a source file are all read, once per call, if they count as paths or headers.
 *
 * Errors: CALZONE_ERROR_ARGUMENT if a name matches no document, or violates "one" or "to_remove",
 * or if a PATH is not a source. The error is returned before the first callback. */
int calzone_find_documents(const calzone_index* index, const char* const* names,
                           const size_t* lengths, size_t number, const char* options,
                           calzone_on_document receive, void* context);

/* Passes the documents that satisfy the options to `receive`, in ascending order. Removed documents
 * are left out. These options select documents, and may be repeated:
 *
 *   path=PATH         Select this file, or the files inside this folder. A relative PATH is tried
 *                     from the working directory, and then from the index's root.
 *   source=PATH       Select the documents of this source, as in calzone_list_sources.
 *   include=GLOB      Select files whose names match, as in GNU grep.
 *   exclude=GLOB      Leave out files whose names match, as in GNU grep.
 *   exclude_dir=GLOB  Leave out folders whose names match, as in GNU grep.
 *   with=PATTERN      A document must contain every "with" pattern.
 *   any=PATTERN       A document must contain at least one "any" pattern.
 *   without=PATTERN   A document must contain no "without" pattern.
 *
 * The path of a FASTA or JSON Lines record is the path of its file. The other options are:
 *
 *   documents=LIST      Select only the documents with these numbers, separated by spaces.
 *   regex, ignore_case  Apply to the patterns, as in calzone_locate_many.
 *   words, bytes        As in calzone_locate_regex. They require "regex" or "ignore_case".
 *   keep_going          A PATH that matches no document causes only a warning.
 *   threads=N           The number of threads.
 *
 * Errors: CALZONE_ERROR_ARGUMENT if a PATH matches no document. CALZONE_ERROR_UNSUPPORTED for an
 * index of a single text. */
int calzone_select_documents(const calzone_index* index, const char* options,
                             calzone_on_document receive, void* context);

/* Sets *number to the number of the line that contains the text position `position`. Lines count
 * from 1 in each document.
 *
 * An index with documents stores line numbers at intervals, and extracts the text only from the
 * nearest stored number. An index of a single text stores none and is read from its start, so the
 * time is proportional to `position`.
 *
 * Errors: CALZONE_ERROR_ARGUMENT unless position < calzone_length(index). */
int calzone_line_at(const calzone_index* index, uint64_t position, uint64_t* number);

/* Finds the documents that contain pattern[0..length) most often. Writes up to `capacity` document
 * numbers to `documents`, and the number of occurrences in each to `counts`. Both arrays must have
 * space for `capacity` entries. Sets *written to the number of entries written.
 *
 * The entries are sorted by descending count, and then by document number. The call locates every
 * occurrence, whatever the capacity.
 *
 * Errors: CALZONE_ERROR_UNSUPPORTED for an index of a single text. */
int calzone_count_documents(const calzone_index* index, const uint8_t* pattern, size_t length,
                            uint64_t* documents, uint64_t* counts, size_t capacity,
                            size_t* written);

/* ---- Changing the documents of a dyn index ----
 *
 * These calls change a single-file index of the dyn backend in memory. For any other index they
 * return CALZONE_ERROR_UNSUPPORTED.
 *
 * No other call may use the index during a change, on any thread. A callback of a query on the
 * index must not change it. After a change, the index's cursors can only be closed. A change that
 * fails, even for lack of memory, leaves the index's answers as they were.
 *
 * A change takes O(m log n) amortised time, for a document of m bytes and a text of n bytes. An
 * occasional change also visits the whole index. */

/* Appends a document with the name name[0..name_length) and the contents bytes[0..length) to the
 * text. Sets *which to the new document's number, unless `which` is NULL.
 *
 * If the index contains a single text, that text first becomes document 0, with an empty name. An
 * empty single text is dropped instead. */
int calzone_add_document(calzone_index* index, const char* name, size_t name_length,
                         const uint8_t* bytes, size_t length, uint64_t* which);

/* Like calzone_add_document, and stores the zero-terminated JSON object `fields` as the document's
 * note "fields", unless it is NULL. */
int calzone_add_record(calzone_index* index, const char* name, size_t name_length,
                       const uint8_t* bytes, size_t length, const char* fields, uint64_t* which);

/* Removes document number `which`. The later documents move to lower text positions, and keep their
 * numbers. The number of a removed document is never reused.
 *
 * Errors: CALZONE_ERROR_ARGUMENT if there is no such document, or if it was already removed. */
int calzone_remove_document(calzone_index* index, uint64_t which);

/* ---- Approximate matches and regular expressions ----
 *
 * These calls work on every backend, and accept the option "threads=N". A search locates its
 * candidate positions and stores them in memory before the first callback. If scanning is cheaper,
 * the search extracts the whole text piece by piece instead. calzone_grep stores whole lines in
 * memory. */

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
 *   edits=K       Allow up to K substitutions, insertions and deletions. K is at most 3.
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

/* ---- Cursors ----
 *
 * A cursor represents a string that occurs in the text, and can extend that string one byte at a
 * time. Cursors require a backend with a BWT. Extending to the right also requires the build option
 * "bidirectional". Only one thread at a time may use a cursor. */

typedef struct calzone_cursor calzone_cursor;

/* The end of the cursor's string that a call works on. Pass one of these values as `side`. Any
 * other value causes CALZONE_ERROR_ARGUMENT. */
enum calzone_side { CALZONE_LEFT = 0, CALZONE_RIGHT = 1 };

/* Creates a cursor for the empty string, and sets *cursor to it. Free the cursor with
 * calzone_cursor_close. The index must stay open while the cursor is used.
 *
 * Errors: CALZONE_ERROR_UNSUPPORTED if the index has no BWT, or if it was opened with "shard=K" and
 * that shard contains removed documents. */
int calzone_cursor_open(const calzone_index* index, calzone_cursor** cursor);

/* Creates an independent cursor for the same string as `cursor`, and sets *copy to it. Free the
 * copy with calzone_cursor_close. The time is proportional to the length of the string. */
int calzone_cursor_copy(const calzone_cursor* cursor, calzone_cursor** copy);

/* Frees a cursor. */
void calzone_cursor_close(calzone_cursor* cursor);

/* Extends the cursor's string with as much of bytes[0..length) as possible, so that the string
 * still occurs in the text. CALZONE_LEFT prepends the longest such suffix of `bytes`, and
 * CALZONE_RIGHT appends the longest such prefix. Sets *taken to the number of bytes added, which
 * may be 0. After an error, some bytes may have been added.
 *
 * Each byte takes one step, or up to two steps in a bidirectional index.
 *
 * Errors: CALZONE_ERROR_UNSUPPORTED for CALZONE_RIGHT if the index is not bidirectional. */
int calzone_cursor_extend(calzone_cursor* cursor, int side, const uint8_t* bytes, size_t length,
                          size_t* taken);

/* Returns the number of occurrences of the cursor's string, or 0 if `cursor` is NULL. The empty
 * string occurs once at each byte of the text, other than the separators. */
uint64_t calzone_cursor_count(const calzone_cursor* cursor);

/* Counts all one-byte extensions of the cursor's string, without changing the cursor. For each byte
 * value b, sets counts[b] to the number of occurrences of the string with b added on `side`. Takes
 * up to one step per byte value.
 *
 * Errors: CALZONE_ERROR_UNSUPPORTED for CALZONE_RIGHT if the index is not bidirectional. */
int calzone_cursor_extensions(const calzone_cursor* cursor, int side, uint64_t counts[256]);

/* Passes the positions of the cursor's string to `receive`, as calzone_locate_each does.
 *
 * Errors: CALZONE_ERROR_ARGUMENT if the string is empty. */
int calzone_cursor_locate(const calzone_cursor* cursor, calzone_on_positions receive,
                          void* context);

/* ---- Rows: the BWT and the suffix array ----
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

/* ---- The suffix tree ----
 *
 * A node is represented by the calzone_node of its string (its path label). A leaf has one row, and
 * its string is the whole suffix. If the requested node does not exist, a call returns CALZONE_OK
 * and sets the result to {0, 0}. If a range of rows is valid but is not a node, the result is
 * unspecified.
 *
 * In an index with documents, a string in the tree ends at the end of its document. If the
 * documents contain every byte value other than the newline, the separator is their rarest byte,
 * and strings also end at that byte inside a document.
 *
 * A call that needs a text position walks to a suffix array sample, as locating does. The other
 * calls take a few steps. These errors apply to all calls:
 *
 *   CALZONE_ERROR_ARGUMENT     A node is empty, or a range of rows is out of range.
 *   CALZONE_ERROR_UNSUPPORTED  The index is not one shard that was built with the option "lcp". */

/* Reads the LCP array. For each row in [from, to), writes to `lengths` the length of the longest
 * common prefix of that row's suffix and the previous row's suffix. The value of row 0 is 0.
 * `lengths` must have space for to - from entries. */
int calzone_lcp(const calzone_index* index, uint64_t from, uint64_t to, uint64_t* lengths);

/* Sets *root to the root, which covers all rows. */
int calzone_node_root(const calzone_index* index, calzone_node* root);

/* Sets *parent to the parent of `node`. The root has no parent. */
int calzone_node_parent(const calzone_index* index, calzone_node node, calzone_node* parent);

/* Sets *child to the first child of `node`, in row order. A leaf has no child. */
int calzone_node_first_child(const calzone_index* index, calzone_node node, calzone_node* child);

/* Sets *sibling to the next sibling of `node`, in row order. A last child has no next sibling. */
int calzone_node_next_sibling(const calzone_index* index, calzone_node node, calzone_node* sibling);

/* Sets *child to the child of `node` whose edge label starts with `byte`, if there is one. The call
 * needs a few text positions. */
int calzone_node_child(const calzone_index* index, calzone_node node, uint8_t byte,
                       calzone_node* child);

/* Sets *depth to the string depth of `node`, which is the length of its string. For a leaf, the
 * call needs one text position. */
int calzone_node_depth(const calzone_index* index, calzone_node node, uint64_t* depth);

/* Follows the suffix link of `node`. Sets *link to the node for the same string without its first
 * byte. A node whose string is empty has no suffix link. */
int calzone_node_suffix_link(const calzone_index* index, calzone_node node, calzone_node* link);

/* Sets *ancestor to the lowest common ancestor of the nodes `one` and `other`. */
int calzone_node_common_ancestor(const calzone_index* index, calzone_node one, calzone_node other,
                                 calzone_node* ancestor);

/* A maximal repeat. A later release may add members at the end. */
typedef struct calzone_repeat {
  calzone_node node; /* one row per occurrence; calzone_suffix_array returns their positions */
  uint64_t length;   /* the length of the repeated string */
} calzone_repeat;

/* Receives one repeat. */
typedef int (*calzone_on_repeat)(void* context, const calzone_repeat* repeat);

/* Finds the maximal repeats of at least `min_length` bytes, and passes them to `receive`. A maximal
 * repeat is a string that occurs more than once, and occurs less often if any byte is added on
 * either side. The repeats are sorted by descending length, and then by first row.
 *
 * The call reads every row before the first callback, and stores 24 bytes per repeat. To save
 * memory, it first finds only the longest 131,072 repeats. Each parallel task then stores at most
 * twice that many. If `receive` accepts all of them, the call searches again with a higher limit.
 *
 * Errors: CALZONE_ERROR_ARGUMENT if `min_length` is 0. */
int calzone_find_repeats(const calzone_index* index, uint64_t min_length, calzone_on_repeat receive,
                         void* context);

#ifdef __cplusplus
}
#endif

#endif
