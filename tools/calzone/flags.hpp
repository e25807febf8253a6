// The arguments that commands in several files share.
#pragma once

#include "tools/calzone/commands.hpp"

namespace calzone::tools {

inline constexpr Argument kJson = {"--json", "", "Print one JSON object per line"};
inline constexpr Argument kIndexPath =
    required({"FILE", "", "The index: a file, or a folder of shards"});
inline constexpr Argument kThreads = {"--threads", "N",
                                      "Use at most N threads (default: one per processor)"};
inline constexpr Argument kByNumber = {
    "--number", "", "Treat NAME as a document number, as printed by list --json"};
inline constexpr Argument kSource = {"--source", "FILE",
                                     "Use only the documents of this source; may be repeated"};

inline constexpr Argument kCache = {
    "--cache", "SIZE", "The cache for a gn index or one that exceeds memory, such as 0 or 256M"};
inline constexpr Argument kDirect = {"--direct", "",
                                     "For a gn index: bypass the operating system's file cache"};
inline const Group kIndexFile = {
    kIndexPath,
    kThreads,
    {"--load", "", "Load and verify the whole index before searching, if it fits in memory"},
    kCache,
    kDirect,
    {"--pages", "", "For a gn index: print the number of pages read to standard error"}};

inline constexpr Argument kHex = {"--hex", "", "Read patterns as hexadecimal bytes, such as 00ff"};
inline const Group kPatterns = {
    {"PATTERN", "", "The string to search for"},
    {"--patterns", "FILE",
     "Read the patterns from FILE (- for standard input), which has one per line or was written by "
     "genpatterns"},
    kHex,
    kJson};

inline constexpr Argument kRegex = {"-E,--regex", "",
                                    "Treat patterns as extended regular expressions"};
inline const Group kSyntax = {{"-i,--ignore-case", "", "Ignore the case of letters"},
                              {"-w,--word-regexp", "", "Match only whole words", "words"},
                              {"--bytes", "", "Match single bytes instead of UTF-8 characters"}};

inline constexpr Argument kReads = {
    "--reads", "FILE",
    "Search for each read or peptide in a FASTA or FASTQ file (- for "
    "standard input); reads match on both strands"};
inline const Group kMatching = {
    {"--all", "",
     "With --regex, report every start and end at which the expression matches, instead of only "
     "the "
     "leftmost-longest matches"},
    {"--mismatches", "N", "Allow up to N substitutions (at most 6)"},
    {"--edits", "N", "Allow up to N substitutions, insertions and deletions (at most 6)"},
    {"--both-strands", "", "Also search for the reverse complement"},
    {"--iupac", "", "Let an IUPAC code such as R or N match any base that it stands for"},
    {"--pam", "MOTIF",
     "Require this motif, such as NGG, directly after each match. Leave it out of the pattern, and "
     "add --both-strands to search the reverse strand too"},
    {"--pam5", "MOTIF", "Require this motif, such as TTTV, directly before each match"},
    {"--best", "", "For each pattern, report only the matches with the fewest errors"},
    {"--unique", "", "Report a pattern's best match only if no other place matches as well"},
    {"--loci", "",
     "Where matches overlap on a strand, report the one with the fewest errors, then the fewest "
     "gaps, then the leftmost"}};

// Returns the options for the calls of calzone_batch.h.
inline std::string matching_options(const Request& request) {
  return request.options({{kRegex}, kSyntax, kMatching}) + (request.has("--reads") ? " reads" : "");
}

inline const Group kGlobs = {{"--include", "GLOB", "Use only the files whose names match GLOB"},
                             {"--exclude", "GLOB", "Skip the files whose names match GLOB"},
                             {"--exclude-dir", "GLOB", "Skip the folders whose names match GLOB"}};

inline const Group kRecords = {
    {"--jsonl", "",
     "Read JSON Lines or a JSON array, and take the text of each record as a document or a query"},
    {"--text-field", "NAME",
     "The JSON field that contains the text (default text). Write a.b for the field b of the "
     "object a, or of each object in the list a. Several texts are joined with newlines"},
    {"--name-field", "NAME",
     "The JSON field that contains the record's name; several are joined with colons"}};

inline constexpr Argument kText =
    required({"TEXT", "", "The text: a file, which may be compressed, or - for standard input"});
inline const Group kUnpacking = {
    {"--unpack", "",
     "Decompress files. This is the default, except in add on an index built with --raw"},
    {"--raw", "", "Use each file's bytes unchanged, even if it is compressed or an archive"}};

}  // namespace calzone::tools
