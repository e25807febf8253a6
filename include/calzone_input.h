/* Readers for input files: folders, archives, compressed files, FASTA, JSON and pattern files.
 *
 * These calls are in a separate library, calzone-input, so that a program that only searches an
 * index does not have to link the decompressors. The conventions, the error message and the
 * callbacks of calzone_core.h apply to them too. */
#ifndef CALZONE_INPUT_H
#define CALZONE_INPUT_H

#include "calzone_writer.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The same as calzone_error_message. */
const char* calzone_input_error_message(void);

/* The same as calzone_set_warning_callback. */
void calzone_input_set_warning_callback(calzone_on_warning receive, void* context);

/* ---- Reading texts and documents ---- */

/* The callbacks that receive the data from calzone_read_inputs. If a callback returns anything but
 * CALZONE_GO_ON, reading ends with CALZONE_ERROR_CANCELLED. */
typedef struct calzone_receiver {
  size_t size;   /* the caller sets this to sizeof(calzone_receiver) */
  void* context; /* passed to each callback */
  /* Starts a document with the name name[0..name_length). It is never called for a single text. */
  int (*begin_document)(void* context, const char* name, size_t name_length);
  /* Receives bytes[0..length), the next piece of the current document or of the single text. */
  int (*append)(void* context, const uint8_t* bytes, size_t length);
  /* May be NULL. If a single text is exactly the contents of a regular file, this callback receives
   * the file's path, and `append` is not called. */
  int (*take_file)(void* context, const char* path);
  /* May be NULL. Receives a note for the current document, in the form that calzone_writer_note
   * takes. */
  int (*note)(void* context, const char* key, const uint8_t* value, size_t length);
} calzone_receiver;

/* Reads the `number` files or folders in `paths`, and passes their contents to `receiver`. The path
 * "-" means standard input. By default, one file is read as a single text. Several paths, a
 * folder, or a tar or zip archive are read as documents, one per file. A file that several paths
 * lead to is read once. Data that is compressed with gzip, xz, zstd or bzip2 is decompressed.
 *
 * These options say how the files are read:
 *
 *   documents        Read even a single file as a document.
 *   fasta            Each FASTA record becomes a document. Its sequence is converted to upper case,
 *                    and it gets the notes "file", "lowercase" and "width".
 *   jsonl            Each JSON record becomes a document with the notes "file" and "fields".
 *                    docs/corpora.md describes the layouts of such a file.
 *   text_field=PATH  With "jsonl": the field that contains the text (default "text"). A dot selects
 *                    a field of an object, or of each object in a list. The option may be repeated,
 *                    and several texts are joined with newlines.
 *   name_field=PATH  With "jsonl": the field that contains the document's name. Several are joined
 *                    with colons. By default, the name is FILE:LINE.
 *   preset=NAME      "genome" implies fasta. "code" implies skip_binary, and inside a git work tree
 *                    also gitignore. "corpus" implies jsonl for files whose name or contents
 *                    indicate JSON records.
 *   raw              Decompress nothing, open no archive, and do not warn about any contents.
 *   unpack           The opposite of "raw", for an index whose recipe has that option.
 *   keep_going       Skip a malformed JSON line with a warning. Also skip an unreadable file with a
 *                    warning, if it was found in a folder or listed in files_from.
 *   output=PATH      The path of the index that will be written. It is never read as an input.
 *   root=FOLDER      Resolve relative paths from this absolute path instead of the working
 *                    directory.
 *   tmpdir=FOLDER    The folder for a large member of an archive that must be read twice.
 *   memory=SIZE      Refuse compressed data whose decompression requires more memory than SIZE.
 *
 * These options select the files. One warning reports how many files were left out, and why.
 *
 *   files_from=PATH    Also read the paths that this file lists, one per line. It may be repeated.
 *   null               Each path in that list ends with a zero byte instead of a newline.
 *   include=GLOB, exclude=GLOB, exclude_dir=GLOB
 *                      Filter by name, as in GNU grep. These options may be repeated.
 *   max_filesize=SIZE  Leave out files that are larger than SIZE.
 *   skip_binary        Leave out documents that contain a zero byte.
 *   gitignore          In a folder, read only the files that `git ls-files --cached --others
 *                      --exclude-standard` lists. Submodules are read by their own rules. The call
 *                      runs git as a child process, which can start no other program.
 *
 * Errors: CALZONE_ERROR_IO if a file cannot be read or decompressed. CALZONE_ERROR_ARGUMENT if a
 * file is not valid FASTA or JSON, if there is no file to read, if an input is the output, or if
 * receiver->size is too small. CALZONE_ERROR_LIMIT if a JSON record or the list is longer than
 * 1 GiB. */
