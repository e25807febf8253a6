/* A writer builds the index at a path, or changes the documents of that index. The conventions of
 * calzone_core.h apply.
 *
 * Only calzone_writer_commit replaces the index at the path, and it does so atomically. After a
 * failure, a full disk or a killed process, the path contains either the complete old index or the
 * complete new one. Writers of the same index wait for each other, even across processes, so no
 * change is lost. The poll callback can cancel that wait. Queries never wait for a writer. A forked
 * child does not hold the lock of its parent's writer, and can only close that writer.
 *
 * Only one thread at a time may use a writer. After an error or a commit, a writer can only be
 * closed, and further calls that write return CALZONE_ERROR_ARGUMENT. A sharded writer builds
 * shards while it receives documents, so any call that adds data can return the errors of
 * calzone_build. */
#ifndef CALZONE_WRITER_H
#define CALZONE_WRITER_H

#include "calzone_sources.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct calzone_writer calzone_writer;

/* Creates a writer for a new index at `path`, and sets *writer to it. Free the writer with
 * calzone_writer_close. The writer stores `progress` and `context`, and uses them in later calls.
 * The call accepts the options of calzone_build, and these:
 *
 *   shard_size=SIZE  Write a sharded index into the folder `path`. Each shard contains at most SIZE
 *                    bytes of text, or one larger document. As many shards are built in parallel as
 *                    the options "threads" and "memory" allow. If an interrupted build is run
 *                    again, it reuses its finished shards. SIZE 0 writes a single file. The default
 *                    is 0, but 64M with preset=code and 256M with preset=corpus.
 *   names=KIND       What the names are of the documents that are begun outside any source. A
 *                    repeated name causes a warning. KIND is:
 *                      whole    Ids, which are compared byte for byte. This is the default.
 *                      paths    Paths. Each document is the source at that path.
 *                      records  FASTA headers. Their first words are compared.
 *                      none     Ids that may repeat.
 *   text_kind=KIND   What the documents contain: bytes, utf8, nucleotides or proteins. By default,
 *                    FASTA records and preset=genome give sequences, and preset=corpus gives utf8.
 *   force            Replace a file at `path` even if it is neither empty nor an index.
 *
 * Errors: CALZONE_ERROR_IO if an index cannot be written at `path`. This call checks that, before
 * any work is done. CALZONE_ERROR_BACKEND if the library does not include the requested backend. */
int calzone_writer_create(const char* path, const char* options, calzone_on_progress progress,
                          void* context, calzone_writer** writer);

/* Creates a writer that changes the sharded index or the dyn index at `path`, and sets *writer to
 * it. Free the writer with calzone_writer_close. The call waits until no other writer has the index
 * open. Other writers then wait until this one has committed, failed or been closed. The writer
 * stores `progress` and `context`, and uses them in later calls. The options are:
 *
 *   names=KIND  What the names are, as in calzone_writer_create.
 *   replace     A new source replaces all documents of the same file, and no others. A document
 *               without a source replaces the documents with its name, unless they are in several
 *               sources. Without this option, it is an error to add such a file or name.
 *               The records of a stream replace only with this option, by name, and never those
 *               of a file.
 *   root=FOLDER As in calzone_open. The index stores the new root.
 *   compact     The commit also merges neighbouring shards that fit into one shard, and discards
 *               the data of every removed document. Without this option, a commit occasionally does
 *               a small part of that work.
 *
 * For a sharded index, the build options threads, memory, tmpdir and sorter apply to the new
 * shards, and "shard_size=SIZE" changes the index's shard size.
 *
 * Errors: the errors of calzone_open. CALZONE_ERROR_IO if the index cannot be written.
 * CALZONE_ERROR_UNSUPPORTED for a single-file index whose backend is not dyn. */
int calzone_writer_open(const char* path, const char* options, calzone_on_progress progress,
                        void* context, calzone_writer** writer);

/* Returns the index that the writer is changing, so that the caller can look up document numbers.
 * That index may or may not reflect the writer's uncommitted changes. It belongs to the writer, so
 * do not close it. It is valid until the writer commits, fails or is closed.
 *
 * Returns NULL if the writer is building a new index, has committed or failed, or is NULL. */
const calzone_index* calzone_writer_index(const calzone_writer* writer);

/* Returns 1 if the writer writes a sharded index. Returns 0 if it writes a single file, has
 * committed or failed, or is NULL. */
int calzone_writer_is_sharded(const calzone_writer* writer);

/* Returns the size of the writer's shards, or 0 where calzone_writer_is_sharded returns 0. */
uint64_t calzone_writer_shard_size(const calzone_writer* writer);

/* Stores a copy of value[0..length) as the index's note under `key`. It replaces any earlier note
 * with that key. calzone_index_note reads the note. The keys "home" and "input_sets" belong to the
 * library. */
int calzone_writer_index_note(calzone_writer* writer, const char* key, const uint8_t* value,
                              size_t length);

/* Starts a source. The documents that are begun until calzone_writer_end_source belong to it. Set
 * source->size first. A `root` or `format` of NULL means the working directory, or no format.
 *
 * Errors: CALZONE_ERROR_ARGUMENT if the path is empty, if the root is relative, if `names` is
 * CALZONE_NAMES_UNKNOWN, or if the index that is being changed has the file and "replace" is not
 * set. */
