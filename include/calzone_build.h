/* Building an index in memory. calzone_writer.h builds one on disk, and can shard it. */
#ifndef CALZONE_BUILD_H
#define CALZONE_BUILD_H

#include "calzone_core.h"

#ifdef __cplusplus
extern "C" {
#endif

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

#ifdef __cplusplus
}
#endif

#endif
