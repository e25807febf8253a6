// calzone_input.h.
#pragma GCC visibility push(default)
#include <calzone_input.h>
#pragma GCC visibility pop

#include "src/base/boundary.hpp"
#include "src/base/options.hpp"
#include "src/base/warnings.hpp"
#include "src/input/inputs.hpp"
#include "src/input/pattern_reader.hpp"

using namespace calzone;

namespace {

constexpr OptionSpec kInputOptions[] = {
    flag_option("documents"),  flag_option("fasta"),  flag_option("unpack"), flag_option("raw"),
    flag_option("keep_going"), text_option("output"), size_option("memory")};
constexpr OptionSpec kPatternOptions[] = {flag_option("hex")};

void obey(int answer) {
  if (answer != CALZONE_GO_ON) fail(CALZONE_ERROR_CANCELLED, "the receiver stopped the reading");
}

Receiver receiver_of(const calzone_receiver& given) {
  require_size(given, "receiver");
  Receiver receiver = {
      [&](std::string_view name) {
        obey(required(given.begin_document, "begin_document")(given.context, name.data(),
                                                              name.size()));
      },
      [&](std::string_view bytes) {
        if (bytes.empty()) return;
        obey(required(given.append, "append")(given.context, bytes_of(bytes).data(), bytes.size()));
      }};
  if (given.take_file != nullptr) {
    receiver.take_file = [&](const std::string& path) {
      obey(given.take_file(given.context, path.c_str()));
    };
  }
  return receiver;
}

PatternReader& reader_of(calzone_patterns* reader) {
  return *reinterpret_cast<PatternReader*>(required(reader, "reader"));
}

}  // namespace

const char* calzone_input_error_message(void) { return last_error_message(); }

void calzone_input_set_warning_callback(calzone_on_warning receive, void* context) {
  warning_callback() = {receive, context};
}

int calzone_read_inputs(const char* const* paths, size_t number, const char* options,
                        const calzone_receiver* receiver) {
  return guarded([&] {
    const Options given =
        Options::all_known(or_empty(options), kInputOptions, "calzone_read_inputs");
    read_inputs(strings_of(paths, number, "paths"),
                {given.flag("documents"), given.flag("fasta"), given.flag("unpack"),
                 given.flag("raw"), given.flag("keep_going"), std::string(given.text("output")),
                 given.number("memory", UINT64_MAX)},
                receiver_of(*required(receiver, "receiver")));
  });
}

int calzone_patterns_open(const char* path, const char* options, calzone_patterns** reader) {
  clear_results(reader);
  return guarded([&] {
    required(reader, "reader");
    const Options given =
        Options::all_known(or_empty(options), kPatternOptions, "calzone_patterns_open");
    auto made = std::make_unique<PatternReader>(required(path, "path"), given.flag("hex"));
    *reader = reinterpret_cast<calzone_patterns*>(made.release());
  });
}

int calzone_patterns_read(calzone_patterns* reader, const uint8_t* const** patterns,
                          const size_t** lengths, size_t* number) {
  clear_results(patterns, lengths, number);
  return guarded([&] {
    required(patterns, "patterns");
    required(lengths, "lengths");
    required(number, "number");
    PatternReader& open = reader_of(reader);
    open.read();
    *patterns = open.starts().data();
    *lengths = open.lengths().data();
    *number = open.starts().size();
  });
}

const char* calzone_patterns_place(calzone_patterns* reader, uint64_t which) {
  const char* place = "";
  guarded([&] { place = reader_of(reader).place(which).c_str(); });
  return place;
}

void calzone_patterns_close(calzone_patterns* reader) {
  const std::unique_ptr<PatternReader> owned(reinterpret_cast<PatternReader*>(reader));
}
