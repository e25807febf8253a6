// The readers of users' files, with memory that runs out and files that are cut short.
#include <calzone_input.h>

#include <filesystem>

#include "tests/support/fault_sweeps.hpp"
#include "tests/support/shards.hpp"
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

struct TypedFile {
  const char* content;
  const char* options;
  bool has_patterns;
};

constexpr TypedFile kTypedFiles[] = {
    {"{\"text\":\"one\",\"a\":{\"b\":[1]}}\n{\"text\":\"t\\u00e9\"}\n", "jsonl", false},
    {">one x\nACgt\n>two\nNN\n", "fasta", false},
    {"@one\nACGT\n+\nIIII\n@two\nGG\n+\n@@\n", "reads", true},
    {"{\"text\":\"one\"}\n{\"text\":\"two\"}\n", "jsonl", true},
    {"one\r\ntwo\r\n", "", true}};

// Counts the records of the file at `path`, and returns a status.
int count_records(const TypedFile& kind, const char* path, size_t& records) {
  records = 0;
  if (!kind.has_patterns) {
    const calzone_receiver receiver = {
        sizeof receiver, &records,
        [](void* count, const char*, size_t) { return ++*static_cast<size_t*>(count), 0; },
        [](void*, const uint8_t*, size_t) { return 0; }};
    return calzone_read_inputs(&path, 1, kind.options, &receiver);
  }
  calzone_patterns* reader = nullptr;
  int status = calzone_patterns_open(path, kind.options, &reader);
  const uint8_t* const* patterns = nullptr;
  const size_t* lengths = nullptr;
  for (size_t number = 1; status == CALZONE_OK && number > 0; records += number)
    status = calzone_patterns_read(reader, &patterns, &lengths, &number);
  calzone_patterns_close(reader);
  return status;
}

TEST_EACH(a_reader_survives_failed_allocations_and_notices_a_cut, std::size(kTypedFiles)) {
  const TypedFile& kind = kTypedFiles[run];
  write_file("file", kind.content);
  for (const char* tool : {"gzip", "zstd", "xz", "bzip2"}) output_of({tool, "-k", "file"});
  size_t records = 0;
  for (const char* path : {"file", "file.gz", "file.zst", "file.xz", "file.bz2"}) {
    note(path);
    fail_each_allocation([&] { return count_records(kind, path, records); },
                         [&](int status) {
                           if (status == CALZONE_OK) return EXPECT_EQ(records, 2);
                           EXPECT_HAS(calzone_input_error_message(), "memory");
                         });
    // A shorter file does not show its format.
    constexpr uint64_t kMagicBytes = 10;
    for (uint64_t size = std::filesystem::file_size(path);
         path[4] != '\0' && --size > kMagicBytes;) {
      std::filesystem::resize_file(path, size);
      note(concat(path, ", ", size, " bytes"));
      EXPECT(count_records(kind, path, records) != CALZONE_OK);
      EXPECT_HAS(calzone_input_error_message(), path);
    }
  }
}

TEST(a_writer_with_a_part_of_its_input_cannot_commit) {
  write_file("file", "{\"text\":\"one\"}\nbad\n");
  const char* const path = "file";
  const Writing writer(calzone_writer_create, "index");
  EXPECT_EQ(calzone_write_inputs(writer.get(), &path, 1, "jsonl"), CALZONE_ERROR_ARGUMENT);
  EXPECT_HAS(calzone_input_error_message(), "line 2");
  EXPECT_THROWS("can only be closed", writer.commit());
}

}  // namespace
}  // namespace calzone::test
