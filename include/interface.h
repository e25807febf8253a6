/* The Pizza&Chili interface to a compressed full-text index (Ferragina, Gonzalez, Navarro and
 * Venturini, 2008). calzone.h has everything beyond it, and takes the same handles.
 *
 * Every call but error_index returns 0 on success. After an error, result pointers are NULL,
 * counts are 0, and the index is still usable. Results come from malloc, and the caller frees them
 * with free. Positions count from 0. Queries on one index are safe from many threads. */
#ifndef CALZONE_INTERFACE_H
#define CALZONE_INTERFACE_H

/* Old clients define these names as macros, which would break the system's own typedefs. */
#pragma push_macro("uchar")
#pragma push_macro("uint")
#pragma push_macro("ulong")
#undef uchar
#undef uint
#undef ulong

#include <stdlib.h>
#include <sys/types.h>

typedef unsigned char uchar;
#ifndef __USE_MISC /* with it, glibc has declared these two */
typedef unsigned int uint;
typedef unsigned long ulong;
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* What error e means; with the detail, if e is what this thread's last failed call returned.
 * Do not free the string. It lasts until this thread's next failed call. */
char* error_index(int e);

/* Indexes text[0..length), which may hold any bytes and is not needed afterwards. options may be
 * NULL; names that the backend does not know are ignored. With the option free_text, the library
 * calls free(text), whether or not the build succeeds. */
int build_index(uchar* text, ulong length, char* options, void** index);

/* Replaces the file atomically. The backend's extension is appended unless filename ends in it. */
int save_index(void* index, char* filename);

/* Tries filename with the backend's extension, then as given. Checks every checksum; those of
 * gn's pages as they are read. */
int load_index(char* filename, void** index);

/* The bytes of the index file, in a buffer of index_size bytes with any alignment; for dyn, zeros
 * follow them, which only load_index_mem takes. Loading copies the buffer. An index that lives on
 * disk (gn) answers both with an error. */
int save_index_mem(void* index, uchar* buffer);
int load_index_mem(void** index, uchar* buffer, ulong size);

int free_index(void* index);

/* The bytes of memory that the index needs: for everything, to count, to count and locate. */
int index_size(void* index, ulong* size);
int index_size_count(void* index, ulong* size);
int index_size_locate(void* index, ulong* size);

/* The text's length. Define CALZONE_NO_LENGTH to keep the name `length` for your own use. */
int get_length(void* index, ulong* length);
#ifndef CALZONE_NO_LENGTH
int length(void* index, ulong* length);
#endif

/* The number of occurrences, overlapping ones included. An empty pattern is an error. */
int count(void* index, uchar* pattern, ulong length, ulong* numocc);

/* The positions of the occurrences, in any order. *occ is NULL if there are none. */
int locate(void* index, uchar* pattern, ulong length, ulong** occ, ulong* numocc);

/* text[from..to], with to inclusive and clipped to the text. *snippet is NULL if that is empty. */
int extract(void* index, ulong from, ulong to, uchar** snippet, ulong* snippet_length);

/* Each occurrence with up to numc bytes on both sides. Snippet i starts at
 * (*snippet_text)[i * (length + 2 * numc)], has (*snippet_lengths)[i] bytes, and is followed by
 * zeros to the end of its slot. */
int display(void* index, uchar* pattern, ulong length, ulong numc, ulong* numocc,
            uchar** snippet_text, ulong** snippet_lengths);

#ifdef __cplusplus
}
#endif

#pragma pop_macro("ulong")
#pragma pop_macro("uint")
#pragma pop_macro("uchar")

#endif
