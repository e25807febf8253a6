// libFuzzer's entry points. CALZONE_FUZZ names the target, and its seeds are first written to the
// folder CALZONE_SEEDS. With no target, the program lists them.
#include <sys/mman.h>
#include <unistd.h>

#include <cstdio>
#include <filesystem>
#include <fstream>

#include "src/base/error.hpp"
#include "tests/fuzz/targets.hpp"

namespace calzone::fuzz {
namespace {

Target& chosen() {
  static Target target;
  return target;
}

}  // namespace

void no_fault(int status) {
  if (status == CALZONE_ERROR_INTERNAL) fail(CALZONE_ERROR_INTERNAL, calzone_error_message());
}

std::string scratch_path(std::string_view name) {
  static const struct Folder {
    std::filesystem::path path =
        std::filesystem::temp_directory_path() / concat("calzone-fuzz-", getpid());
    Folder() { std::filesystem::create_directory(path); }
    ~Folder() {
      std::error_code ignored;
      std::filesystem::remove_all(path, ignored);
    }
  } folder;
  return folder.path / name;
}

std::string file_bytes(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

void put_file(const std::string& path, std::string_view bytes) {
  std::ofstream(path, std::ios::binary) << bytes;
}

std::string file_with(Bytes bytes) {
  static const int file = memfd_create("fuzz", 0);
  if (ftruncate(file, 0) != 0 ||
      pwrite(file, bytes.data(), bytes.size(), 0) != static_cast<ssize_t>(bytes.size()))
    std::abort();
  return concat("/proc/self/fd/", file);
}

extern "C" {

// The linker sends the library's checksums here, so that every changed file passes them.
uint64_t __wrap_XXH3_64bits(const void* /*bytes*/, size_t /*size*/) { return 0; }
// This one also names the shards, which must differ.
uint64_t __wrap_XXH3_64bits_withSeed(const void* /*bytes*/, size_t size, uint64_t seed) {
  return seed + size;
}
uint64_t __wrap_XXH3_64bits_digest(const void* /*state*/) { return 0; }

int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  const char* const name = std::getenv("CALZONE_FUZZ");
  for (const std::vector<Target>& some : {index_targets(), sequence_targets(), text_targets()}) {
    for (const Target& target : some) {
      if (name == nullptr) std::puts(target.name.c_str());
      if (name != nullptr && target.name == name) chosen() = target;
    }
  }
  if (name == nullptr) std::exit(0);
  if (!chosen().run) {
    std::fprintf(stderr, "there is no target %s\n", in_quotes(name).c_str());
    std::exit(2);
  }
  if (const char* const folder = std::getenv("CALZONE_SEEDS")) {
    int number = 0;
    for (const std::string& seed : chosen().seeds())
      put_file(concat(folder, "/seed-", ++number), seed);
  }
  return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  try {
    chosen().run({data, size});
  } catch (const Error& error) {
    if (error.code() == CALZONE_ERROR_INTERNAL) throw;
  }
  return 0;
}

size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size, size_t most, unsigned seed) {
  return chosen().mutate != nullptr ? chosen().mutate(data, size, most, seed)
                                    : LLVMFuzzerMutate(data, size, most);
}
}

}  // namespace calzone::fuzz
