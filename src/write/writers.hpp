// The kinds of writer.
#pragma once

#include "src/write/writer.hpp"

namespace calzone {

std::unique_ptr<Writer> build_file(const std::string& path, const BuildPlan& plan,
                                   ProgressCallback progress);
// The plan's options must include shard_size.
std::unique_ptr<Writer> build_folder(const std::string& path, BuildPlan plan,
                                     ProgressCallback progress);

// `options` are those of calzone_writer_open.
std::unique_ptr<Writer> change_file(const std::string& path, const Options& options);
std::unique_ptr<Writer> change_folder(const std::string& path, const Options& options,
                                      ProgressCallback progress);

// See calzone_join.
void join_indexes(std::span<const std::string> inputs, const std::string& path,
                  std::string_view options, ProgressCallback progress);

// See calzone_upgrade. Returns the number of files that were rewritten.
uint64_t upgrade_index(const std::string& path, ProgressCallback progress);

}  // namespace calzone