int calzone_read_inputs(const char* const* paths, size_t number, const char* options,
                        const calzone_receiver* receiver);

/* Parses the one JSON record json[0..length), and passes it to `receiver` as a document with the
 * note "fields". The options are text_field and name_field. They override those of `recipe`,
 * which is an index's note "recipe", or NULL. Without a name_field, the name is empty.
 *
 * Errors: CALZONE_ERROR_ARGUMENT if the record is not valid JSON, or lacks its text or its name. */
int calzone_read_record(const char* json, size_t length, const char* recipe, const char* options,
                        const calzone_receiver* receiver);

/* Receives the path of an input file, and its size on disk in bytes. `is_named` is 1 if the file
 * was named directly, and 0 if it was found in a folder. */
typedef int (*calzone_on_file)(void* context, const char* path, uint64_t size, int is_named);

/* Lists the input files without reading them, so that several machines can divide the work. Passes
 * the files to `receive` in the order in which calzone_read_inputs would read them. `paths`,
 * `number` and `options` are as in calzone_read_inputs. An archive is listed as one file.
 *
 * To read some of the listed files exactly as one call for all inputs would, add an option to that
 * read: "part=named" for files whose `is_named` is 1, and "part=found" for the others. After
 * joining the parts, pass the original paths to calzone_write_inputs with "part=inputs". That reads
 * nothing, and records them for calzone_update.
 *
 * Errors: CALZONE_ERROR_IO if an input is missing or a folder cannot be read.
 * CALZONE_ERROR_CANCELLED if `receive` stops the listing. */
int calzone_list_inputs(const char* const* paths, size_t number, const char* options,
                        calzone_on_file receive, void* context);

/* Like calzone_read_inputs, but adds the data to `writer`, with each file as a source. The call
 * does not commit. It checks the limits of the index before it indexes anything.
 *
 * A new index of documents stores the options as its recipe. It also stores what calzone_update
 * needs: the working directory, the paths, and a stamp of each file.
 *
 * If the writer changes an index, even a single file is read as a document. The files are read by
 * the index's recipe, and a file that is replaced is read in its earlier format. `options` override
 * both. The recipe does not leave out a file that `paths` names directly.
 *
 * Errors: the errors of calzone_read_inputs and of the writer. After an error, the writer can only
 * be closed. */
int calzone_write_inputs(calzone_writer* writer, const char* const* paths, size_t number,
                         const char* options);

/* ---- Updating an index from its files ---- */

/* How a file differs from the index. A file that the index's input options no longer select counts
 * as deleted. */
enum calzone_change { CALZONE_FILE_NEW = 0, CALZONE_FILE_CHANGED = 1, CALZONE_FILE_DELETED = 2 };

/* Receives a file that differs from the index. `change` is a calzone_change. `path` is spelled as
 * in the index. */
typedef int (*calzone_on_change)(void* context, int change, const char* path);

/* Compares the index at `path` with the files that it was built from. Passes each new, changed or
 * deleted file to `receive`, sorted by name. The index is not changed. An indexed file is read
 * again only if its size or its timestamps have changed. The options are:
 *
 *   root=FOLDER  Look for the files from this folder instead of the build's working directory.
 *   keep_going   As in calzone_read_inputs. A file that cannot be read counts as unchanged.
 *
 * Errors: the errors of calzone_open. CALZONE_ERROR_UNSUPPORTED unless calzone_write_inputs built
 * the index, with documents. CALZONE_ERROR_IO if a folder is gone with all its files. */
int calzone_find_changes(const char* path, const char* options, calzone_on_change receive,
                         void* context);

