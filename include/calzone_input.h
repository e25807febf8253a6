/* Calzone's readers of users' files: folders, compressed files, FASTA, JSON Lines and pattern
 * files.
 *
 * They are a library of their own, calzone-input, so that a program that only searches an index
 * links no decompressor. It shares calzone.h's error numbers and its rules for callbacks.
 *
 * Messages spell an option as the calzone command does: --keep-going is the option keep_going. */
#ifndef CALZONE_INPUT_H
#define CALZONE_INPUT_H

#include "calzone_writer.h"

#ifdef __cplusplus
extern "C" {
#endif

/* As calzone_error_message and calzone_set_warning_callback, for the calls of this header. */
const char* calzone_input_error_message(void);
void calzone_input_set_warning_callback(calzone_on_warning receive, void* context);

/* ---- Texts and documents ---- */

/* Receives what is read. A function that returns anything but CALZONE_GO_ON ends the reading with
 * CALZONE_ERROR_CANCELLED. */
typedef struct calzone_receiver {
  size_t size; /* sizeof(calzone_receiver) */
  void* context;
  /* Called before the bytes of each document, and never for a single text. */
  int (*begin_document)(void* context, const char* name, size_t name_length);
  int (*append)(void* context, const uint8_t* bytes, size_t length);
  /* May be NULL. Called in place of `append` for a single text that is exactly a regular file. */
  int (*take_file)(void* context, const char* path);
  /* May be NULL. Gives the current document a note, as calzone_writer_note does. */
  int (*note)(void* context, const char* key, const uint8_t* value, size_t length);
} calzone_receiver;

/* Reads `number` files or folders; "-" is standard input. One file is a single text, and anything
 * else is documents. `options` may be NULL:
 *
 *   documents    one file is a document too
 *   fasta        each FASTA record is a document, in upper case, with the notes file and lowercase
 *   jsonl        each line is a JSON object, and becomes a document with the notes file and fields
 *   text_field=NAME  the field with its text (default text). Dots lead into inner objects
 *   name_field=NAME  the field with its name. By default a record is named PATH:LINE
 *   preset=NAME  genome implies fasta. code implies skip_binary, and gitignore within a work tree.
 *                corpus implies unpack, and jsonl for files that are named so or look so
 *   unpack       unpack all gzip, xz, zstd and bzip2 content, whatever its name
 *   raw          unpack nothing, and do not warn about any content
 *   keep_going   leave out a bad line of JSON, or a file of a folder or list that cannot be read,
 *                with a warning
 *   output=PATH  the index that will be written: it is never read as an input
 *   root=FOLDER  the absolute path from which paths start, in place of the working folder
 *   memory=SIZE  refuse compressed content that needs more memory to unpack
 *
 * These choose the files. One warning says how many were left out, and why.
 *
 *   files_from=PATH    also read the paths in this file, one a line; with "null", each ends in a
 *                      zero byte
 *   include=GLOB, exclude=GLOB, exclude_dir=GLOB  as in GNU grep, and as often as wanted
 *   max_filesize=SIZE  leave out larger files
 *   skip_binary        leave out documents whose content has a zero byte
 *   gitignore          take of a folder only the files that `git ls-files --cached --others
 *                      --exclude-standard` lists. It runs git, and waits for that child process
 *
 * By default, a path is unpacked if its extension names its format, and so is a .gz file within a
 * folder. Other compressed content is read as it is, with one warning. */
int calzone_read_inputs(const char* const* paths, size_t number, const char* options,
                        const calzone_receiver* receiver);

typedef int (*calzone_on_file)(void* context, const char* path, uint64_t size, int is_named);

/* Hands `receive` the files of the inputs in order, without reading them, so that several machines
 * can share the work. It takes the same options. To read some of those files as the whole call
 * would, add the option "part=named" or "part=found", as `is_named` says. */
int calzone_list_inputs(const char* const* paths, size_t number, const char* options,
                        calzone_on_file receive, void* context);

/* Reads the inputs into a writer, with the same options. A new sharded index also remembers the
 * working folder, the paths and the options of the last such call, and a stamp of each file. */
int calzone_write_inputs(calzone_writer* writer, const char* const* paths, size_t number,
                         const char* options);

/* ---- Keeping an index in line with its files ---- */

/* A file that the index's rules no longer choose counts as deleted. */
enum calzone_change { CALZONE_FILE_NEW = 0, CALZONE_FILE_CHANGED = 1, CALZONE_FILE_DELETED = 2 };

/* `change` is a calzone_change, and `path` is spelled as the index spells it. */
typedef int (*calzone_on_change)(void* context, int change, const char* path);

/* Hands `receive` the files that differ from the sharded index at `path`, sorted by name. It reads
 * a file only if its size or its times have changed. `options` may be NULL, or "root=FOLDER" in
 * place of the working folder of the build. A folder that was an input and is gone is an error. */
int calzone_find_changes(const char* path, const char* options, calzone_on_change receive,
                         void* context);

/* Makes those changes in one commit, and then hands them to `receive`. Both callbacks may be NULL.
 * It takes threads, memory and tmpdir as calzone_writer_open does, and the index keeps a new root.
 */
int calzone_update(const char* path, const char* options, calzone_on_progress progress,
                   void* progress_context, calzone_on_change receive, void* context);

/* ---- Pattern files ---- */

/* Reads a file that has a pattern on each line, or that genpatterns wrote. It may be compressed.
 * One thread at a time may use a reader. */
typedef struct calzone_patterns calzone_patterns;

/* "-" is standard input. `options` may be NULL, or name another form of file:
 *
 *   hex      each line is a pattern in hexadecimal
 *   reads    the file is FASTA or FASTQ, and each record is a pattern
 *   queries  each line that is not blank is a pattern, whose name is its number among them. This
 *            implies jsonl for a path that ends in .jsonl or .ndjson, unless that is 0
 *   jsonl    the same for the text of each JSON object. It takes text_field and name_field
 *   whole    the file is one pattern, whose name is the path */
int calzone_patterns_open(const char* path, const char* options, calzone_patterns** reader);

/* Reads the next patterns, as the calls of calzone_batch.h take them, and sets *number to 0 after
 * the last. The arrays last until the next call but one, so that one thread can read ahead while
 * others search. On a pipe it returns the patterns that have arrived, and waits only if there are
 * none. A file with no patterns is an error. */
int calzone_patterns_read(calzone_patterns* reader, const uint8_t* const** patterns,
                          const size_t** lengths, size_t* number);

enum calzone_pattern_field { CALZONE_FIELD_NAME = 0, CALZONE_FIELD_QUALITIES = 1 };

/* Sets *strings and *lengths to a field of each pattern of the last read, or to NULL if the file
 * has no such field. The name of a read is the first word of its header. The arrays last as long as
 * the patterns. */
int calzone_patterns_field(calzone_patterns* reader, int field, const uint8_t* const** strings,
                           const size_t** lengths);

/* Returns the place of pattern `which`, such as "'list.txt', line 7", for a message. Patterns count
 * from 0 through all reads, and only those of the last two reads have a line. The string lasts
 * until the next call. */
const char* calzone_patterns_place(calzone_patterns* reader, uint64_t which);

void calzone_patterns_close(calzone_patterns* reader);

#ifdef __cplusplus
}
#endif

#endif
