/* Opening, saving, checking and describing an index. */
#ifndef CALZONE_INDEX_H
#define CALZONE_INDEX_H

#include "calzone_core.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Opens the index at `path`, and sets *index to it. Free the index with calzone_close. `path` is an
 * index file or the folder of a sharded index. It is used as given, and its extension is ignored.
 *
 * By default, the index is loaded into memory and every checksum is verified. This makes queries
 * fastest. An index that does not fit in the available memory is opened as with "load_if_busy".
 * However it is opened, each byte is verified before it is used. The options are:
 *
 *   load_if_busy  Read only the header now, and other blocks when queries need them. Load the index
 *                 once that saves time, as far as half of the available memory allows.
 *   map           Map the index, so that processes share its memory. With "load_if_busy", the
 *                 library may still load it, or read it on demand if it does not fit in memory.
 *   memory=SIZE   Use at most SIZE for loaded files and the cache. A larger index is opened as with
 *                 "load_if_busy".
 *   cache=SIZE    The size of the cache for blocks that are read on demand, and for the pages of an
 *                 on-disk index. The default is 32M.
 *   threads=N     The number of threads for opening, and the default for queries on this index. The
 *                 default is 1, and 0 means all processors. Shards that must be read from the disk
 *                 may use up to 32 threads, so that their reads overlap.
 *   shard=K       Open only shard K of a sharded index, counted from 0. Its documents keep their
 *                 numbers, and all other documents appear as removed. If the shard itself contains
 *                 removed documents, counting has to locate every occurrence.
 *   root=FOLDER   The new location of the index's root, if its files have moved without it.
 *   direct        Read the pages of an on-disk index with direct I/O, on up to 16 threads. This
 *                 bypasses the operating system's cache.
 *
 * A dyn index and a file of release 1.0 or 1.1 are always read whole here. See calzone_upgrade. An
 * on-disk index (the gn backend) always reads its pages when queries need them.
 *
 * A file may be replaced while it is open, as calzone_save does. If it is truncated or overwritten,
 * queries return the old answers or fail. The exception is a mapped file: truncating it raises
 * SIGBUS, and overwriting it can cause wrong answers.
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

/* Checks that no file which the index still reads has been truncated or overwritten since it was
 * opened. `steps` is the number of search steps that the caller is about to take, or 0. The library
 * then verifies or loads the index now, if that will save time. With UINT64_MAX, every checksum of
 * those files is verified instead.
 *
 * Errors: CALZONE_ERROR_DAMAGED if a file has changed, or if a checksum does not match. */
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

/* Returns the memory that the index requires when it is loaded, in bytes. This excludes the page
 * cache of an on-disk index. */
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
  uint64_t format_version; /* of the shard's file; see calzone_upgrade */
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

#ifdef __cplusplus
}
#endif

#endif