/* Applies the changes that calzone_find_changes would report to the index at `path`, in one commit.
 * Then passes the changes to `receive`. Both callbacks may be NULL. `progress_context` is passed to
 * `progress`, and `context` is passed to `receive`.
 *
 * The options threads, memory and tmpdir are as in calzone_writer_open. The options root and
 * keep_going are as in calzone_find_changes, and the index stores the new root. The option "force"
 * allows the update even if an input has lost all its files.
 *
 * Errors: CALZONE_ERROR_IO if an input has lost all its files, as when a disk is not mounted. The
 * errors of calzone_find_changes, calzone_read_inputs, calzone_writer_open and
 * calzone_writer_commit. */
int calzone_update(const char* path, const char* options, calzone_on_progress progress,
                   void* progress_context, calzone_on_change receive, void* context);

/* ---- Pattern files ---- */

/* A reader for a file of patterns. Only one thread at a time may use a reader. */
typedef struct calzone_patterns calzone_patterns;

/* Opens the pattern file at `path`, and sets *reader to a reader for it. Free the reader with
 * calzone_patterns_close. The path "-" means standard input. The file may be compressed.
 *
 * By default, the file contains one pattern per line, or is in the format that genpatterns writes.
 * These options select another format:
 *
 *   hex      Each line is a pattern in hexadecimal.
 *   reads    The file is FASTA or FASTQ, and each record is a pattern.
 *   queries  Each non-blank line is a pattern. Its name is its number among these lines, from 1. If
 *            the file has JSON records, this option implies "jsonl" unless "jsonl=0" is set.
 *   jsonl    Like "queries", but each pattern is the text of a JSON record. The options text_field
 *            and name_field are as in calzone_read_inputs.
 *   whole    The whole file is one pattern. Its name is `path`.
 *
 * With the option "read_ahead", the reader has a thread that reads the next batch of a regular file
 * meanwhile. A batch is then valid only until the next call of calzone_patterns_read.
 *
 * Errors: CALZONE_ERROR_IO if the file cannot be opened. */
int calzone_patterns_open(const char* path, const char* options, calzone_patterns** reader);

/* Reads the next batch of patterns. Sets *patterns, *lengths and *number to a batch in the form
 * that calzone_batch.h takes. At the end of the file, sets *number to 0. On a pipe, the call
 * returns the patterns that have arrived, and waits only if there are none.
 *
 * The arrays and the patterns belong to the reader. They stay valid during the next call of this
 * function, and are overwritten by the call after that. One thread can therefore read the next
 * batch while other threads search for the current one.
 *
 * Errors: CALZONE_ERROR_IO if the file cannot be read or decompressed. CALZONE_ERROR_ARGUMENT if it
 * is malformed or contains no patterns. With "reads", "queries" or "jsonl", a file without patterns
 * causes only a warning. CALZONE_ERROR_LIMIT if a line or a pattern is longer than 1 GiB. After an
 * error, the reader can only be closed. */
int calzone_patterns_read(calzone_patterns* reader, const uint8_t* const** patterns,
                          const size_t** lengths, size_t* number);

/* The fields that a pattern can have: a name, and the quality string of a FASTQ record. The name of
 * a FASTA or FASTQ record is the first word of its header. */
enum calzone_pattern_field { CALZONE_FIELD_NAME = 0, CALZONE_FIELD_QUALITIES = 1 };

/* Returns one field of each pattern in the batch that was read last. `field` is a
 * calzone_pattern_field. Sets *strings and *lengths to arrays with one entry per pattern, or to
 * NULL if the file does not have that field. The arrays belong to the reader, and are valid as long
 * as the batch.
 *
 * Errors: CALZONE_ERROR_ARGUMENT if `field` is not a calzone_pattern_field. */
int calzone_patterns_field(calzone_patterns* reader, int field, const uint8_t* const** strings,
                           const size_t** lengths);

/* Returns the location of pattern number `which` for use in a message, such as "'list.txt', line
 * 7". Patterns count from 0 across all batches. For a pattern that is not in the last two batches,
 * the result names only the file. The string belongs to the reader, and is valid until the next
 * call of this function. */
const char* calzone_patterns_place(calzone_patterns* reader, uint64_t which);

/* Closes the file, and frees the reader and its batches. */
void calzone_patterns_close(calzone_patterns* reader);

#ifdef __cplusplus
}
#endif

#endif
