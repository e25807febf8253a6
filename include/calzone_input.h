/* Calzone's readers of users' files: folders, compressed files, FASTA and pattern files.
 *
 * They are a library of their own, calzone-input, so that a program that only searches an index
 * links no decompressor. It shares calzone.h's error numbers and its rules for callbacks.
 *
 * Messages spell an option as the calzone command does: --keep-going is the option keep_going. */
#ifndef CALZONE_INPUT_H
#define CALZONE_INPUT_H

#include "calzone.h"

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
 *   preset=NAME  genome implies fasta
 *   unpack       unpack all gzip, xz, zstd and bzip2 content, whatever its name
 *   raw          unpack nothing, and do not warn about any content
 *   keep_going   within a folder, leave out a file that cannot be read, with a warning
 *   output=PATH  the index that will be written: it is never read as an input
 *   memory=SIZE  refuse compressed content that needs more memory to unpack
 *
 * By default, a path is unpacked if its extension names its format, and so is a .gz file within a
 * folder. Other compressed content is read as it is, with one warning. */
int calzone_read_inputs(const char* const* paths, size_t number, const char* options,
                        const calzone_receiver* receiver);

/* ---- Pattern files ---- */

/* Reads a file that has a pattern on each line, or that genpatterns wrote. It may be compressed.
 * One thread at a time may use a reader. */
typedef struct calzone_patterns calzone_patterns;

/* "-" is standard input. `options` may be NULL, or name another form of file:
 *
 *   hex    each line is a pattern in hexadecimal
 *   reads  the file is FASTA or FASTQ, and each record is a pattern */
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
