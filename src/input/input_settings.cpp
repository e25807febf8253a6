#include "src/input/input_settings.hpp"

#include "src/base/error.hpp"
#include "src/input/recipe.hpp"

namespace calzone {

Options InputSettings::parse(std::string_view options, std::string_view whose) {
  std::vector<OptionSpec> specs = {flag_option("documents"),
                                   flag_option("fasta"),
                                   flag_option("jsonl"),
                                   JsonFields::kOptions[0],
                                   JsonFields::kOptions[1],
                                   flag_option("unpack"),
                                   flag_option("raw"),
                                   flag_option("keep_going"),
                                   text_option("output"),
                                   size_option("memory"),
                                   text_option("tmpdir"),
                                   choice_option("preset", "code|corpus|genome"),
                                   list_option("files_from"),
                                   flag_option("null"),
                                   size_option("max_filesize"),
                                   flag_option("skip_binary"),
                                   flag_option("gitignore"),
                                   text_option("root"),
                                   choice_option("part", "named|found|inputs")};
  specs.insert(specs.end(), std::begin(FileRules::kOptions), std::end(FileRules::kOptions));
  return Options::all_known(options, specs, whose);
}

InputSettings::InputSettings(const Options& options)
    : format(format_in(options)),
      fields(options),
      raw(options.flag("raw")),
      keep_going(options.flag("keep_going")),
      output(options.text("output")),
      memory(options.number("memory", UINT64_MAX)),
      scratch_folder(options.text("tmpdir")),
      files_from(options.list("files_from")),
      choice{FileRules(options), options.number("max_filesize", UINT64_MAX)},
      list_has_zeros(options.flag("null")),
      root(options.text("root")),
      is_part(options.has("part")),
      are_found(options.text("part") == "found") {
  if (!root.empty() && !root.starts_with('/'))
    fail(CALZONE_ERROR_OPTION, "the option root takes an absolute path");
  const auto use = [&](const char* name, std::string_view preset) {
    if (options.has(name)) return options.flag(name) ? kAlways : kNever;
    return options.text("preset") == preset ? kWhereApplicable : kNever;
  };
  fasta = use("fasta", "genome") != kNever;
  jsonl = use("jsonl", "corpus");
  if (jsonl == kWhereApplicable && (raw || fasta)) jsonl = kNever;
  choice.skips_binary = use("skip_binary", "code") != kNever;
  named = choice;
  gitignore = use("gitignore", "code");
  documents = options.flag("documents") || jsonl != kNever || !files_from.empty();
  if (raw && options.flag("unpack"))
    fail(CALZONE_ERROR_OPTION, "`raw` cannot be used with `unpack`");
  if (fasta && jsonl != kNever) fail(CALZONE_ERROR_OPTION, "`fasta` cannot be used with `jsonl`");
  if (jsonl == kNever && (options.has("text_field") || options.has("name_field")))
    fail(CALZONE_ERROR_OPTION, "`text_field` and `name_field` need `jsonl`");
  if (list_has_zeros && files_from.empty()) fail(CALZONE_ERROR_OPTION, "`null` needs `files_from`");
}

}  // namespace calzone
