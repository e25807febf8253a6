// Writing sharded indexes, and comparing them with one index of the same documents.
#pragma once

#include <calzone_batch.h>
#include <calzone_writer.h>
#include <set>

#include "tests/support/corpora.hpp"

namespace calzone::test {

// A calzone_writer whose failures throw.
class Writing {
 public:
  Writing(decltype(calzone_writer_open)* begin, const std::string& path,
          const std::string& options = "", calzone_on_progress progress = nullptr,
          void* context = nullptr);

  calzone_writer* get() const { return writer_.get(); }
  Writing& add(std::string_view name, std::string_view bytes);
  // Document i is named "doc i".
  Writing& add(const Texts& texts);
  Writing& remove(uint64_t document);
  void commit() const { tools::check(calzone_writer_commit(get())); }

 private:
  std::unique_ptr<calzone_writer, void (*)(calzone_writer*)> writer_{nullptr, calzone_writer_close};
};

// `options` hold shard_size.
Handle build_shards(const std::string& path, const Texts& texts, const std::string& options);

// The paths of the shards' files in a folder.
std::set<std::string> shard_files(const std::string& folder);

// Pattern, document, offset, end and distance.
using HitList = std::vector<std::tuple<size_t, uint64_t, uint64_t, uint64_t, unsigned>>;
HitList hits_of(const Handle& index, const Texts& patterns, const std::string& options = "");
std::vector<uint64_t> counts_of(const Handle& index, const Texts& patterns,
                                const std::string& options = "");

// The documents, and the answers to every kind of query for the patterns, as lines. Documents are
// given by name, and removed ones are left out.
std::string answers_of(const Handle& index, const Texts& patterns);

// Fails the test at the first line in which they differ.
void expect_same_lines(std::string_view got, std::string_view expected);

}  // namespace calzone::test
