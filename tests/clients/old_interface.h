/* A header in the manner of the original indexes': macros for the types, and no extern "C". */
#ifndef uchar
#define uchar unsigned char
#endif
#ifndef uint
#define uint unsigned int
#endif
#ifndef ulong
#define ulong unsigned long
#endif

char* error_index(int e);
int build_index(uchar* text, ulong length, char* build_options, void** index);
int save_index(void* index, char* filename);
int load_index(char* filename, void** index);
int save_index_mem(void* index, uchar* buffer);
int load_index_mem(void** index, uchar* buffer, ulong size);
int free_index(void* index);
int index_size(void* index, ulong* size);
int index_size_count(void* index, ulong* size);
int index_size_locate(void* index, ulong* size);
int get_length(void* index, ulong* length);
int count(void* index, uchar* pattern, ulong length, ulong* numocc);
int locate(void* index, uchar* pattern, ulong length, ulong** occ, ulong* numocc);
int extract(void* index, ulong from, ulong to, uchar** snippet, ulong* snippet_length);
int display(void* index, uchar* pattern, ulong length, ulong numc, ulong* numocc,
            uchar** snippet_text, ulong** snippet_lengths);
