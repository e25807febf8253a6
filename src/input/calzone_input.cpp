// The calls of calzone_input.h.
#pragma GCC visibility push(default)
#include <calzone_input.h>
#pragma GCC visibility pop

#include "src/base/boundary.hpp"
#include "src/base/options.hpp"
#include "src/input/indexing.hpp"
#include "src/input/pattern_queue.hpp"
#include "src/input/tracking.hpp"

using namespace calzone;

namespace {

constexpr OptionSpec kPatternOptions[] = {flag_option("hex"),      flag_option("reads"),
                                          flag_option("queries"),  flag_option("jsonl"),
                                          JsonFields::kOptions[0], JsonFields::kOptions[1],
                                          flag_option("whole"),    flag_option("read_ahead")};
constexpr OptionSpec kUpdateOptions[] = {text_option("root"),   flag_option("keep_going"),
                                         flag_option("force"),  number_option("threads"),
                                         size_option("memory"), text_option("tmpdir")};

ReceiveChange change_receiver(calzone_on_change receive, void* context) {
  return [=](calzone_change kind, const std::string& path) {
    return receive != nullptr && receive(context, kind, path.c_str()) == CALZONE_GO_ON;
  };
}

void obey(int answer) {
  if (answer != CALZONE_GO_ON) fail(CALZONE_ERROR_CANCELLED, "the receiver stopped the reading");
}

Receiver receiver_of(const calzone_receiver* from) {
  const calzone_receiver given = read_struct(from, "receiver");
  Receiver receiver = {
      [=](std::string_view name) {
        obey(required(given.begin_document, "begin_document")(given.context, name.data(),
                                                              name.size()));
      },
      [=](std::string_view bytes) {
        if (bytes.empty()) return;
        obey(required(given.append, "append")(given.context, bytes_of(bytes).data(), bytes.size()));
      }};
  if (given.take_file != nullptr) {
    receiver.take_file = [=](const std::string& path) {
      obey(given.take_file(given.context, path.c_str()));
    };
  }
  if (given.note != nullptr) {
    receiver.note = [=](const char* key, std::string_view value) {
      obey(given.note(given.context, key, bytes_of(value).data(), value.size()));
    };
  }
  return receiver;
}

PatternQueue& reader_of(calzone_patterns* reader) {
  return *reinterpret_cast<PatternQueue*>(required(reader, "reader"));
}

}  // namespace

const char* calzone_input_error_message(void) { return calzone_error_message(); }

void calzone_input_set_warning_callback(calzone_on_warning receive, void* context) {
  calzone_set_warning_callback(receive, context);
}

int calzone_read_inputs(const char* const* paths, size_t number, const char* options,
                        const calzone_receiver* receiver) {
  return guarded([&] {
    const std::vector<std::string> names = strings_of(paths, number, "paths");
    InputSettings settings(InputSettings::parse(or_empty(options), "calzone_read_inputs"));
    const Receiver own = receiver_of(receiver);
    const Inputs inputs(names, settings);
    FileReader reader(settings);
    read_inputs(inputs, settings, reader, own);
  });
}

int calzone_read_record(const char* json, size_t length, const char* recipe, const char* options,
                        const calzone_receiver* receiver) {
  return guarded([&] {
    const Options given =
        Options::all_known(or_empty(options), JsonFields::kOptions, "calzone_read_record");
    Options stored(or_empty(recipe), JsonFields::kOptions);
    for (const OptionSpec& spec : JsonFields::kOptions) {
      if (given.has(spec.name)) stored.erase(std::string(spec.name));
    }
    for (const auto& [name, value] : given.listed()) stored.add(name, value);
    JsonParser parser{JsonFields(stored)};
    const Receiver to = receiver_of(receiver);
    const JsonRecord& record =
        parser.parse({required(json, "json"), length}, [] { return "the record"; });
    to.begin_document(record.name);
    to.note("fields", record.others);
    to.append(record.text);
  });
}

int calzone_list_inputs(const char* const* paths, size_t number, const char* options,
                        calzone_on_file receive, void* context) {
  return guarded([&] {
    required(receive, "receive");
    list_inputs(
        strings_of(paths, number, "paths"),
        InputSettings(InputSettings::parse(or_empty(options), "calzone_list_inputs")),
        [&](const InputFile& file) {
          obey(receive(context, file.name.c_str(), file.status.st_size, file.is_named ? 1 : 0));
        });
  });
}

int calzone_write_inputs(calzone_writer* writer, const char* const* paths, size_t number,
                         const char* options) {
  return guarded([&] {
    try {
      write_inputs(required(writer, "writer"), strings_of(paths, number, "paths"),
                   InputSettings::parse(or_empty(options), "calzone_write_inputs"));
    } catch (...) {
      // The writer may hold a part of the input. This call fails, after which it refuses a commit.
      calzone_writer_append(writer, nullptr, 1);
      throw;
    }
  });
}

int calzone_find_changes(const char* path, const char* options, calzone_on_change receive,
                         void* context) {
  return guarded([&] {
    find_changes(required(path, "path"),
                 Options::all_known(or_empty(options), std::span(kUpdateOptions).first(2),
                                    "calzone_find_changes"),
                 change_receiver(required(receive, "receive"), context));
  });
}

int calzone_update(const char* path, const char* options, calzone_on_progress progress,
                   void* progress_context, calzone_on_change receive, void* context) {
  return guarded([&] {
    update(required(path, "path"),
           Options::all_known(or_empty(options), kUpdateOptions, "calzone_update"), progress,
           progress_context, change_receiver(receive, context));
  });
}

int calzone_patterns_open(const char* path, const char* options, calzone_patterns** reader) {
  clear_results(reader);
  return guarded([&] {
    required(reader, "reader");
    const Options given =
        Options::all_known(or_empty(options), kPatternOptions, "calzone_patterns_open");
    auto made = std::make_unique<PatternQueue>(required(path, "path"), given);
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
    PatternQueue& open = reader_of(reader);
    open.read();
    *patterns = open.patterns.starts;
    *lengths = open.patterns.lengths;
    *number = open.patterns.size;
  });
}

int calzone_patterns_field(calzone_patterns* reader, int field, const uint8_t* const** strings,
                           const size_t** lengths) {
  clear_results(strings, lengths);
  return guarded([&] {
    if (field != CALZONE_FIELD_NAME && field != CALZONE_FIELD_QUALITIES)
      fail(CALZONE_ERROR_ARGUMENT, "there is no field ", field);
    const PatternQueue::View column =
        field == CALZONE_FIELD_NAME ? reader_of(reader).names : reader_of(reader).qualities;
    if (column.size == 0) return;
    *required(strings, "strings") = column.starts;
    *required(lengths, "lengths") = column.lengths;
  });
}

const char* calzone_patterns_place(calzone_patterns* reader, uint64_t which) {
  const char* place = "";
  guarded([&] { place = reader_of(reader).place(which).c_str(); });
  return place;
}

void calzone_patterns_close(calzone_patterns* reader) {
  const std::unique_ptr<PatternQueue> owned(reinterpret_cast<PatternQueue*>(reader));
}
