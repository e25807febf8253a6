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
 *                        warning. By default, whole names are compared, and with "names=none" none
 * are shard_size=SIZE      `path` is a folder of shards, each of at most that much text or else of
 *                        one document. As many are built at once as the options threads and memory
 *                        allow. A build that is run again keeps the shards that it had finished.
 *                        The default is 0, for one file, but 64M for preset=code and 256M for
 *                        preset=corpus */
int calzone_writer_create(const char* path, const char* options, calzone_on_progress progress,
                          void* context, calzone_writer** writer);

/* Begins a change to the sharded index or the dyn index at `path`. It waits for any other writer,
 * and the others wait until this one is closed. Adding a name that the index has already is an
 * error. The options are `names`, and:
 *
 *   replace  a new document replaces those of the same name
 *   compact  the commit also merges neighbouring shards that fit in one, and drops every removed
 *            document. Without it, a commit does a little of that now and then
 *
 * A sharded index also takes threads, memory and tmpdir for the shards that are built, and
 * shard_size to change its own. */
int calzone_writer_open(const char* path, const char* options, calzone_on_progress progress,
                        void* context, calzone_writer** writer);

/* Returns the index that is being changed, for finding the numbers of documents, or NULL for a new
 * index. It may or may not show the writer's changes. It belongs to the writer, and lasts until an
 * error or a commit. */
const calzone_index* calzone_writer_index(const calzone_writer* writer);

/* Whether it writes a folder of shards. */
int calzone_writer_is_sharded(const calzone_writer* writer);

/* Gives a sharded index a note under `key`, which calzone_index_note returns. It replaces any older
 * one. */
int calzone_writer_index_note(calzone_writer* writer, const char* key, const uint8_t* value,
                              size_t length);

/* Begins a document, which gets the bytes that are appended from now on. A new index with no
 * documents is a single text. */
int calzone_writer_begin_document(calzone_writer* writer, const char* name, size_t name_length);

int calzone_writer_append(calzone_writer* writer, const uint8_t* bytes, size_t length);

/* Gives the current document a note under `key`, which calzone_document_note returns. A note is not
 * searched. It stays with its document through changes, joining and compaction. */
int calzone_writer_note(calzone_writer* writer, const char* key, const uint8_t* value,
                        size_t length);

/* Appends the bytes of a file. A file that is the whole of a single text is not copied, and must
 * not change before the commit. */
int calzone_writer_append_file(calzone_writer* writer, const char* path);

/* Removes the document with that number. The other documents keep their numbers. */
int calzone_writer_remove(calzone_writer* writer, uint64_t which);

/* Finishes the index, and puts it in place. */
int calzone_writer_commit(calzone_writer* writer);

/* Frees a writer. Without a commit, the index at the path stays as it was. */
void calzone_writer_close(calzone_writer* writer);

/* Makes the sharded index at `path` from copies of `number` indexes, which are files or folders,
 * and rebuilds nothing. Their documents are numbered through them in order. Among several inputs, a
 * single text becomes a document whose name is the input's path. `options` and `progress` may be
 * NULL.
 *
 * Later changes build shards with the options of the first input that has samples. Their size is
 * "shard_size=SIZE", or by default that of the largest shard, and at least 64M. With "link", a
 * shard is a hard link to its input where the file system allows that. */
int calzone_join(const char* const* inputs, size_t number, const char* path, const char* options,
                 calzone_on_progress progress, void* context);

#ifdef __cplusplus
}
#endif

#endif
