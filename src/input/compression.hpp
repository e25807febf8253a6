// The compressed formats that are unpacked: how each is recognised, and its decoder.
#pragma once

#include <span>

#include "src/input/raw_input.hpp"

namespace calzone {

enum class Compression { kNone, kGzip, kXz, kZstd, kBzip2 };

const char* name_of(Compression format);

// By the extension, in any letter case.
Compression compression_named(std::string_view path);

// By the next bytes. It waits for more only while they could still be a format's first bytes.
Compression compression_ahead(RawInput& input);

// Unpacks all the members of a file. Its end is judged as the format's own tool judges it: what the
// tool refuses is an error, and what the tool warns of is a warning.
class Decoder {
 public:
  virtual ~Decoder() = default;

  // `input` must outlast it.
  static std::unique_ptr<Decoder> make(Compression format, RawInput& input, uint64_t most_memory);

  // Writes some bytes and gives their number, which is 0 only at the end.
  size_t read(std::span<char> out);

 protected:
  struct Step {
    size_t consumed = 0;
    size_t written = 0;
    bool ends_member = false;
  };

  Decoder(Compression format, RawInput& input) : input_(input), format_(format) {}

  // `in` is empty only at the end of the input.
  virtual Step decode(std::string_view in, std::span<char> out) = 0;
  // After a member: prepares for the next, or gives false if there is none.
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
