// Turns the options of a query into a Query.
#pragma once

#include "src/api/handles.hpp"
#include "src/base/options.hpp"
#include "src/query/query.hpp"

namespace calzone {

using Specs = std::span<const OptionSpec>;

constexpr OptionSpec kApproximateOptions[] = {
    number_option("mismatches", 0, Tolerance::kMostErrors),
    number_option("edits", 0, Tolerance::kMostErrors), flag_option("both_strands")};
constexpr OptionSpec kSyntaxOptions[] = {flag_option("ignore_case"), flag_option("bytes"),
                                         flag_option("fixed"),       flag_option("words"),
                                         flag_option("whole_lines"), flag_option("smart_case")};
constexpr OptionSpec kPairsOption[] = {flag_option("all")};

// Parses options that may be those of the lists, or threads. `whose` names the call in errors.
Options options_of(const char* text, std::initializer_list<Specs> lists, std::string_view whose);
// The same for the options of calzone_locate_many, and `more`.
Options batch_options(const char* text, std::string_view whose, Specs more = {});

unsigned threads_for(const calzone_index* index, const Options& given);

// For a call that makes one kind of search.
Query query_of(const calzone_index* index, const Options& given, Query::Kind kind);
// For a call whose options choose the kind.
Query batch_query(const calzone_index* index, const Options& given);

}  // namespace calzone
