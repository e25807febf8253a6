#include "src/write/plan/build.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <vector>

#include "src/base/error.hpp"
#include "src/base/text_length.hpp"
#include "src/collection/presets.hpp"
#include "src/construct/parse/cuts.hpp"
#include "src/file/atomic_file.hpp"
#include "src/file/collector.hpp"
#include "src/write/plan/budget.hpp"

namespace calzone {
namespace {

constexpr uint64_t kDefaultSampleRate = 64;

// The memory per text byte that index=auto needs to sort a text and build from its suffix array.
constexpr uint64_t kStatisticsMemory = 12;
constexpr uint64_t kLongestSampleForChoice = 256 * kMiB;
// A shorter text is not searched for repeats.
constexpr uint64_t kLeastParsed = 32 * kMiB;

constexpr OptionSpec kCommonOptions[] = {
    text_option("index"),  number_option("samplerate"),
    kThreadsOption,        flag_option("bidirectional"),
    flag_option("lcp"),    flag_option("free_text"),
    size_option("memory"), text_option("tmpdir"),
    kSorterOption,         kStoreOption,
    kOrderOption,          kPresetOption,
};

// The options of the original Pizza&Chili indexes. Every backend accepts them, and ignores those
// that do not apply to it.
constexpr OptionSpec kClassicOptions[] = {
    flag_option("copy_text"),   flag_option("withload"), number_option("sampletext"),
    number_option("samplepsi"), number_option("factor"), kFilenameOption,
    number_option("-a", 0, 2),  number_option("-B"),     number_option("-b"),
    text_option("-f"),
};

// Below 1, -f is the fraction of positions that are sampled. From 1 up, it is the sample rate.
uint64_t rate_from_frequency(std::string_view text) {
  double value = -1;
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error != std::errc() || stop != end || !std::isfinite(value) || value < 0) {
    fail(CALZONE_ERROR_OPTION,
         "the option `-f` takes a fraction below 1, or a step from 1 up, not ", in_quotes(text));
  }
  const double step = value > 0 && value < 1 ? 1 / value : value;
  return static_cast<uint64_t>(std::llround(std::min(step, static_cast<double>(kMaxTextLength))));
}

// free_text=0 overrides every other option, so a program can pass on options without parsing them.
bool asks_to_free(std::string_view options) noexcept {
  bool by_name = false;
  bool by_letter = false;
  for (std::string_view name; !(name = take_option_token(options).raw).empty();) {
    std::string_view rest = options;
    const OptionToken next = take_option_token(rest);
    if (name == "free_text" && next.after_equals && flag_value(next.raw) != true) return false;
    if (name == "free_text") by_name = true;
    if (name == "-a") by_letter = parse_number(next.raw) == 1;
    if (next.after_equals || name == "tmpdir" || name == kFilenameOption.name) options = rest;
  }
  return by_name || by_letter;
}

// Some backends accept a bare number as an option. It must be the first unknown word, since a later
// number is the value of the unknown word before it.
void take_bare_number(const Backend& backend, Options& options) {
  const OptionSpec* const spec = backend.bare_number;
  if (spec == nullptr || options.unknown().empty() || options.has(spec->name)) return;
  if (const auto number = parse_number(options.unknown().front()))
    options.set(spec->name, concat(std::clamp(*number, spec->least, spec->most)));
}

// Builds an engine of the empty text. It shows what the real engine will support, so that bad
// options fail before a long build.
std::unique_ptr<Engine> empty_engine(const Backend& backend, const Options& options,
                                     const Job& job) {
  Text empty{Bytes()};
  return backend.build({empty, {}, options, job.quiet()});
}

// Returns why the engine does not support the option store, or null if it does.
const char* reason_against_store(Engine& engine) {
  if (engine.collection() != nullptr) return "its text changes";
  return engine.keeps_plain_text() ? "it already stores the plain text" : nullptr;
}

void check_store(const Backend& backend, const Options& options) {
  if (!TextStore::is_wanted(options)) return;
  if (const char* reason = reason_against_store(*empty_engine(backend, options, Job(1))))
    fail(CALZONE_ERROR_OPTION, "the option store cannot be used with this kind of ", backend.name,
         ": ", reason);
}

// Adds the preset's options that the caller has not set and that the backend supports.
void add_preset(const Preset& preset, const Backend& backend, Options& options) {
  const auto engine = empty_engine(backend, options, Job(1));
  if (!options.has(kStoreOption.name) && reason_against_store(*engine) == nullptr)
    options.set(kStoreOption.name, preset.store);
  if (preset.is_bidirectional && !options.has("bidirectional") && engine->stepper() != nullptr &&
      engine->collection() == nullptr)
    options.set("bidirectional", "1");
}

// Fails unless the backend has a static BWT. Returns whether the engine will have samples.
bool require_fixed_bwt(const char* option, const Backend& backend, const Options& options,
                       const Job& job) {
  const std::unique_ptr<Engine> trial = empty_engine(backend, options, job);
  if (trial->stepper() == nullptr)
    fail(CALZONE_ERROR_OPTION, "the option ", option, " needs a BWT, and this kind of ",
         backend.name, " has none");
  if (trial->collection() != nullptr)
    fail(CALZONE_ERROR_OPTION, "the option ", option,
         " needs a text that does not change, so it cannot be used with ", backend.name);
  return trial->stepper()->samples() != nullptr;
}

// Builds the index of the reversed text. It has no samples, since it is used only for counting.
std::unique_ptr<Engine> build_reversed(const Backend& backend, const Options& options,
                                       const Text& text, const Route& route, const Job& job) {
  Collector bytes("the reversed text", text.is_streamed() ? 0 : UINT64_MAX, job.workspace().folder);
  const TextSource source = text.source();
  std::vector<uint8_t> piece;
  for (uint64_t end = text.length(); end > 0; end -= piece.size()) {
    piece.resize(std::min(end, 256 * kKiB));
    source.read(end - piece.size(), piece);
    std::ranges::reverse(piece);
    bytes.append(piece);
  }
  Text reversed = Text::of(std::move(bytes));
  if (text.is_streamed()) route.stream(reversed);
  return backend.build(
      {reversed, {text.length(), 0}, options, job.with_nothing_spare(), nullptr, true});
}

}  // namespace

