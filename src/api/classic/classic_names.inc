// The public names of the classic calls. Included once with C linkage and once with C++ linkage.
// The library never calls them, so a client's own `count` or `length` cannot redirect it.

char* error_index(int e) { return calzone::classic::error_index(e); }

int build_index(uchar* text, ulong length, char* options, void** index) {
  return calzone::classic::build_index(text, length, options, index);
}

int save_index(void* index, char* filename) {
  return calzone::classic::save_index(index, filename);
}

int load_index(char* filename, void** index) {
  return calzone::classic::load_index(filename, index);
}

int save_index_mem(void* index, uchar* buffer) {
  return calzone::classic::save_index_mem(index, buffer);
}

int load_index_mem(void** index, uchar* buffer, ulong size) {
  return calzone::classic::load_index_mem(index, buffer, size);
}

int free_index(void* index) { return calzone::classic::free_index(index); }

int index_size(void* index, ulong* size) { return calzone::classic::index_size(index, size); }

int index_size_count(void* index, ulong* size) {
  return calzone::classic::index_size_count(index, size);
}

int index_size_locate(void* index, ulong* size) {
  return calzone::classic::index_size_locate(index, size);
}

int get_length(void* index, ulong* length) { return calzone::classic::get_length(index, length); }

__attribute__((weak)) int length(void* index, ulong* length) {
  return calzone::classic::get_length(index, length);
}

int count(void* index, uchar* pattern, ulong length, ulong* numocc) {
  return calzone::classic::count(index, pattern, length, numocc);
}

int locate(void* index, uchar* pattern, ulong length, ulong** occ, ulong* numocc) {
  return calzone::classic::locate(index, pattern, length, occ, numocc);
}

int extract(void* index, ulong from, ulong to, uchar** snippet, ulong* snippet_length) {
  return calzone::classic::extract(index, from, to, snippet, snippet_length);
}

int display(void* index, uchar* pattern, ulong length, ulong numc, ulong* numocc,
            uchar** snippet_text, ulong** snippet_lengths) {
  return calzone::classic::display(index, pattern, length, numc, numocc, snippet_text,
                                   snippet_lengths);
}