int calzone_writer_begin_source(calzone_writer* writer, const calzone_source* source);

/* Ends the current source, and stores a copy of stamp[0..length) with it. Only calzone_write_inputs
 * makes stamps, so other callers pass a length of 0.
 *
 * Errors: CALZONE_ERROR_ARGUMENT if no source was started. */
int calzone_writer_end_source(calzone_writer* writer, const uint8_t* stamp, size_t length);

/* Starts a new document with the name name[0..name_length). The bytes appended after this call
 * belong to that document. If this function is never called, a new index contains a single text.
 *
 * Errors: CALZONE_ERROR_ARGUMENT if bytes were appended before the first document, or if the index
 * that is being changed already has the name and "replace" is not set. */
int calzone_writer_begin_document(calzone_writer* writer, const char* name, size_t name_length);

/* Appends a copy of bytes[0..length) to the current document, or to the single text of a new index.
 *
 * Errors: CALZONE_ERROR_ARGUMENT if the writer changes an index and no document was started. */
int calzone_writer_append(calzone_writer* writer, const uint8_t* bytes, size_t length);

/* Stores a copy of value[0..length) as the current document's note under `key`.
 * calzone_document_note reads the note. Notes are not searched. A note stays with its document when
 * the index is changed, joined or compacted.
 *
 * Errors: CALZONE_ERROR_ARGUMENT if no document was started. */
int calzone_writer_note(calzone_writer* writer, const char* key, const uint8_t* value,
                        size_t length);

/* Like calzone_writer_append, but appends the contents of the file at `path`. If that file is the
 * whole text of a new single-file index, it is not copied. The commit then reads the file, so the
 * file must not change before the commit.
 *
 * Errors: the errors of calzone_writer_append. CALZONE_ERROR_IO if the file cannot be read. For a
 * file that is not copied, the commit returns that error. */
int calzone_writer_append_file(calzone_writer* writer, const char* path);

/* Removes document number `which`. The other documents keep their numbers. calzone_update does not
 * add the document again while its file is unchanged.
 *
 * Errors: CALZONE_ERROR_ARGUMENT if there is no such document, if it was already removed, or if the
 * writer is building a new index. */
int calzone_writer_remove(calzone_writer* writer, uint64_t which);

/* Removes any documents of the source at `place`, and all that the index knows of that file. If the
 * file appears among the index's inputs, calzone_update takes it as new.
 *
 * Errors: CALZONE_ERROR_ARGUMENT if the writer is building a new index. */
int calzone_writer_forget_source(calzone_writer* writer, const char* place);

/* Finishes the index, and atomically replaces the index at the writer's path. The writer must still
 * be closed afterwards.
 *
 * Errors: the errors of calzone_build. CALZONE_ERROR_IO if the index cannot be written.
 * CALZONE_ERROR_LIMIT if it would have more than 32,768 shards. CALZONE_ERROR_UNSUPPORTED if only
 * some of the documents of a shard were removed, and that shard cannot extract (samplerate=0). */
int calzone_writer_commit(calzone_writer* writer);

/* Frees a writer. If the writer has not committed, the index at its path stays unchanged. */
void calzone_writer_close(calzone_writer* writer);

/* Joins `number` indexes into one sharded index in the folder `path`. inputs[i] is the path of an
 * index file or of a sharded index. The call copies their shards, and rebuilds nothing. The
 * documents are numbered consecutively, in the order of the inputs. If there are several inputs, an
 * input that is a single text becomes a document whose name is the input's path. The options are:
 *
 *   link             Make hard links to the input files instead of copies, where the file system
 *                    allows it.
 *   shard_size=SIZE  The size of the shards that later changes build. The default is the size of
 *                    the largest shard, and at least 64M.
 *
 * Every shard is verified, and the copies are no more readable than the inputs. The result keeps
 * the sources of all inputs, and the recipe of the first input that has one. Later changes build
 * shards with the options of the first input that has suffix array samples.
 *
 * Errors: the errors of calzone_open, for an input. CALZONE_ERROR_ARGUMENT if `number` is 0.
 * CALZONE_ERROR_IO if the index cannot be written. CALZONE_ERROR_LIMIT if it would have more than
 * 32,768 shards. */
int calzone_join(const char* const* inputs, size_t number, const char* path, const char* options,
                 calzone_on_progress progress, void* context);

/* Rewrites the index or saved sequence at `path` in the current format version, which can be opened
 * without reading all of it. `path` is a file or the folder of a sharded index. Nothing is sorted
 * again, and the answers stay the same. Sets *files to the number of files that were rewritten,
 * unless `files` is NULL. Files that are already current are left alone.
 *
 * Each old file is verified, and is replaced atomically. After a failure, the index is still
 * whole, and another call continues with the remaining shards. The call needs free disk space for
 * the largest file, plus up to 1G for a folder. Earlier releases cannot open the result.
 *
 * Errors: the errors of calzone_open. CALZONE_ERROR_IO if the index cannot be written.
 * CALZONE_ERROR_ARGUMENT if `path` is one shard of a folder. */
int calzone_upgrade(const char* path, calzone_on_progress progress, void* context, uint64_t* files);

#ifdef __cplusplus
}
#endif

#endif