BuildPlan::BuildPlan(std::string_view options, UnknownNames unknown,
                     std::span<const OptionSpec> more, Purpose purpose) {
  std::vector<OptionSpec> specs(std::begin(kCommonOptions), std::end(kCommonOptions));
  specs.insert(specs.end(), more.begin(), more.end());
  specs.insert(specs.end(), std::begin(kClassicOptions), std::end(kClassicOptions));
  const Options common(options, specs);
  const Preset* const preset = preset_in(common);
  const std::string name(
      common.text("index", preset != nullptr ? preset->backend : linked_backends()[0]->name));
  specs.resize(std::size(kCommonOptions) + more.size());
  if (name == "auto") {
    specs.push_back(kPreferOption);
  } else {
    backend_ = &backend_named(
        name, concat("the option `", common.has("index") ? "index" : "preset", "` names"));
    specs.insert(specs.end(), backend_->options.begin(), backend_->options.end());
  }
  const size_t current = specs.size();
  specs.insert(specs.end(), std::begin(kClassicOptions), std::end(kClassicOptions));
  options_ = Options(options, specs);
  if (unknown == UnknownNames::kRefuse) {
    options_.refuse_unknown(std::span(specs).first(current), name);
  } else if (backend_ != nullptr) {
    take_bare_number(*backend_, options_);
  }
  if (purpose == kForShards) {
    shared_budget_ = budget();
    options_.erase("memory");
  }
  // Every backend that index=auto can choose supports the same options as the default backend.
  const Backend& likely = backend_ != nullptr ? *backend_ : *linked_backends().front();
  if (preset != nullptr) add_preset(*preset, likely, options_);
  check_store(likely, options_);
  sample_rate_ = preset != nullptr ? preset->sample_rate : kDefaultSampleRate;
  if (options_.has("-f")) sample_rate_ = rate_from_frequency(options_.text("-f"));
  sample_rate_ = options_.number(kClassicRateOption.name, sample_rate_);
  sample_rate_ = options_.number("samplerate", sample_rate_);
  if (options_.has(kOrderOption.name) && options_.text(kStoreOption.name) != "ebds")
    fail(CALZONE_ERROR_OPTION, "the option order needs store=ebds");
  if (options_.flag("lcp") && (budget() || sample_rate_ == 0))
    fail(CALZONE_ERROR_OPTION, "the option lcp cannot be used with ",
         budget() ? "the option `memory`" : "samplerate=0");
  if (asks_for_parse() &&
      (backend_ == nullptr || backend_->parsing == nullptr || options_.flag("lcp")))
    fail(CALZONE_ERROR_OPTION, "sorter=parse serves only ssa, af and rlfm, without the option lcp");
  if (backend_ == nullptr) return;
  if (budget()) require_streaming(*backend_, options_);
  for (const char* option : {"bidirectional", "lcp"}) {
    if (options_.flag(option)) require_fixed_bwt(option, *backend_, options_, Job(1));
  }
  const std::string filename(options_.text(kFilenameOption.name));
  if (!filename.empty() &&
      std::ranges::count(backend_->options, kFilenameOption.name, &OptionSpec::name) > 0) {
    own_file_ = with_extension(filename, *backend_);
    AtomicFile::check(own_file_);
  }
}

