#include "tools/calzone/inputs.hpp"

#include <algorithm>
#include <filesystem>

#include "tools/common/files.hpp"
#include "tools/common/program.hpp"
#include "tools/common/typed_text.hpp"

namespace calzone::tools {
namespace {

namespace fs = std::filesystem;

bool is_folder(const std::string& path) {
  std::error_code ignored;
  return path != "-" && fs::is_directory(path, ignored);
}

// By name. As with grep -r, links within a folder are not followed.
void list_folder(const fs::path& folder, const std::string& output,
                 std::vector<std::string>& files) {
  std::error_code error;
  std::vector<fs::directory_entry> entries;
  for (fs::directory_iterator next(folder, error); !error && next != fs::directory_iterator();
       next.increment(error))
    entries.push_back(*next);
  if (error)
    fail(CALZONE_ERROR_IO, "cannot read the folder ", in_quotes(folder.native()), ": ",
         error.message());
  std::sort(entries.begin(), entries.end());
  for (const fs::directory_entry& entry : entries) {
    const fs::file_type type = entry.symlink_status(error).type();
    const std::string& path = entry.path().native();
    if (error) fail(CALZONE_ERROR_IO, "cannot examine ", in_quotes(path), ": ", error.message());
    if (type == fs::file_type::directory) {
      list_folder(entry.path(), output, files);
    } else if (type != fs::file_type::regular) {
      warn_of_file(path, type == fs::file_type::symlink ? "is a symbolic link, and is left out"
                                                        : "is not a regular file, and is left out");
    } else if (!output.empty() && fs::equivalent(path, output, error)) {
      warn_of_file(path, "is the index that is being replaced, and is left out");
    } else {
      files.push_back(path);
    }
  }
}

std::vector<std::string> list_files(const BuildRequest& request) {
  // Only an older index may be passed over; any other file of that name is an input.
  calzone_index* older = nullptr;
  std::error_code ignored;
  const bool is_index = fs::is_regular_file(request.output, ignored) &&
                        calzone_open(request.output.c_str(), "map", &older) == CALZONE_OK;
  calzone_close(older);
  std::vector<std::string> files;
  for (const std::string& input : request.inputs)
    is_folder(input) ? list_folder(input, is_index ? request.output : "", files)
                     : files.push_back(input);
  if (files.empty())
    fail(CALZONE_ERROR_ARGUMENT, "there are no files in ", in_quotes(join(request.inputs, " ")));
  for (const std::string& file : files) refuse_same_file(file, request.output);
  return files;
}

}  // namespace

void warn_of_file(std::string_view path, std::string_view what) {
  tell(concat("calzone: warning: ", in_quotes(path), " ", what));
}

bool has_documents(const BuildRequest& request) {
  return request.fasta || request.documents || request.inputs.size() > 1 ||
         is_folder(request.inputs[0]);
}

void warn_of_wide_text(std::string_view start, std::string_view path) {
  // With no mark, ASCII in UTF-16 has a zero in every other byte.
  const auto is_unmarked = [&](size_t zero) {
    constexpr size_t kLooked = 16;
    bool alternates = start.size() >= kLooked;
    for (size_t at = 0; alternates && at < kLooked; ++at)
      alternates = (start[at] == '\0') == (at % 2 == zero);
    return alternates;
  };
  if (has_wide_mark(start) || is_unmarked(0) || is_unmarked(1)) {
    warn_of_file(
        path,
        "looks like UTF-16 or UTF-32. Its bytes are indexed as they are, with zeros between the "
        "letters, so patterns in UTF-8 will miss it; convert it with iconv");
  }
}

void read_inputs(const BuildRequest& request, const FastaReader::Take& begin,
                 const FastaReader::Take& append) {
  const bool as_documents = has_documents(request);
  for (const std::string& file : list_files(request)) {
    if (request.fasta) {
      FastaReader reader(file == "-" ? "standard input" : in_quotes(file), begin, append);
      stream_text(file, [&](Bytes piece) { reader.read(chars_of(piece)); });
      reader.finish();
      continue;
    }
    if (as_documents) begin(file);
    bool is_first = true;
    stream_text(file, [&](Bytes piece) {
      if (std::exchange(is_first, false)) warn_of_wide_text(chars_of(piece), file);
      append(chars_of(piece));
    });
  }
}

}  // namespace calzone::tools
