// add and remove.

#include <map>
#include <set>

#include "tools/calzone/client.hpp"
#include "tools/calzone/inputs.hpp"
#include "tools/calzone/names.hpp"
#include "tools/common/files.hpp"

namespace calzone::tools {
namespace {

// The file is replaced only if all of `change` succeeds.
int change_file(const std::string& path, const std::function<void(const Handle&)>& change) {
  const File locked = lock_file(path);
  const Handle index = open_index({path, true});
  if (const std::string_view backend = calzone_backend(index.get()); backend != "dyn") {
    fail(CALZONE_ERROR_UNSUPPORTED, "cannot change ", in_quotes(path), ": its backend is ", backend,
         ". Build it with --index dyn");
  }
  check_writable(path);
  change(index);
  check(calzone_save(index.get(), path.c_str()));
  return 0;
}

class Adder {
 public:
  Adder(const Handle& index, const AddRequest& request) : index_(index), request_(request) {
    for (const Document& document : documents_of(index)) {
      if (document.is_listed) older_.emplace(key_of(document.name), document.number);
    }
  }

  void begin(std::string_view name) {
    finish();
    name_ = name;
    const auto [first, end] = older_.equal_range(key_of(name));
    if (first != end && !request_.replace)
      fail(CALZONE_ERROR_ARGUMENT, "the index has a document ", in_quotes(first->first),
           " already; --replace puts the new one in its place");
    for (auto same = first; same != end; ++same)
      check(calzone_remove_document(index_.get(), same->second));
    older_.erase(first, end);
  }

  void append(std::string_view bytes) { bytes_ += bytes; }

  void finish() {
    if (!name_) return;
    uint64_t number = 0;
    const std::string& name = *name_;
    check(calzone_add_document(index_.get(), name.data(), name.size(), bytes_of(bytes_).data(),
                               bytes_.size(), &number));
    bytes_.clear();
    // A file that is named twice is one file, but records of one name may differ.
    if (!request_.fasta) older_.emplace(key_of(name), number);
  }

 private:
  std::string key_of(std::string_view name) const {
    return request_.fasta ? first_word(name) : plain_path(name);
  }

  const Handle& index_;
  const AddRequest& request_;
  std::multimap<std::string, uint64_t> older_;
  std::optional<std::string> name_;
  std::string bytes_;
};

}  // namespace

int add_command(const AddRequest& request) {
  return change_file(request.index, [&](const Handle& index) {
    Adder adder(index, request);
    read_inputs(
        {request.inputs, true, request.fasta, request.index},
        [&](std::string_view name) { adder.begin(name); },
        [&](std::string_view bytes) { adder.append(bytes); });
    adder.finish();
  });
}

int remove_command(const RemoveRequest& request) {
  return change_file(request.index, [&](const Handle& index) {
    std::set<uint64_t> numbers;
    const Naming naming = request.fasta ? Naming::kRecords : Naming::kPaths;
    for (const std::vector<Document>& some : documents_named(index, request.names, naming)) {
      for (const Document& document : some) numbers.insert(document.number);
    }
    for (const uint64_t number : numbers) check(calzone_remove_document(index.get(), number));
  });
}

}  // namespace calzone::tools