std::optional<uint64_t> BuildPlan::budget() const {
  return options_.has("memory") ? std::optional(options_.number("memory", 0)) : std::nullopt;
}

uint64_t BuildPlan::most_text_held() const {
  if (backend_ != nullptr && !backend_->streams(options_)) return UINT64_MAX;
  if (budget() || shared_budget_ || asks_for_parse()) return 0;
  const uint64_t most = usable_memory(kMaxTextLength) / kStatisticsMemory;
  const bool may_parse =
      backend_ != nullptr && parsing_by_default(*backend_, options_) == Parsing::kAlways;
  return may_parse ? std::min(most, kLeastParsed) : most;
}

// Dense samples would take much scratch space.
Parsing BuildPlan::parsing_by_default(const Backend& backend, const Options& options) const {
  constexpr uint64_t kLeastRate = 8;
  return backend.parsing == nullptr || options_.has(kSorterOption.name) || options_.flag("lcp") ||
                 (sample_rate_ > 0 && sample_rate_ < kLeastRate)
             ? Parsing::kOnRequest
             : backend.parsing(options);
}

bool BuildPlan::asks_for_parse() const { return options_.text(kSorterOption.name) == "parse"; }

// Looking for repeats reads the text once more. That is little beside a build in blocks.
bool BuildPlan::should_parse(const Backend& backend, const Options& options, const Text& text,
                             const Route& route, const Job& job) const {
  if (asks_for_parse()) return true;
  const Parsing least = route.block_size > 0 ? Parsing::kInPlaceOfBlocks : Parsing::kAlways;
  return parsing_by_default(backend, options) >= least && text.length() >= kLeastParsed &&
         !text.is_sorted() &&
         repeats_enough_to_parse(text.source(),
                                 Job(route.threads, nullptr, nullptr, job.workspace()));
}

std::string BuildPlan::shape() const {
  Options rest = options_;
  for (const char* name :
       {"index", "samplerate", "-f", "-a", "threads", "memory", "tmpdir", "sorter", "free_text",
        "names", "shard_size", "preset", "force", "text_kind"})
    rest.erase(name);
  return concat("index=", backend_ == nullptr ? "auto" : backend_->name,
                " samplerate=", sample_rate_, rest.as_text());
}

bool BuildPlan::can_stream() const {
  return (backend_ == nullptr || backend_->streams(options_)) && !options_.flag("lcp");
}

uint64_t BuildPlan::memory_to_build(uint64_t length) const {
  constexpr uint64_t kFixed = 24 * kMiB;
  const uint64_t own =
      backend_ == nullptr ? kStatisticsMemory : backend_->most_memory_per_byte(options_);
  const uint64_t wider_rows = length < INT32_MAX ? 0 : 8;
  const uint64_t samples = sample_rate_ == 0 ? 0 : 16 * length / sample_rate_;
  const MemoryNeed store = TextStore::memory_needed(length, options_);
  return kFixed + samples + store.shared + store.extra_if_in_memory +
         length * (own + wider_rows + (options_.flag("bidirectional") ? 5 : 0) +
                   (options_.flag("lcp") ? 6 : 0));
}

void BuildPlan::limit(unsigned threads, std::optional<uint64_t> memory, uint64_t set_aside,
                      uint64_t longest_text) {
  if (memory) set_aside_ = set_aside;
  longest_text_ = longest_text;
  options_.set(kThreadsOption.name, concat(threads));
  if (memory && can_stream()) options_.set("memory", concat(*memory));
}

