#include "src/input/archive_walk.hpp"

#include "src/base/text_length.hpp"
#include "src/file/folder.hpp"
#include "src/file/spool.hpp"
#include "src/input/archive.hpp"

namespace calzone {
namespace {

// The bytes of the current member. Its start is in memory, and the rest is still in the archive,
// or in a scratch file.
class MemberBytes {
 public:
  MemberBytes(Archive& archive, const std::string& scratch_folder)
      : archive_(archive), scratch_folder_(scratch_folder) {}

  void fetch(bool whole, const std::string& name) {
    constexpr size_t kHeld = kMiB;
    start_.clear();
    spooled_ = 0;
    for (size_t size = 1; size > 0 && start_.size() < kHeld;)
      start_.append(piece_, 0, size = archive_.read(piece_));
    is_whole_ = whole || start_.size() < kHeld;
    for (size_t size = 0; whole && start_.size() >= kHeld && (size = archive_.read(piece_)) > 0;
         spooled_ += size) {
      check_text_length(spooled_, in_quotes(name));
      if (!scratch_) scratch_ = make_scratch_file(scratch_folder_);
      scratch_->write_at(spooled_, bytes_of(piece_).first(size));
    }
  }

  uint64_t fetched() const { return start_.size() + spooled_; }

  size_t read(uint64_t offset, std::span<char> out) {
    if (offset < start_.size()) return start_.copy(out.data(), out.size(), offset);
    if (!is_whole_) return archive_.read(out);
    const size_t size = std::min(out.size(), fetched() - offset);
    if (size > 0)
      scratch_->read_at(offset - start_.size(), {reinterpret_cast<uint8_t*>(out.data()), size});
    return size;
  }

 private:
  Archive& archive_;
  const std::string& scratch_folder_;
  std::string piece_ = std::string(RawInput::kBufferSize, '\0');
  std::string start_;
  std::optional<File> scratch_;
  uint64_t spooled_ = 0;
  bool is_whole_ = false;
};

// As tar does, it drops a leading slash, and refuses a path that leads out of the archive.
std::string path_in_archive(std::string_view stored, const std::string& archive) {
  std::string path =
      place_of("", stored.substr(std::min(stored.find_first_not_of('/'), stored.size())));
  if (path.empty() || path == "." || path == ".." || path.starts_with("../")) {
    fail(CALZONE_ERROR_ARGUMENT, "the member ", in_quotes(stored), " of ", archive,
         " does not lie within the archive");
  }
  return path;
}

}  // namespace

bool opens_as_archive(InputFile& file, const InputSettings& settings) {
  if (settings.raw || !file.is_named || (file.is_listed && settings.choice.skips_binary))
    return false;
  if (is_stream(file)) {
    file.open = [content = open_content(file, settings)] { return content; };
    return starts_archive(file.open()->peek(kBytesToTellArchives));
  }
  try {
    const WarningsDiverted muted;
    return starts_archive(open_content(file, settings)->peek(kBytesToTellArchives));
  } catch (const Error& error) {
    if (error.code() != CALZONE_ERROR_IO) throw;
    return false;  // reading the file will report the error
  }
}

void walk_archive(const InputFile& file, const InputSettings& settings, bool reread,
                  const FileWalk::Visit& visit, LeftOut& left_out) {
  const std::shared_ptr<Content> content = open_content(file, settings);
  Archive archive(content);
  MemberBytes bytes(archive, settings.scratch_folder);
  std::unordered_set<std::string> seen;
  while (const std::optional<Archive::Member> found = archive.next()) {
    if (found->kind == Archive::Member::kFolder) continue;
    const std::string inner = path_in_archive(found->path, content->name());
    InputFile member = {.name = file.name == "-" ? inner : path_within(file.name, inner),
                        .path = path_within(file.path, inner),
                        .status = file.status,
                        .depth_in_archive = 1 + static_cast<size_t>(std::ranges::count(inner, '/')),
                        .is_from_stream = is_stream(file)};
    const FileRules& rules = settings.choice.rules;
    if (!rules.takes_file(member.name) || !rules.takes_folders_of(inner)) {
      left_out.add(LeftOut::kByGlob);
    } else if (found->kind != Archive::Member::kFile) {
      left_out.add(found->kind == Archive::Member::kSymbolicLink ? LeftOut::kBySymbolicLink
                   : found->kind == Archive::Member::kHardLink   ? "archived as hard links"
                                                                 : LeftOut::kNotRegular);
    } else if (!seen.insert(inner).second) {
      fail(CALZONE_ERROR_ARGUMENT, content->name(), " has several versions of ", in_quotes(inner),
           "; extract the archive, and index its folder");
    } else {
      if (found->size <= settings.choice.most_size)
        bytes.fetch(reread || (found->size == 0 && settings.choice.most_size != UINT64_MAX),
                    member.name);
      if (found->size > settings.choice.most_size || bytes.fetched() > settings.choice.most_size) {
        left_out.add(LeftOut::kTooLarge);
        continue;
      }
      member.open = [&bytes, name = in_quotes(member.name)] {
        return std::make_shared<Content>(
            RawInput(name, [&bytes, offset = uint64_t{0}](std::span<char> out) mutable {
              const size_t size = bytes.read(offset, out);
              offset += size;
              return size;
            }));
      };
      visit(member);
    }
  }
}

}  // namespace calzone
