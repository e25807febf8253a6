// The files of calzone_succinct.h, loaded and mapped, and then put to every call.
#include "tests/fuzz/targets.hpp"
#include "tests/support/sequences.hpp"

namespace calzone::fuzz {
namespace {

void query_sequence(calzone_sequence* sequence) {
  const uint64_t length = calzone_sequence_length(sequence);
  std::array<uint8_t, 70> symbols{};
  uint64_t number = 0;
  for (const uint64_t at : {uint64_t{0}, length / 3, length - std::min(length, symbols.size())}) {
    no_fault(calzone_sequence_access(sequence, at, std::min(at + symbols.size(), length),
                                     symbols.data()));
    for (const uint8_t symbol : {uint8_t{0}, uint8_t{1}, symbols[0]}) {
      no_fault(calzone_sequence_rank(sequence, symbol, at, &number));
      no_fault(calzone_sequence_select(sequence, symbol, number, &number));
      no_fault(calzone_sequence_select(sequence, symbol, at, &number));
    }
  }
  for (const uint64_t at : {length, length / 2})
    no_fault(calzone_sequence_insert(sequence, at, symbols.data(), symbols.size()));
  no_fault(calzone_sequence_erase(sequence, length / 4, length / 4 + 9));
  no_fault(calzone_sequence_access(sequence, length, length + 9, symbols.data()));
}

void use_sequence_file(Bytes file) {
  const std::string path = file_with(file);
  for (const char* how : {"", "map"}) query_sequence(test::open_sequence(path, how).get());
}

std::vector<std::string> sequence_seeds() {
  std::vector<std::string> seeds;
  const std::string path = scratch_path("sequence");
  for (const std::string_view kind : test::kSequenceKinds) {
    for (const std::string& symbols :
         {std::string(), test::random_text(std::string_view("\0\0\0\0\0\1", 6), 9000),
          test::genome(2000), test::prose(2000)}) {
      const test::SequenceHandle sequence = test::make_sequence(kind, symbols);
      calzone_sequence_insert(sequence.get(), symbols.size(), bytes_of("tail").data(), 4);
      tools::check(calzone_sequence_save(sequence.get(), path.c_str()));
      seeds.push_back(file_bytes(path));
    }
  }
  return seeds;
}

}  // namespace

std::vector<Target> sequence_targets() {
  return {{"sequences", use_sequence_file, sequence_seeds, mutate_container}};
}

}  // namespace calzone::fuzz
