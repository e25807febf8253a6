// The calls of calzone_succinct.h.
#include "src/api/handles.hpp"
#include "src/base/text_length.hpp"
#include "src/engine/stored_text/ebds_sequence.hpp"
#include "src/write/plan/build.hpp"

using namespace calzone;

namespace {

const SymbolSequence& sequence_of(const calzone_sequence* handle) {
  return *reinterpret_cast<const SymbolSequence*>(required(handle, "sequence"));
}

SymbolSequence& sequence_of(calzone_sequence* handle) {
  return *reinterpret_cast<SymbolSequence*>(required(handle, "sequence"));
}

[[noreturn, gnu::noinline, gnu::cold]] void fail_outside(uint64_t from, uint64_t to,
                                                         uint64_t length) {
  fail(CALZONE_ERROR_ARGUMENT, "[", from, ", ", to, ") is not a range within the sequence's ",
       length, " symbols");
}

Range within(const SymbolSequence& sequence, uint64_t from, uint64_t to) {
  if (from > to || to > sequence.length()) fail_outside(from, to, sequence.length());
  return {from, to};
}

// Sets *sequence from make(options).
template <class Make>
int make_sequence(const char* options, std::span<const OptionSpec> specs, uint64_t length,
                  calzone_sequence** sequence, Make make) {
  clear_results(sequence);
  return guarded([&] {
    required(sequence, "sequence");
    check_text_length(length, "the sequence");
    *sequence = reinterpret_cast<calzone_sequence*>(
        make(Options::all_known(or_empty(options), specs, "this call")).release());
  });
}

constexpr OptionSpec kBitOptions[] = {choice_option("kind", "plain|sparse|rrr")};

SymbolSequence::Kind bit_kind(const Options& options, std::string_view otherwise) {
  const auto& names = SymbolSequence::kKindNames;
  return static_cast<SymbolSequence::Kind>(
      std::ranges::find(names, options.text("kind", otherwise)) - names.begin());
}

}  // namespace

int calzone_sequence_of_bits(const uint64_t* words, uint64_t length, const char* options,
                             calzone_sequence** sequence) {
  return make_sequence(options, kBitOptions, length, sequence, [&](const Options& given) {
    return sequence_of_bits(span_of(words, divide_up(length, 64), "words"), length,
                            bit_kind(given, "plain"));
  });
}

int calzone_sequence_of_ones(const uint64_t* positions, size_t number, uint64_t length,
                             const char* options, calzone_sequence** sequence) {
  return make_sequence(options, kBitOptions, length, sequence, [&](const Options& given) {
    return sequence_of_ones(span_of(positions, number, "positions"), length,
                            bit_kind(given, "sparse"));
  });
}

int calzone_sequence_of_bytes(const uint8_t* bytes, size_t length, const char* options,
                              calzone_sequence** sequence) {
  static constexpr OptionSpec kOptions[] = {choice_option("kind", "static|dynamic|ebds"),
                                            kOrderOption, kThreadsOption};
  return make_sequence(options, kOptions, length, sequence, [&](const Options& given) {
    const Bytes all = span_of(bytes, length, "bytes");
    const Job job(threads_in(given, 0));
    if (given.text("kind") == "ebds") return ebds_sequence(all, given, job);
    if (given.has(kOrderOption.name))
      fail(CALZONE_ERROR_OPTION, "the option order needs kind=ebds");
    return given.text("kind") == "dynamic" ? dynamic_sequence(all) : static_sequence(all, job);
  });
}

int calzone_sequence_save(const calzone_sequence* sequence, const char* path) {
  return guarded([&] { sequence_of(sequence).save(required(path, "path")); });
}

int calzone_sequence_open(const char* path, const char* options, calzone_sequence** sequence) {
  static constexpr OptionSpec kOptions[] = {flag_option("map")};
  return make_sequence(options, kOptions, 0, sequence, [&](const Options& given) {
    return SymbolSequence::open(required(path, "path"), given.flag("map"), empty_ebds_sequence);
  });
}

void calzone_sequence_close(calzone_sequence* sequence) {
  const OwnedSequence owned(reinterpret_cast<SymbolSequence*>(sequence));
}

const char* calzone_sequence_kind(const calzone_sequence* sequence) {
  return sequence == nullptr ? "" : sequence_of(sequence).kind_name();
}

uint64_t calzone_sequence_length(const calzone_sequence* sequence) {
  return sequence == nullptr ? 0 : sequence_of(sequence).length();
}

uint64_t calzone_sequence_size(const calzone_sequence* sequence) {
  uint64_t size = 0;
  if (sequence != nullptr) guarded([&] { size = sequence_of(sequence).memory(); });
  return size;
}

int calzone_sequence_access(const calzone_sequence* sequence, uint64_t from, uint64_t to,
                            uint8_t* symbols) {
  return guarded([&] {
    const Range positions = within(sequence_of(sequence), from, to);
    if (positions.size() == 1) {
      *required(symbols, "symbols") = sequence_of(sequence).at(from);
    } else if (!positions.empty()) {
      sequence_of(sequence).access(positions, required(symbols, "symbols"));
    }
  });
}

int calzone_sequence_rank(const calzone_sequence* sequence, uint8_t symbol, uint64_t position,
                          uint64_t* rank) {
  clear_results(rank);
  return guarded([&] {
    within(sequence_of(sequence), 0, position);
    *required(rank, "rank") = sequence_of(sequence).rank(symbol, position);
  });
}

int calzone_sequence_select(const calzone_sequence* sequence, uint8_t symbol, uint64_t rank,
                            uint64_t* position) {
  clear_results(position);
  return guarded(
      [&] { *required(position, "position") = sequence_of(sequence).select(symbol, rank); });
}

int calzone_sequence_insert(calzone_sequence* sequence, uint64_t position, const uint8_t* bytes,
                            size_t length) {
  return guarded([&] {
    SymbolSequence& changed = sequence_of(sequence);
    within(changed, 0, position);
    check_text_length(changed.length() + std::min(length, kMaxTextLength + 1), "the sequence");
    changed.insert(position, span_of(bytes, length, "bytes"));
  });
}

int calzone_sequence_erase(calzone_sequence* sequence, uint64_t from, uint64_t to) {
  return guarded([&] { sequence_of(sequence).erase(within(sequence_of(sequence), from, to)); });
}
