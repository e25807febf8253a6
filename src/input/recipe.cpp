#include "src/input/recipe.hpp"

#include <algorithm>

#include "src/file/archived.hpp"

namespace calzone {
namespace {

constexpr const char* kFormatOptions[] = {"preset",     "fasta",  "jsonl", "text_field",
                                          "name_field", "unpack", "raw"};

Options overridden(Options recipe, const Options& given) {
  const auto erase = [&](std::initializer_list<const char*> names) {
    for (const char* name : names) recipe.erase(name);
  };
  if (given.has("preset")) erase({"fasta", "jsonl", "text_field", "name_field", "unpack", "raw"});
  const std::string_view preset = given.text("preset", recipe.text("preset"));
  if (!given.flag("fasta") && (given.flag("jsonl") || given.flag("raw")))
    preset == "genome" ? recipe.set("fasta", "0") : recipe.erase("fasta");
  if (!given.flag("jsonl") && (given.flag("fasta") || given.flag("raw") || given.has("jsonl")))
    erase({"jsonl", "text_field", "name_field"});
  for (const char* name : {"text_field", "name_field"}) {
    if (given.has(name)) recipe.erase(name);
  }
  if (given.flag("raw")) erase({"unpack"});
  if (given.flag("unpack")) erase({"raw"});
  return InputSettings::parse(recipe.as_text() + given.as_text(), "the index's recipe");
}

}  // namespace

Options recipe_in(Options options) {
  for (const char* name :
       {"output", "memory", "tmpdir", "root", "part", "documents", "files_from", "null"})
    options.erase(name);
  return options;
}

std::string format_in(const Options& options) {
  Options format;
  for (const char* name : kFormatOptions) {
    if (!options.text(name).empty()) format.set(name, std::string(options.text(name)));
    for (std::string& value : options.list(name)) format.add(name, std::move(value));
  }
  return has_format(format) ? format.as_text().substr(1) : "documents";
}

bool has_format(const Options& options) {
  return std::ranges::any_of(kFormatOptions, [&](const char* name) { return options.has(name); });
}

InputSettings settings_by_recipe(std::string_view recipe, const Options& given) {
  const Options stored = recipe_in(InputSettings::parse(recipe, "the index's recipe"));
  InputSettings settings(overridden(stored, given));
  const InputSettings own(overridden(InputSettings::parse(format_in(stored), "the recipe"), given));
  settings.named = own.choice;
  settings.named.skips_binary = given.flag("skip_binary");
  return settings;
}

const InputSettings& Formats::operator[](const std::string& format) {
  if (format.empty() || format == base_.format) return base_;
  if (const auto known = others_.find(format); known != others_.end()) return known->second;
  const InputSettings read(InputSettings::parse(without_archive(format), "the format of a source"));
  InputSettings& settings = others_.try_emplace(format, base_).first->second;
  settings.format = read.format;
  settings.fasta = read.fasta;
  settings.jsonl = read.jsonl;
  settings.fields = read.fields;
  settings.raw = read.raw;
  return settings;
}

}  // namespace calzone
