/* The Pizza&Chili interface to a compressed full-text index (Ferragina, Gonzalez, Navarro and
 * Venturini, 2008). calzone.h declares Calzone's other calls, and accepts the same index handles.
 *
 * Errors. Every call but error_index returns 0 on success. Otherwise it returns a calzone_error
 * code of calzone_core.h, which error_index describes. After an error, result pointers are NULL,
 * counts are 0, and the index is still usable.
 *
 * Arguments. `index` is a handle from build_index, load_index or load_index_mem. Pointers must not
 * be NULL, unless the call says so. Texts and patterns may contain any bytes, and are never
 * modified. Positions count from 0.
 *
 * Ownership. The library allocates result arrays with malloc, and the caller frees them with free.
 *
 * Threads. Many threads may query one index at the same time. */
#ifndef CALZONE_INTERFACE_H
#define CALZONE_INTERFACE_H

/* Old clients define these names as macros, which would break the system's own typedefs. The macros
 * are restored at the end of this header. */
#pragma push_macro("uchar")
#pragma push_macro("uint")
#pragma push_macro("ulong")
#undef uchar
#undef uint
#undef ulong

#include <stdlib.h>
#include <sys/types.h>

typedef unsigned char uchar;
#ifndef __USE_MISC /* if __USE_MISC is defined, glibc has already declared these two types */
typedef unsigned int uint;
typedef unsigned long ulong;
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* Returns a description of the error code `e`. If `e` is the code of the last call that failed on
 * this thread, the description includes the details of that failure. Do not free or modify the
 * string. It is valid until another call fails on this thread. */
char* error_index(int e);

/* Builds an index of text[0..length), and sets *index to it. Free the index with free_index. The
 * index does not need `text` afterwards.
 *
 * `options` is a string of build options, or NULL for the defaults. Options that the backend does
 * not know are ignored, but a bad value for a known option is an error. With the option free_text,
 * the library takes ownership of `text` and calls free(text), even if the build fails. */
int build_index(uchar* text, ulong length, char* options, void** index);

/* Writes the index to a file. The file's name is `filename` with the backend's extension appended,
 * unless `filename` already ends with that extension. An existing file is replaced atomically.
 * Fails if the file cannot be written, or if the index is sharded. */
int save_index(void* index, char* filename);

/* Loads an index from a file, and sets *index to it. Free the index with free_index. The call first
 * tries `filename` with the backend's extension appended, and then `filename` itself. It verifies
 * every checksum. The pages of a gn index are verified later, when queries read them. So is an
 * index that does not fit in memory.
 *
 * Fails if the file is missing, is damaged, is not an index, or needs a backend that is not linked.
 * Also fails if `filename` exists with the extensions of several linked backends. */
int load_index(char* filename, void** index);

/* Writes the contents of the index's file to `buffer`. The caller allocates `buffer`, with the size
 * that index_size reports and with any alignment. For a dyn index, the contents are padded with
 * zeros, and only load_index_mem accepts that padding. Fails for an on-disk index (gn) and for a
 * sharded index. */
int save_index_mem(void* index, uchar* buffer);

/* Loads an index from buffer[0..size), which save_index_mem wrote, and sets *index to it. Free the
 * index with free_index. The call copies the data, so the caller may free `buffer` afterwards.
 * Fails if the data is damaged, is not an index, or is an on-disk index (gn). */
int load_index_mem(void** index, uchar* buffer, ulong size);

/* Frees an index, and returns 0. `index` may be NULL. */
int free_index(void* index);

/* Sets *size to the memory that the whole index requires, in bytes. */
int index_size(void* index, ulong* size);

/* Sets *size to the memory of the parts that counting requires, in bytes. */
int index_size_count(void* index, ulong* size);

/* Sets *size to the memory of the parts that counting and locating require, in bytes. */
int index_size_locate(void* index, ulong* size);

/* Both functions set *length to the length of the text. To use the name `length` for something else
 * in your program, define CALZONE_NO_LENGTH before including this header. */
int get_length(void* index, ulong* length);
#ifndef CALZONE_NO_LENGTH
int length(void* index, ulong* length);
#endif

/* Sets *numocc to the number of occurrences of pattern[0..length), including overlapping ones.
 * Fails if the pattern is empty. */
int count(void* index, uchar* pattern, ulong length, ulong* numocc);

/* Locates pattern[0..length). Sets *numocc to the number of occurrences, and *occ to an array of
 * their start positions, in no particular order. The caller frees *occ. If there is no occurrence,
 * *occ is NULL. Fails if the pattern is empty, or if the index cannot locate (samplerate=0). */
int locate(void* index, uchar* pattern, ulong length, ulong** occ, ulong* numocc);

/* Extracts the text from position `from` to position `to`. Unlike in calzone.h, `to` is inclusive.
 * A range that extends past the end of the text is clipped.
 *
 * Sets *snippet to the bytes, which are not zero-terminated, and *snippet_length to their number.
 * The caller frees *snippet. If the clipped range is empty, the call succeeds and *snippet is NULL.
 * Fails if the index cannot extract (samplerate=0). */
int extract(void* index, ulong from, ulong to, uchar** snippet, ulong* snippet_length);

/* Extracts a snippet for each occurrence of pattern[0..length). A snippet is the occurrence with up
 * to `numc` bytes of context on each side. The context stops at the ends of the text or document.
 *
 * Sets *numocc to the number of occurrences. *snippet_text has one slot of length + 2 * numc bytes
 * per occurrence. Snippet i starts at (*snippet_text)[i * (length + 2 * numc)], and has
 * (*snippet_lengths)[i] bytes. The rest of its slot is filled with zeros. The caller frees both
 * arrays. If there is no occurrence, both are NULL.
 *
 * Fails if the pattern is empty, if the index cannot locate and extract (samplerate=0), or if the
 * total size of the slots overflows. */
int display(void* index, uchar* pattern, ulong length, ulong numc, ulong* numocc,
            uchar** snippet_text, ulong** snippet_lengths);

#ifdef __cplusplus
}
#endif

#pragma pop_macro("ulong")
#pragma pop_macro("uint")
#pragma pop_macro("uchar")

#endif
