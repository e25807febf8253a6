// add and remove.
#include <sys/file.h>

#include <cerrno>
#include <map>
#include <set>

#include "tools/calzone/client.hpp"
#include "tools/calzone/inputs.hpp"
#include "tools/calzone/names.hpp"
#include "tools/common/files.hpp"

namespace calzone::tools {
namespace {

// Whoever held the lock before may have put a new file in the place of the locked one.
File lock(const std::string& path) {
  while (true) {
    File file = File::open(path);
    if (!file.size())
      fail(CALZONE_ERROR_IO, "cannot change ", in_quotes(path), ": it is not a regular file");
    while (flock(file.descriptor(), LOCK_EX) != 0) {
      if (errno != EINTR) fail_io("lock", path);
    }
    if (file.is_at(path)) return file;
  }
}

// The file is replaced only if all of `change` succeeds.
int change_file(const std::string& path, const std::function<void(const Handle&)>& change) {
  const File locked = lock(path);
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
  Adder(const Handle& index, bool replaces) : index_(index), replaces_(replaces) {
    for (const Document& document : documents_of(index)) {
      if (document.is_listed) older_.emplace(document.name, document.number);
    }
  }

  void begin(std::string_view name) {
    finish();
    name_ = name;
    const auto [first, end] = older_.equal_range(*name_);
    if (first != end && !replaces_)
      fail(CALZONE_ERROR_ARGUMENT, "the index has a document ", in_quotes(name),
           " already; --replace puts the new one in its place");
    for (auto same = first; same != end; ++same)
      check(calzone_remove_document(index_.get(), same->second));
    older_.erase(first, end);
  }

  void append(std::string_view bytes) { bytes_ += bytes; }

  void finish() {
    if (name_)
      check(calzone_add_document(index_.get(), name_->data(), name_->size(),
                                 bytes_of(bytes_).data(), bytes_.size(), nullptr));
    bytes_.clear();
  }

 private:
  const Handle& index_;
  bool replaces_;
  std::multimap<std::string, uint64_t> older_;
  std::optional<std::string> name_;
  std::string bytes_;
};

}  // namespace

int add_command(const AddRequest& request) {
  return change_file(request.index, [&](const Handle& index) {
    Adder adder(index, request.replace);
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
    const std::vector<Named> found = documents_named(index, request.names);
    for (size_t at = 0; at < found.size(); ++at) {
      if (found[at].by_word && found[at].documents.size() > 1) {
        fail(CALZONE_ERROR_ARGUMENT, "the names of ", found[at].documents.size(),
             " documents start with the word ", in_quotes(request.names[at]),
             "; give a whole name");
      }
      for (const Document& document : found[at].documents) numbers.insert(document.number);
    }
    for (const uint64_t number : numbers) check(calzone_remove_document(index.get(), number));
  });
}

}  // namespace calzone::tools
