#include "src/input/archive.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <dlfcn.h>
#include <unistd.h>

#include <clocale>

#include "src/base/cancel.hpp"
#include "src/base/error.hpp"

namespace calzone {
namespace {

// libarchive is loaded at first use. It depends on libxml2 and ICU, and linking them would double
// the time of a short command.
void* in_libarchive(const char* name) {
  static void* const library = dlopen("libarchive.so.13", RTLD_NOW);
  void* const function = library == nullptr ? nullptr : dlsym(library, name);
  if (function == nullptr)
    fail(CALZONE_ERROR_UNSUPPORTED, "reading an archive needs libarchive.so.13; install it");
  return function;
}

// NOLINTNEXTLINE(cppcoreguidelines-macro-usage): only a macro can give both a name and its type
#define LIBARCHIVE(name) reinterpret_cast<decltype(&(name))>(in_libarchive(#name))

// libarchive converts names to the encoding of the thread's locale.
class Utf8Locale {
 public:
  Utf8Locale() = default;
  Utf8Locale(const Utf8Locale&) = delete;
  Utf8Locale& operator=(const Utf8Locale&) = delete;
  ~Utf8Locale() { uselocale(outer_); }

 private:
  static locale_t utf8() {
    static const locale_t locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    return locale;
  }

  locale_t outer_ = uselocale(utf8());
};

Archive::Member::Kind kind_of_member(archive_entry* entry) {
  if (LIBARCHIVE(archive_entry_hardlink)(entry) != nullptr) return Archive::Member::kHardLink;
  switch (LIBARCHIVE(archive_entry_filetype)(entry)) {
    case AE_IFREG: return Archive::Member::kFile;
    case AE_IFDIR: return Archive::Member::kFolder;
    case AE_IFLNK: return Archive::Member::kSymbolicLink;
    default: return Archive::Member::kOther;
  }
}

}  // namespace

bool starts_archive(std::string_view start) {
  using namespace std::string_view_literals;
  const std::string_view magic = start.substr(std::min<size_t>(257, start.size()));
  return start.starts_with("PK\3\4") || start.starts_with("PK\5\6") ||
         magic.starts_with("ustar\0"sv) || magic.starts_with("ustar  \0"sv);
}

Archive::Archive(std::shared_ptr<Content> content)
    : content_(std::move(content)), reader_(nullptr, LIBARCHIVE(archive_read_free)) {
  reader_.reset(LIBARCHIVE(archive_read_new)());
  if (reader_ == nullptr) throw std::bad_alloc();
  const bool is_zip = content_->peek(4).starts_with("PK\3\4") || content_->peek(4) == "PK\5\6";
  (is_zip ? LIBARCHIVE(archive_read_support_format_zip)
          : LIBARCHIVE(archive_read_support_format_tar))(reader_.get());
  // Otherwise it would stop silently after the first of several tar archives.
  if (!is_zip && LIBARCHIVE(archive_read_set_options)(reader_.get(),
                                                      "read_concatenated_archives") != ARCHIVE_OK)
    refuse();
  const auto supply = [](archive*, void* self, const void** bytes) -> la_ssize_t {
    try {
      const std::string_view piece = static_cast<Archive*>(self)->content_->next();
      *bytes = piece.data();
      return std::ssize(piece);
    } catch (...) {
      static_cast<Archive*>(self)->failure_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  };
  // Only the directory at the end of a zip file says which members are links, or were deleted.
  const int file = content_->raw().descriptor();
  const bool seeks = is_zip && !content_->is_packed() && content_->raw().is_regular_file() &&
                     lseek(file, 0, SEEK_SET) == 0;
  if ((seeks ? LIBARCHIVE(archive_read_open_fd)(reader_.get(), file, RawInput::kBufferSize)
             : LIBARCHIVE(archive_read_open)(reader_.get(), this, nullptr, supply, nullptr)) !=
      ARCHIVE_OK)
    refuse();
}

void Archive::refuse() const {
  if (failure_) std::rethrow_exception(failure_);
  if (LIBARCHIVE(archive_errno)(reader_.get()) == ENOMEM) throw std::bad_alloc();
  const char* const cause = LIBARCHIVE(archive_error_string)(reader_.get());
  fail(CALZONE_ERROR_IO, "cannot read the archive ", content_->name(), ": ",
       escaped(cause == nullptr ? "it is damaged" : cause));
}

std::optional<Archive::Member> Archive::next() {
  check_cancelled();
  const Utf8Locale locale;
  archive_entry* entry = nullptr;
  const int status = LIBARCHIVE(archive_read_next_header)(reader_.get(), &entry);
  if (status == ARCHIVE_EOF && !failure_) {
    // The checksum of a compressed archive comes last.
    while (content_->is_packed() && !content_->next().empty()) {
    }
    return std::nullopt;
  }
  // A warning says that a name could not be converted, and it is then kept as it is.
  if (status != ARCHIVE_OK && status != ARCHIVE_WARN) refuse();
  const char* const path = LIBARCHIVE(archive_entry_pathname)(entry);
  if (path == nullptr) refuse();
  return Member{kind_of_member(entry), path,
                static_cast<uint64_t>(LIBARCHIVE(archive_entry_size)(entry))};
}

size_t Archive::read(std::span<char> out) {
  check_cancelled();
  const la_ssize_t size = LIBARCHIVE(archive_read_data)(reader_.get(), out.data(), out.size());
  if (size < 0) refuse();
  return size;
}

#undef LIBARCHIVE

}  // namespace calzone