// If the text's suffix array does not fit in memory, the choice is based on a prefix of the text.
Choice BuildPlan::choose(Text& text, Basics basics, const Job& job) const {
  const bool prefer_size = options_.text(kPreferOption.name) == "size";
  const uint64_t memory = budget().value_or(usable_memory(text.length()));
  const uint64_t most = (memory - std::min(memory, 16 * kMiB)) / kStatisticsMemory;
  if (!budget() && text.length() <= most) {
    text.hold(job);
    return choose_backend(statistics(text.bytes(), text.suffixes(job), job), basics, prefer_size);
  }
  const Buffer<uint8_t> start(std::min({text.length(), most, kLongestSampleForChoice}));
  text.source().read(0, start.span());
  return choose_backend(statistics(start.span(), SuffixArray(start.span(), job), job),
                        {start.size(), basics.sample_rate}, prefer_size, true);
}

std::unique_ptr<Shard> BuildPlan::build(Text text, calzone_on_progress progress, void* context,
                                        std::optional<PackedDocuments::Builder> documents) const {
  check_text_length(text.length(), "the text");
  if (text.is_held() && text.bytes().data() == nullptr && text.length() > 0) {
    fail(CALZONE_ERROR_ARGUMENT, "text is NULL");
  }
  const Basics basics = {text.length(), sample_rate_};
  const Job job(
      static_cast<unsigned>(options_.number("threads", 0)), progress, context,
      {.folder = scratch_folder(), .set_aside = set_aside_, .longest_text = longest_text_},
      options_.text(kSorterOption.name) == "divsufsort" ? Sorter::kDivsufsort : Sorter::kInduced);
  const bool both_ways = options_.flag("bidirectional");
  const Backend* chosen = backend_;
  Options options = options_;
  const auto route_for = [&](Choice choice) {
    chosen = choice.backend;
    if (backend_ == nullptr) options = Options(choice.options, chosen->options);
    return choose_route(*chosen, {text, basics, options, job}, budget(),
                        {documents ? documents->memory_needed() : 0, both_ways,
                         TextStore::memory_needed(text.length(), options_)});
  };
  Route route;
  try {
    route = route_for(backend_ != nullptr ? Choice{backend_, {}} : choose(text, basics, job));
  } catch (const Error& error) {
    // The choice depends on the budget, so an error always states the default backend's minimum.
    if (backend_ != nullptr ||
        (error.code() != CALZONE_ERROR_LIMIT && error.code() != CALZONE_ERROR_MEMORY))
      throw;
    route = route_for({linked_backends().front(), {}});
  }
  const Backend& backend = *chosen;
  if (options_.flag("lcp") && route.block_size > 0)
    fail(CALZONE_ERROR_MEMORY,
         "the option lcp needs the text's suffix array in memory, and too little memory is "
         "available");
  if (should_parse(backend, options, text, route, job))
    route = parsing_route(route, text.length(), budget());
  route.block_size > 0 ? route.stream(text) : text.hold(job);
  const Job routed(route.threads, progress, context, route.room, job.sorter());
  Corpus::Additions additions = {nullptr, nullptr,
                                 documents ? std::move(*documents).finish() : PackedDocuments()};
  if (TextStore::is_wanted(options_))
    additions.store = std::make_unique<TextStore>(text, options_, routed);
  if (both_ways) {
    require_fixed_bwt("bidirectional", backend, options, job);
    additions.reversed = build_reversed(backend, options, text, route, routed);
  }
  if (options_.flag("lcp")) {
    const bool has_samples = require_fixed_bwt("lcp", backend, options, job);
    additions.tree = std::make_unique<TreeParts>(text, additions.documents.separator(),
                                                 has_samples ? 0 : sample_rate_, routed);
  }
  auto engine = backend.build({text, basics, options, routed, &additions.documents});
  auto index =
      std::make_unique<Shard>(Corpus(backend, basics, std::move(engine), std::move(additions)));
  if (own_file_.empty()) return index;
  std::exchange(index, nullptr)->save(own_file_);
  return Shard::open(own_file_);
}

Text adopt_text(const uint8_t* text, size_t length, const char* options) noexcept {
  const bool owned = options != nullptr && asks_to_free(options);
  return Text({text, length}, Malloced<uint8_t>(owned ? const_cast<uint8_t*>(text) : nullptr));
}

}  // namespace calzone
