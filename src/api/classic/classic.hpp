// The calls of interface.h, under names that a client's own globals cannot clash with.
#pragma once

#include <cstdint>

namespace calzone::classic {

char* error_index(int code);
int build_index(uint8_t* text, uint64_t length, char* options, void** index);
int save_index(void* index, char* filename);
int load_index(char* filename, void** index);
int save_index_mem(void* index, uint8_t* buffer);
int load_index_mem(void** index, uint8_t* buffer, uint64_t size);
int free_index(void* index);
int index_size(void* index, uint64_t* size);
int index_size_count(void* index, uint64_t* size);
int index_size_locate(void* index, uint64_t* size);
int get_length(void* index, uint64_t* length);
int count(void* index, uint8_t* pattern, uint64_t length, uint64_t* numocc);
int locate(void* index, uint8_t* pattern, uint64_t length, uint64_t** occ, uint64_t* numocc);
int extract(void* index, uint64_t from, uint64_t to, uint8_t** snippet, uint64_t* snippet_length);
int display(void* index, uint8_t* pattern, uint64_t length, uint64_t numc, uint64_t* numocc,
            uint8_t** snippet_text, uint64_t** snippet_lengths);

}  // namespace calzone::classic
