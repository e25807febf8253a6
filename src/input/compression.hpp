// Recognises and decompresses gzip, xz, zstd and bzip2.
#pragma once

#include <span>

#include "src/input/raw_input.hpp"

namespace calzone {

enum class Compression { kNone, kGzip, kXz, kZstd, kBzip2 };

// The start of the message for data that cannot be decompressed.
constexpr std::string_view kCannotUnpack = "cannot unpack ";

const char* name_of(Compression format);

// Returns the format that a path's extension indicates, ignoring case.
Compression compression_named(std::string_view path);

// Returns the format that the next bytes indicate. It waits for more input only while the bytes so
// far could start a signature.
Compression compression_ahead(RawInput& input);

// Decompresses all the members of a file. Trailing bytes are treated as the format's own tool
// treats them: its errors are errors here, and its warnings are warnings.
class Decompressor {
 public:
  virtual ~Decompressor() = default;

  // `input` must outlive it.
  static std::unique_ptr<Decompressor> make(Compression format, RawInput& input,
                                            uint64_t most_memory);

  // Writes decompressed bytes to `out`, and returns their number, which is 0 only at the end.
  size_t read(std::span<char> out);

 protected:
  struct Step {
    size_t consumed = 0;
    size_t written = 0;
    bool ends_member = false;
  };

  Decompressor(Compression format, RawInput& input) : input_(input), format_(format) {}

  // `in` is empty only at the end of the input.
  virtual Step decode(std::string_view in, std::span<char> out) = 0;
  // Prepares for the next member. Returns false if there is none.
  virtual bool begin_next_member() = 0;

  [[noreturn]] void refuse(std::string_view cause) const;
  void warn_of_trailing_bytes() const;

  RawInput& input_;

 private:
  Compression format_;
  bool is_between_members_ = false;
  bool has_ended_ = false;
};

}  // namespace calzone
