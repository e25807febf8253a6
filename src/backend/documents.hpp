// The documents of a text. Each is followed by one byte, the separator, that belongs to none.
#pragma once

#include <array>
#include <string_view>

#include "src/backend/notes.hpp"
#include "src/store/fields.hpp"
#include "util/bytes.hpp"
#include "util/range.hpp"

namespace calzone {

class Documents {
 public:
  // A position, and the newlines that its document has before it.
  struct LineMark {
    uint64_t position = 0;
    uint64_t newlines = 0;
  };

  virtual ~Documents() = default;

  // The numbers that are taken: none for a single text.
  virtual uint64_t size() const = 0;
  virtual uint64_t removed() const { return 0; }
  // One that was removed has no name and no positions.
  virtual bool is_removed(uint64_t /*document*/) const { return false; }

  virtual Range positions(uint64_t document) const = 0;
  // The separator counts as the document's before it.
  virtual uint64_t document_at(uint64_t position) const = 0;
  virtual std::string_view name(uint64_t document) const = 0;
  virtual bool has_zero_byte(uint64_t document) const = 0;
  // All of them, for find_note.
  virtual std::string_view notes(uint64_t /*document*/) const { return {}; }

  // Not far before the position, and in its document.
  virtual LineMark line_mark(uint64_t position) const = 0;
};

// Documents that come and go. Its engine never matches a separator.
class Collection : public Documents {
 public:
  struct Part {
    const char* name;
    uint64_t size;
    Use use;
  };

  virtual uint64_t length() const = 0;
  // The memory that it takes, which is more than its file.
  virtual std::array<Part, 3> parts() const noexcept = 0;

  // If these throw, nothing has changed. `add` gives the document's number.
  virtual uint64_t add(std::string_view name, Bytes bytes) = 0;
  virtual void remove(uint64_t document) = 0;
};

}  // namespace calzone
