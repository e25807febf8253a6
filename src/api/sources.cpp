// The calls of calzone_sources.h.
#include "src/api/handles.hpp"
#include "src/collection/names.hpp"
#include "src/file/input_sets.hpp"

using namespace calzone;

namespace {

constexpr OptionSpec kListSourcesOptions[] = {kSourceOption, flag_option("keep_going"),
                                              flag_option("all")};

// Owns the strings of a calzone_source.
class DescribedSource {
 public:
  calzone_source describe(const Index& index, WholeSource whole, bool shows_unknown) {
    source_ = std::move(whole.source);
    if (source_.is_loose() && !shows_unknown) source_ = {source_.kind};
    const bool has_place =
        source_.is_file() && (!source_.root.empty() || source_.path.starts_with('/'));
    place_ = has_place ? source_.place() : "";
    if (std::string shown = shown_path(index, source_); !shown.empty() && shown != source_.path) {
      source_.path = std::move(shown);
      source_.root = index.note(kRootNote).value_or(source_.root);
    }
    return {sizeof(calzone_source),
            source_.path.c_str(),
            source_.root.c_str(),
            source_.format.c_str(),
            static_cast<int>(source_.kind),
            source_.is_followed ? 1 : 0,
            source_.stream,
            place_.c_str(),
            source_.target.empty() ? place_.c_str() : source_.target.c_str(),
            bytes_of(source_.stamp).data(),
            source_.stamp.size(),
            whole.documents,
            whole.first_document};
  }

 private:
  Source source_;
  std::string place_;
};

}  // namespace

int calzone_document_source(const calzone_index* index, uint64_t which, calzone_source* source) {
  return guarded([&] {
    static thread_local DescribedSource described;
    read_struct(source, "source");
    index_of(index).check_not_removed(which);
    WholeSource whole = {source_of(index_of(index), which), 0, 0};
    whole.source.stamp.clear();
    write_struct(source, described.describe(index_of(index), std::move(whole), false));
  });
}

int calzone_list_sources(const calzone_index* index, const char* options, calzone_on_source receive,
                         void* context) {
  return guarded([&] {
    const Options given =
        Options::all_known(or_empty(options), kListSourcesOptions, "calzone_list_sources");
    required(receive, "receive");
    const bool shows_all = given.flag("all");
    std::vector<SourcePart> parts;
    const auto take = [&](SourcePart part) {
      if (part.source.path.empty() || (part.member == nullptr && part.source.stamp.empty())) return;
      if (shows_all || (part.member != nullptr && !part.source.is_loose()))
        parts.push_back(std::move(part));
    };
    const std::vector<std::string> paths = given.list(kSourceOption.name);
    if (paths.empty()) for_each_part(index_of(index), take);
    for (const std::string& path : paths) {
      const size_t before = parts.size();
      for (SourcePart& part : parts_named(index_of(index), path, !given.flag("keep_going"))) {
        if (std::none_of(parts.begin(), parts.begin() + static_cast<ptrdiff_t>(before),
                         [&](const SourcePart& one) {
                           return one.member == part.member && one.own == part.own;
                         }))
          take(std::move(part));
      }
    }
    std::vector<WholeSource> sources = whole_sources(std::move(parts));
    std::ranges::stable_sort(sources, {}, &WholeSource::first_document);
    DescribedSource described;
    for (WholeSource& whole : sources) {
      const calzone_source source =
          described.describe(index_of(index), std::move(whole), shows_all);
      if (receive(context, &source) != CALZONE_GO_ON) return;
    }
  });
}
