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
    flag_option("documents"),  flag_option("fasta"),
    flag_option("unpack"),     flag_option("raw"),
    flag_option("keep_going"), text_option("output"),
    size_option("memory"),     choice_option("preset", "code|corpus|genome")};
constexpr OptionSpec kPatternOptions[] = {flag_option("hex"), flag_option("reads")};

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
  if (given.note != nullptr) {
    receiver.note = [&](const char* key, std::string_view value) {
      obey(given.note(given.context, key, bytes_of(value).data(), value.size()));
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
    const auto flag_or_preset = [&](const char* name, std::string_view preset) {
      return given.has(name) ? given.flag(name) : given.text("preset") == preset;
    };
    read_inputs(strings_of(paths, number, "paths"),
                {given.flag("documents"), flag_or_preset("fasta", "genome"), given.flag("unpack"),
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
    auto made = std::make_unique<PatternReader>(required(path, "path"), given);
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
    *patterns = open.patterns().starts.data();
    *lengths = open.patterns().lengths.data();
    *number = open.patterns().starts.size();
  });
}

int calzone_patterns_field(calzone_patterns* reader, int field, const uint8_t* const** strings,
                           const size_t** lengths) {
  clear_results(strings, lengths);
  return guarded([&] {
    if (field != CALZONE_FIELD_NAME && field != CALZONE_FIELD_QUALITIES)
      fail(CALZONE_ERROR_ARGUMENT, "there is no field ", field);
    const auto& column =
        field == CALZONE_FIELD_NAME ? reader_of(reader).names() : reader_of(reader).qualities();
    if (column.starts.empty()) return;
    *required(strings, "strings") = column.starts.data();
    *required(lengths, "lengths") = column.lengths.data();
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
