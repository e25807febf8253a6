// The calls of calzone_core.h, calzone_build.h and calzone_index.h.
#include "src/api/handles.hpp"
#include "src/base/cancel.hpp"
#include "src/base/text_length.hpp"
#include "src/base/warnings.hpp"
#include "src/write/plan/build.hpp"
#include "src/write/plan/text_builder.hpp"
#include "src/write/writer.hpp"

using namespace calzone;

namespace {

constexpr OptionSpec kOpenOptions[] = {
    flag_option("map"), flag_option("load_if_busy"), size_option("cache"), flag_option("direct"),
    kThreadsOption,     number_option("shard"),      text_option("root"),  size_option("memory")};

// The object behind a calzone_builder.
struct NamingBuilder {
  explicit NamingBuilder(BuildPlan plan)
      : naming(plan.options().has(kNamesOption.name) ? std::optional(naming_in(plan.options()))
                                                     : std::nullopt),
        intake(plan.options()),
        text(std::move(plan), "the text") {}

  void begin_document(std::string_view name) {
    end_document();
    text.begin_document(name);
    if (source == nullptr || naming == Naming::kPaths)
      source = std::make_shared<const Source>(stated_source(naming.value_or(Naming::kWhole), name));
    if (naming) text.set_source(source);
    intake.begin_document(*source, name);
  }

  void end_document() {
    if (const std::string notes = intake.end_document(); !notes.empty()) text.add_notes(notes);
  }

  std::unique_ptr<Shard> finish(calzone_on_progress progress, void* context) {
    end_document();
    std::string notes;
    intake.finish(notes);
    if (!notes.empty()) text.describe_index(std::move(notes), {});
    return text.finish(progress, context);
  }

  std::optional<Naming> naming;
  Intake intake;
  TextBuilder text;
  SharedSource source;
};

NamingBuilder& builder_of(calzone_builder* builder) {
  return *reinterpret_cast<NamingBuilder*>(required(builder, "builder"));
}

// Stores the result of `make`, an Index or a Shard, in *index.
template <class Make>
int produce(calzone_index** index, Make make) {
  clear_results(index);
  return guarded([&] {
    required(index, "index");
    *index = reinterpret_cast<calzone_index*>(as_index(make()).release());
  });
}

}  // namespace

const char* calzone_error_message(void) { return last_error_message(); }

void calzone_set_warning_callback(calzone_on_warning receive, void* context) {
  warning_callback() = {receive, context};
}

void calzone_set_poll_callback(calzone_on_poll ask, void* context) {
  cancel_state() = {ask, context};
}

const char* calzone_version(void) { return CALZONE_VERSION; }

const char* calzone_backend_at(size_t which) {
  return which < linked_backends().size() ? linked_backends()[which]->name : nullptr;
}

const char* calzone_mode_at(size_t which) {
  const char* name = nullptr;
  guarded([&] {
    static const std::vector<std::string> all = linked_modes();
    if (which < all.size()) name = all[which].c_str();
  });
  return name;
}

int calzone_text_statistics(const uint8_t* text, size_t length, calzone_on_progress progress,
                            void* context, calzone_statistics* result) {
  return guarded([&] {
    read_struct(result, "result");
    check_text_length(length, "the text");
    const Bytes bytes = span_of(text, length, "text");
    const Job job(0, progress, context);
    const Statistics found = statistics(bytes, SuffixArray(bytes, job), job);
    calzone_statistics own = {sizeof own, found.alphabet_size, found.inverse_match_probability,
                              found.bwt_runs};
    std::ranges::transform(found.orders, own.entropies, &Statistics::Order::entropy);
    std::ranges::transform(found.orders, own.contexts, &Statistics::Order::contexts);
    write_struct(result, own);
  });
}

int calzone_build(const uint8_t* text, size_t length, const char* options,
                  calzone_on_progress progress, void* context, calzone_index** index) {
  Text adopted = adopt_text(text, length, options);
  return produce(index, [&] {
    const BuildPlan plan(or_empty(options), UnknownNames::kRefuse);
    return plan.build(std::move(adopted), progress, context);
  });
}

int calzone_build_file(const char* path, const char* options, calzone_on_progress progress,
                       void* context, calzone_index** index) {
  return produce(index, [&] {
    return build_from_file(BuildPlan(or_empty(options), UnknownNames::kRefuse),
                           required(path, "path"), progress, context);
  });
}

