/* Writing the index at a path: building it, or changing its documents.
 *
 * The index at the path is replaced only by calzone_writer_commit, and all at once. After a
 * failure, a full disk or a kill, it is the old index or the new one, whole. Writers of one index
 * wait for each other, in any process, so no change is lost. Queries never wait.
 *
 * One thread at a time may use a writer. After an error or a commit, it can only be closed. The
 * rules of calzone.h hold here too. */
#ifndef CALZONE_WRITER_H
#define CALZONE_WRITER_H

#include "calzone.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct calzone_writer calzone_writer;

/* Begins a new index at `path`, and fails now if it could not be written there. `options` and
 * `progress` may be NULL; the writer keeps `progress` and `context`. The options are those of
 * calzone_build, and:
 *
 *   names=paths|records  the documents' names are paths, or FASTA headers. A repeated name gets a
 *                        warning. By default, whole names are compared */
int calzone_writer_create(const char* path, const char* options, calzone_on_progress progress,
                          void* context, calzone_writer** writer);

/* Begins a change to the dyn index at `path`. It waits for any other writer, and the others wait
 * until this one is closed. Adding a name that the index has already is an error. The options are
 * `names`, and:
 *
 *   replace  a new document replaces those of the same name */
int calzone_writer_open(const char* path, const char* options, calzone_on_progress progress,
                        void* context, calzone_writer** writer);

/* Returns the index that is being changed, for finding the numbers of documents, or NULL for a new
 * index. It may or may not show the writer's changes. It belongs to the writer, and lasts until an
 * error or a commit. */
const calzone_index* calzone_writer_index(const calzone_writer* writer);

/* Begins a document, which gets the bytes that are appended from now on. A new index with no
 * documents is a single text. */
int calzone_writer_begin_document(calzone_writer* writer, const char* name, size_t name_length);

int calzone_writer_append(calzone_writer* writer, const uint8_t* bytes, size_t length);

/* Appends the bytes of a file. A file that is the whole of a single text is not copied, and must
 * not change before the commit. */
int calzone_writer_append_file(calzone_writer* writer, const char* path);

/* Removes the document with that number. The other documents keep their numbers. */
int calzone_writer_remove(calzone_writer* writer, uint64_t which);

/* Finishes the index, and puts it in place. */
int calzone_writer_commit(calzone_writer* writer);

/* Frees a writer. Without a commit, the index at the path stays as it was. */
void calzone_writer_close(calzone_writer* writer);

#ifdef __cplusplus
}
#endif

#endif
