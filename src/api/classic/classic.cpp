#include "src/api/classic/classic.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <vector>

#include "src/api/handles.hpp"
#include "src/query/exact/occurrences.hpp"
#include "src/write/plan/build.hpp"

namespace calzone::classic {
namespace {

bool exists(const std::string& path) {
  struct stat status {};
  return stat(path.c_str(), &status) == 0;
}

// Tries `name` with each backend's extension before `name` itself, because an index is often saved
// under the name of its text.
std::string file_to_load(const std::string& name) {
  std::vector<std::string> found;
  std::vector<std::string_view> extensions;
  for (const Backend* backend : linked_backends()) {
    extensions.emplace_back(backend->extension);
    if (exists(name + backend->extension)) found.push_back(name + backend->extension);
  }
  if (found.size() > 1) {
    std::transform(found.begin(), found.end(), found.begin(), in_quotes);
    fail(CALZONE_ERROR_ARGUMENT, in_quotes(name), " could mean any of ", join(found, ", "),
         "; give the name with its extension");
  }
  if (!found.empty()) return found.front();
  if (!exists(name) && errno == ENOENT) {
    fail(CALZONE_ERROR_IO, "cannot open ", in_quotes(name),
         ": there is no such file, nor one with ", join(extensions, " or "), " appended");
  }
  return name;
}

int size_for(Use use, void* index, uint64_t* size) {
  clear_results(size);
  return guarded([&] { *required(size, "size") = size_of(index_of(index).parts(), use); });
}

// Writes each hit's snippet to its slot, and replaces the hit's position by the snippet's length.
void extract_snippets(const Index& index, std::span<uint64_t> hits, uint64_t length, uint64_t numc,
                      uint8_t* slot) {
  constexpr size_t kPiecesAtOnce = 1024;
  const uint64_t stride = length + 2 * numc;
  std::vector<Piece> pieces;
  for (uint64_t& hit : hits) {
    if (length > index.length() || hit > index.length() - length) fail_damaged();
    const Range range =
        overlap(index.document_around(hit), widened({hit, hit + length}, numc, index.length()));
    pieces.push_back({range, slot});
    hit = range.size();
    slot += stride;
    if (pieces.size() == kPiecesAtOnce || &hit == &hits.back()) {
      index.extract(pieces, index.threads());
      pieces.clear();
    }
  }
}

}  // namespace

char* error_index(int code) { return const_cast<char*>(error_message(code)); }

int build_index(uint8_t* text, uint64_t length, char* options, void** index) {
  clear_results(index);
  Text adopted = adopt_text(text, length, options);
  return guarded([&] {
    required(index, "index");
    const BuildPlan plan(or_empty(options), UnknownNames::kIgnore);
    *index = as_index(plan.build(std::move(adopted), nullptr, nullptr)).release();
  });
}

int save_index(void* index, char* filename) {
  return guarded([&] {
    const Shard& shard = index_of(index).single_file_shard("saving");
    shard.save(with_extension(required(filename, "filename"), shard.corpus().backend()));
  });
}

int load_index(char* filename, void** index) {
  clear_results(index);
  return guarded([&] {
    required(index, "index");
    const std::string path = file_to_load(required(filename, "filename"));
    *index = Index::open(path).release();
  });
}

int save_index_mem(void* index, uint8_t* buffer) {
  return guarded(
      [&] { index_of(index).single_file_shard("saving").save(required(buffer, "buffer")); });
}

int load_index_mem(void** index, uint8_t* buffer, uint64_t size) {
  clear_results(index);
  return guarded([&] {
    required(index, "index");
    const auto image = Array<uint8_t>::copy_of(without_padding({required(buffer, "buffer"), size}));
    *index = as_index(Shard::open(image.section(), "the buffer")).release();
  });
}

int free_index(void* index) {
  const std::unique_ptr<Index> owned(static_cast<Index*>(index));
  return CALZONE_OK;
}

int index_size(void* index, uint64_t* size) { return size_for(Use::kExtract, index, size); }
int index_size_count(void* index, uint64_t* size) { return size_for(Use::kCount, index, size); }
int index_size_locate(void* index, uint64_t* size) { return size_for(Use::kLocate, index, size); }

int get_length(void* index, uint64_t* length) {
  clear_results(length);
  return guarded([&] { *required(length, "length") = index_of(index).length(); });
}

int count(void* index, uint8_t* pattern, uint64_t length, uint64_t* numocc) {
  clear_results(numocc);
  return guarded([&] { *required(numocc, "numocc") = index_of(index).count({pattern, length}); });
}

int locate(void* index, uint8_t* pattern, uint64_t length, uint64_t** occ, uint64_t* numocc) {
  clear_results(occ, numocc);
  return guarded([&] {
    required(occ, "occ");
    required(numocc, "numocc");
    Hits hits;
    locate_exact(index_of(index), {pattern, length}, hits, index_of(index).threads());
    *numocc = hits.positions().size();
    *occ = hits.release();
  });
}

int extract(void* index, uint64_t from, uint64_t to, uint8_t** snippet, uint64_t* snippet_length) {
  clear_results(snippet, snippet_length);
  return guarded([&] {
    required(snippet, "snippet");
    required(snippet_length, "snippet_length");
    const Index& open = index_of(index);
    open.require_text("extract");
    if (from > to || from >= open.length()) return;
    const Range range = {from, std::min(to, open.length() - 1) + 1};
    Malloced<uint8_t> bytes;
    reallocate(bytes, range.size());
    open.extract({{Piece{range, bytes.get()}}}, open.threads());
    *snippet = bytes.release();
    *snippet_length = range.size();
  });
}

int display(void* index, uint8_t* pattern, uint64_t length, uint64_t numc, uint64_t* numocc,
            uint8_t** snippet_text, uint64_t** snippet_lengths) {
  clear_results(numocc, snippet_text, snippet_lengths);
  return guarded([&] {
    required(numocc, "numocc");
    required(snippet_text, "snippet_text");
    required(snippet_lengths, "snippet_lengths");
    const Index& open = index_of(index);
    open.require_text("display");
    // Counting first refuses an impossible size before the long work of locating.
    const uint64_t number = open.count({pattern, length});
    uint64_t stride = 0;
    uint64_t total = 0;
    if (__builtin_mul_overflow(numc, 2, &stride) ||
        __builtin_add_overflow(stride, length, &stride) ||
        __builtin_mul_overflow(stride, number, &total) || total > PTRDIFF_MAX) {
      fail(CALZONE_ERROR_LIMIT, "the size of ", number, " snippets with ", numc,
           " bytes on each side overflows");
    }
    if (number == 0) return;
    Malloced<uint8_t> slots(static_cast<uint8_t*>(std::calloc(total, 1)));
    if (slots == nullptr) throw std::bad_alloc();
    Hits hits;
    locate_exact(open, {pattern, length}, hits, open.threads());
    if (hits.positions().size() != number) fail_damaged();
    extract_snippets(open, hits.positions(), length, numc, slots.get());
    *numocc = number;
    *snippet_text = slots.release();
    *snippet_lengths = hits.release();
  });
}

}  // namespace calzone::classic
