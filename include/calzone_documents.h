/* Documents.
 *
 * An index contains either a single text or a collection of documents. Documents are numbered from
 * 0 in the order in which they were added, and the text is their concatenation in that order. Each
 * document is followed by one separator byte, which may have any value and belongs to no document.
 * Searches never find or count a match that includes the separator after a document. */
#ifndef CALZONE_DOCUMENTS_H
#define CALZONE_DOCUMENTS_H

#include "calzone_core.h"

#ifdef __cplusplus
extern "C" {
#endif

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

#ifdef __cplusplus
}
#endif

#endif
