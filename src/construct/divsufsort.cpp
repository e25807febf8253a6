#include "src/construct/divsufsort.hpp"

#include <dlfcn.h>

#include <new>

#include "src/base/error.hpp"

namespace calzone {
namespace {

template <class Entry>
using ForeignSort = int32_t (*)(const uint8_t* text, Entry* suffixes, Entry length);

template <class Entry>
ForeignSort<Entry> find_foreign_sort() {
  // A static program finds no symbol of its own. It must not load code that needs another libc.
  if (dlsym(RTLD_DEFAULT, "malloc") == nullptr) return nullptr;
  constexpr bool kIsWide = sizeof(Entry) == sizeof(int64_t);
  void* const library = dlopen(kIsWide ? "libdivsufsort64.so.3" : "libdivsufsort.so.3", RTLD_NOW);
  if (library == nullptr) return nullptr;
  return reinterpret_cast<ForeignSort<Entry>>(
      dlsym(library, kIsWide ? "divsufsort64" : "divsufsort"));
}

template <class Entry>
void run_foreign_sort(Bytes text, Entry* suffixes) {
  const ForeignSort<Entry> sort = find_foreign_sort<Entry>();
  if (sort == nullptr) {
    fail(CALZONE_ERROR_UNSUPPORTED,
         "the sorter divsufsort needs libdivsufsort.so.3, and a program that is not linked with "
         "-static");
  }
  // With valid arguments, only an allocation can fail.
  if (!text.empty() && sort(text.data(), suffixes, static_cast<Entry>(text.size())) != 0)
    throw std::bad_alloc();
}

}  // namespace

bool has_divsufsort() { return find_foreign_sort<int32_t>() != nullptr; }

void sort_by_divsufsort(Bytes text, int32_t* suffixes) { run_foreign_sort(text, suffixes); }
void sort_by_divsufsort(Bytes text, int64_t* suffixes) { run_foreign_sort(text, suffixes); }

}  // namespace calzone