int calzone_builder_open(const char* options, calzone_builder** builder) {
  clear_results(builder);
  return guarded([&] {
    required(builder, "builder");
    auto made = std::make_unique<NamingBuilder>(
        BuildPlan(or_empty(options), UnknownNames::kRefuse, {{kNamesOption, kTextKindOption}}));
    *builder = reinterpret_cast<calzone_builder*>(made.release());
  });
}

int calzone_builder_begin_document(calzone_builder* builder, const char* name, size_t name_length) {
  return guarded([&] { builder_of(builder).begin_document(name_from(name, name_length)); });
}

int calzone_builder_append(calzone_builder* builder, const uint8_t* bytes, size_t length) {
  return guarded([&] {
    NamingBuilder& own = builder_of(builder);
    own.text.append(own.intake.take(span_of(bytes, length, "bytes")));
  });
}

int calzone_builder_finish(calzone_builder* builder, calzone_on_progress progress, void* context,
                           calzone_index** index) {
  return produce(index, [&] { return builder_of(builder).finish(progress, context); });
}

void calzone_builder_close(calzone_builder* builder) {
  const std::unique_ptr<NamingBuilder> owned(reinterpret_cast<NamingBuilder*>(builder));
}

int calzone_open(const char* path, const char* options, calzone_index** index) {
  return produce(index, [&] {
    const Options given = Options::all_known(or_empty(options), kOpenOptions, "calzone_open");
    const bool loads_if_busy = given.flag("load_if_busy");
    const ReadSettings reading = {.residence = given.flag("map") ? Residence::kMapped
                                               : loads_if_busy   ? Residence::kOnDemand
                                                                 : Residence::kLoaded,
                                  .loads_if_busy = loads_if_busy,
                                  .most_loaded = given.number("memory", UINT64_MAX),
                                  .cache_size = given.number("cache", ReadSettings().cache_size),
                                  .direct = given.flag("direct"),
                                  .threads = threads_in(given, 1)};
    return Index::open(
        required(path, "path"),
        {reading, given.has("shard") ? std::optional(given.number("shard", 0)) : std::nullopt,
         given.has("root") ? root_from(given.text("root")) : std::string()});
  });
}

int calzone_save(const calzone_index* index, const char* path) {
  return guarded([&] { index_of(index).single_file_shard("saving").save(required(path, "path")); });
}

int calzone_verify(const char* path) {
  return guarded([&] { Index::open(required(path, "path"), {kOnDemand})->verify(); });
}

int calzone_check(const calzone_index* index, uint64_t steps) {
  return guarded([&] { index_of(index).check(steps); });
}

void calzone_close(calzone_index* index) {
  const std::unique_ptr<Index> owned(reinterpret_cast<Index*>(index));
}

uint64_t calzone_length(const calzone_index* index) {
  return index == nullptr ? 0 : index_of(index).length();
}

uint64_t calzone_size(const calzone_index* index) {
  return index == nullptr ? 0 : size_of(index_of(index).parts());
}

int calzone_file_size(const calzone_index* index, uint64_t* size) {
  clear_results(size);
  return guarded([&] { *required(size, "size") = index_of(index).file_size(); });
}

uint64_t calzone_pages_read(const calzone_index* index) {
  return index == nullptr ? 0 : index_of(index).pages_read();
}

const char* calzone_backend(const calzone_index* index) {
  return index == nullptr ? "" : index_of(index).backend_name();
}

const char* calzone_options(const calzone_index* index) {
  return index == nullptr ? "" : index_of(index).options().c_str();
}

const char* calzone_part(const calzone_index* index, size_t which, uint64_t* size) {
  clear_results(size);
  if (index == nullptr || which >= index_of(index).parts().size()) return nullptr;
  const Shard::Part& part = index_of(index).parts()[which];
  if (size != nullptr) *size = part.size;
  return part.name.c_str();
}

unsigned calzone_threads(const calzone_index* index) {
  return index == nullptr ? 0 : index_of(index).threads();
}

size_t calzone_shards(const calzone_index* index) {
  return index == nullptr ? 0 : index_of(index).members().size();
}

int calzone_shard_info(const calzone_index* index, size_t which, calzone_shard* shard) {
  return guarded([&] {
    const Index& open = index_of(index);
    read_struct(shard, "shard", offsetof(calzone_shard, format_version));
    if (which >= open.members().size())
      fail(CALZONE_ERROR_ARGUMENT, "there is no shard ", which, " among ", open.members().size());
    const Member& member = open.members()[which];
    write_struct(shard, {0, handle_of(&open.shard_index(which)), member.shard()->path().c_str(),
                         member.start(), member.start() + member.length(),
                         member.removed_documents(), member.shard()->format_version()});
  });
}
