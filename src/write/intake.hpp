// Prepares the bytes of new documents for an index, whichever call supplies them. It decides what
// kind of text a new index has, and spells sequences as the index does.
#pragma once

#include "src/base/run_log.hpp"
#include "src/collection/index.hpp"

namespace calzone {

class Intake {
 public:
  // For a new index with these build options.
  explicit Intake(const Options& options);
  // For a change.
  explicit Intake(const Index& index);

  // Fails if the source that ends here has the other kind of sequences.
  void end_source();
  void begin_document(const Source& source, std::string_view name);
  // The result is valid until the next call.
  Bytes take(Bytes bytes);
  // Returns the notes that restore the document's letters.
  std::string end_document();

  // Ends the last source, and records the kind of text among the index's notes.
  void finish(std::string& notes);

 private:
  void sample(Bytes bytes);
  void decide();

  Spelling spelling_;
  bool is_decided_ = false;  // for sequences, which kind they are
  bool is_stated_ = false;   // by the option text_kind
  bool may_become_sequences_ = true;
  bool has_documents_ = false;
  bool is_spelling_ = false;  // the current document
  std::string sampled_name_;  // of the current source, or of its first document
  ResidueCounts counts_;      // of the start of the current source
  uint64_t length_ = 0;
  RunLog lower_case_;
  RunLog uracil_;
  bool has_swapped_ = false;  // a T or a U
  std::string letters_;
};

}  // namespace calzone
