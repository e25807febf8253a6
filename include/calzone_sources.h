/* The sources of an index. The conventions of calzone_core.h apply.
 *
 * A source is one input as it was read: a file, or a stream such as standard input. A plain file
 * gives one document, and a FASTA or JSON Lines file gives one per record. Names need be unique
 * only within a source. A file is the same source however its path is spelled. docs/sources.md
 * describes the model. */
#ifndef CALZONE_SOURCES_H
#define CALZONE_SOURCES_H

#include "calzone.h"

#ifdef __cplusplus
extern "C" {
#endif

/* What the names of a source's documents are. */
enum calzone_names {
  CALZONE_NAMES_UNKNOWN = 0, /* the index does not record it */
  CALZONE_NAMES_PATHS = 1,   /* the source is one document, and its name is the source's path */
  CALZONE_NAMES_IDS = 2,     /* strings that match only byte for byte */
  CALZONE_NAMES_HEADERS = 3  /* FASTA headers, which also match by their first word */
};

/* The description of a source. Its strings are zero-terminated. A later release may add members at
 * the end. */
typedef struct calzone_source {
  size_t size; /* the caller sets this to sizeof(calzone_source) */
  /* The path by which the option "source" selects it. It is "" for a document that was not read
   * from an input. */
  const char* path;
  const char* root;   /* the absolute folder from which `path` leads, or "" if that is unknown */
  const char* format; /* the options of calzone_read_inputs by which it was read, or "" */
  int names;          /* a calzone_names */
  int is_followed;    /* 1 if it was an input of the build, so that calzone_update follows it */
  uint64_t stream;    /* 0 for a file; otherwise a number that tells streams apart */

  /* calzone_writer_begin_source ignores the members from here on. */
  const char* place;      /* the absolute path of a file, or "" if that is unknown */
  const char* real_place; /* the same, with the symbolic links resolved when it was read */

  /* Only calzone_list_sources sets the members from here on. */
  const uint8_t* stamp; /* shows calzone_update whether the file has changed */
  size_t stamp_length;
  uint64_t documents;      /* the number of its documents that are not removed */
  uint64_t first_document; /* the lowest of their numbers, if there are any */
} calzone_source;

/* Stores the description of the source of document number `which` in *source. Set source->size
 * first. The strings are valid until the next call of this function on this thread. The time is at
 * most logarithmic in the number of documents.
 *
 * Errors: CALZONE_ERROR_ARGUMENT if there is no such document, if it was removed, or if
 * source->size is too small. */
int calzone_document_source(const calzone_index* index, uint64_t which, calzone_source* source);

/* Receives one source. */
typedef int (*calzone_on_source)(void* context, const calzone_source* source);

/* Passes each source that has documents to `receive`, in the order of their first documents. The
 * options are:
 *
 *   source=PATH  Pass only the source with this path. PATH is tried from the working directory. If
 *                no file is there, it is also tried from the index's root. The option may be
 *                repeated.
 *   keep_going   A PATH that is not a source is ignored.
 *   all          Also pass the files that an update knows but that have no documents, because they
 *                are empty or because the user removed them. Also pass each name of an unknown
 *                kind, as the path that it would be.
 *
 * Errors: CALZONE_ERROR_ARGUMENT if a PATH is not a source. */
int calzone_list_sources(const calzone_index* index, const char* options, calzone_on_source receive,
                         void* context);

#ifdef __cplusplus
}
#endif

#endif
