// The documents of a text. Each document is followed by a separator byte, which is not part of any
// document.
#pragma once

#include <array>
#include <string_view>

#include "src/base/bytes.hpp"
#include "src/base/range.hpp"
#include "src/engine/notes.hpp"
#include "src/engine/packed_notes.hpp"
#include "src/file/fields.hpp"

namespace calzone {

class Documents {
 public:
  // A position, and the number of newlines before it in its document.
  struct LineMark {
    uint64_t position = 0;
    uint64_t newlines = 0;
  };

  virtual ~Documents() = default;

  // Returns the number of documents, including removed ones. It is 0 for a single text.
  virtual uint64_t size() const = 0;
  virtual uint64_t removed() const { return 0; }
  // A removed document has no name and no positions.
  virtual bool is_removed(uint64_t /*document*/) const { return false; }

  virtual Range positions(uint64_t document) const = 0;
  // For the position of a separator, returns the document before it.
  virtual uint64_t document_at(uint64_t position) const = 0;
  virtual std::string_view name(uint64_t document) const = 0;
  virtual bool has_zero_byte(uint64_t document) const = 0;
  // Returns all notes of a document, in the encoding that find_note reads.
  virtual std::string_view notes(uint64_t /*document*/) const { return {}; }
  // The same for a pass over many documents. The notes are valid until `block` is used again.
  virtual std::string_view read_notes(uint64_t document, NoteBlock& /*block*/) const {
    return notes(document);
  }

  // Returns a mark shortly before the position, in the same document.
  virtual LineMark line_mark(uint64_t position) const = 0;
};

// Documents that can be added and removed. The engine of a collection never matches a separator.
class Collection : public Documents {
 public:
  struct Part {
    const char* name;
    uint64_t size;
    Use use;
  };

  virtual uint64_t length() const = 0;
  // Returns the memory used by each part. The total is larger than the file.
  virtual std::array<Part, 3> parts() const noexcept = 0;

  // If these throw, nothing has changed. `add` gives the document's number.
  virtual uint64_t add(std::string_view name, Bytes bytes, std::string_view notes) = 0;
  virtual void remove(uint64_t document) = 0;
};

}  // namespace calzone
