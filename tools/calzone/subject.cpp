#include "tools/calzone/subject.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <cstring>
#include <map>

#include "tools/calzone/archive_link.hpp"

namespace calzone::tools {
namespace {

using Freed = std::unique_ptr<void, void (*)(void*)>;

// The original libraries read and write a little past the end of a text or a pattern.
constexpr size_t kSpareBytes = 4096;

std::vector<uchar> padded(std::string_view pattern) {
  std::vector<uchar> bytes(pattern.size() + 64);
  std::ranges::copy(bytes_of(pattern), bytes.begin());
  return bytes;
}

// Returns the names of a call in C and in C++.
std::array<std::string, 2> symbols_of(std::string_view call, std::string_view parameters) {
  return {std::string(call), concat("_Z", call.size(), call, parameters)};
}

// The mangled parameters of each call.
const std::map<std::string_view, std::string_view>& classic_calls() {
  static const std::map<std::string_view, std::string_view> calls = {
      {"error_index", "i"},     {"build_index", "PhmPcPPv"},    {"length", "PvPm"},
      {"get_length", "PvPm"},   {"count", "PvPhmPm"},           {"locate", "PvPhmPPmS1_"},
      {"extract", "PvmmPPhPm"}, {"display", "PvPhmmPmPS0_PS1_"}};
  return calls;
}

}  // namespace

Library::Library(std::string name) : name_(std::move(name)) {
  if (!name_.ends_with(".a")) return;
  std::vector<std::string> symbols;
  for (const auto& [call, parameters] : classic_calls())
    std::ranges::copy(symbols_of(call, parameters), std::back_inserter(symbols));
  linked_ = shared_library_from(name_, symbols);
}

std::string Library::path() const {
  if (linked_) return linked_->path();
  return name_.find('/') == std::string::npos ? "./" + name_ : name_;
}

Subject::Calls Subject::load(const Library& library) {
  void* const handle = dlopen(library.path().c_str(), RTLD_NOW | RTLD_LOCAL);
  if (handle == nullptr) fail(CALZONE_ERROR_IO, "cannot load the library: ", escaped(dlerror()));
  const auto find = [&]<class Call>(Call& call, std::string_view name) {
    for (const std::string& symbol : symbols_of(name, classic_calls().at(name))) {
      if ((call = reinterpret_cast<Call>(dlsym(handle, symbol.c_str()))) != nullptr) return true;
    }
    return false;
  };
  const auto need = [&](auto& call, const char* name) {
    if (!find(call, name))
      fail(CALZONE_ERROR_ARGUMENT, in_quotes(library.name()),
           " is not a Pizza&Chili library: it lacks ", name);
  };
  Calls calls;
  need(calls.error_index, "error_index");
  need(calls.build_index, "build_index");
  if (!find(calls.get_length, "length")) need(calls.get_length, "get_length");
  need(calls.count, "count");
  need(calls.locate, "locate");
  need(calls.extract, "extract");
  need(calls.display, "display");
  return calls;
}

Subject::Subject(const Library& library, std::string_view text, std::string options)
    : calls_(load(library)) {
  // The options may tell the library to free the text, and some keep pointers into it.
  static uchar* copy = nullptr;
  copy = static_cast<uchar*>(std::calloc(text.size() + kSpareBytes, 1));
  if (copy == nullptr) throw std::bad_alloc();
  std::ranges::copy(bytes_of(text), copy);
  require(
      calls_.build_index(copy, text.size(), options.empty() ? nullptr : options.data(), &index_));
}

void Subject::require(int status) const {
  if (status == 0) return;
  if (ours_ != nullptr) check(status);
  const char* const message = calls_.error_index(status);
  fail(CALZONE_ERROR_INTERNAL, "error ", status,
       message == nullptr ? "" : concat(", ", in_quotes(message)));
}

bool Subject::only_counts() const {
  return ours_ != nullptr && calzone_extract(ours_, 0, 0, nullptr) == CALZONE_ERROR_UNSUPPORTED;
}

uint64_t Subject::length() const {
  ulong found = 0;
  require(calls_.get_length(index_, &found));
  return found;
}

uint64_t Subject::count(std::string_view pattern) const {
  ulong found = 0;
  require(calls_.count(index_, padded(pattern).data(), pattern.size(), &found));
  return found;
}

std::vector<uint64_t> Subject::count_batch(std::span<const std::string> patterns) const {
  if (ours_ == nullptr) return {};
  const StringArrays<uint8_t> arrays(patterns);
  std::vector<uint64_t> counts(patterns.size());
  check(calzone_count_batch(ours_, arrays.starts.data(), arrays.lengths.data(), counts.size(),
                            counts.data()));
  return counts;
}

std::optional<std::vector<uint64_t>> Subject::locate(std::string_view pattern, uint64_t count,
                                                     uint64_t most) const {
  std::vector<uint64_t> positions;
  size_t found = 0;
  if (ours_ != nullptr) {
    positions.resize(most);
    check(calzone_locate(ours_, bytes_of(pattern).data(), pattern.size(), positions.data(), most,
                         &found));
    positions.resize(found);
  } else {
    if (count > most) return std::nullopt;
    ulong* given = nullptr;
    require(calls_.locate(index_, padded(pattern).data(), pattern.size(), &given, &found));
    const Freed owned(found > 0 ? given : nullptr, std::free);
    positions.assign(given, given + found);
  }
  std::ranges::sort(positions);
  return positions;
}

std::vector<std::string> Subject::display(std::string_view pattern, uint64_t context) const {
  uchar* snippets = nullptr;
  ulong* lengths = nullptr;
  ulong found = 0;
  require(calls_.display(index_, padded(pattern).data(), pattern.size(), context, &found, &snippets,
                         &lengths));
  if (found == 0) return {};
  const Freed owned_snippets(snippets, std::free);
  const Freed owned_lengths(lengths, std::free);
  std::vector<std::string> all;
  for (ulong i = 0; i < found; ++i)
    all.emplace_back(chars_of({snippets + i * (pattern.size() + 2 * context), lengths[i]}));
  return all;
}

std::string Subject::extract(Range range) const {
  if (range.empty()) return {};
  uchar* bytes = nullptr;
  ulong size = 0;
  require(calls_.extract(index_, range.begin, range.end - 1, &bytes, &size));
  const Freed owned(bytes, std::free);
  return std::string(chars_of({bytes, size}));
}

}  // namespace calzone::tools
