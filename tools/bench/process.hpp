// Measuring in a process of its own, which starts with no memory to its name.
#pragma once

#include <filesystem>
#include <functional>

namespace calzone::bench {

void in_child(const std::function<void()>& body);

// Of a build.
struct Cost {
  double seconds = 0;
  double growth = 0;  // of the resident size, in bytes
  double peak = 0;    // the same with what the process started with
};

// Runs `build`, which gives its seconds, in a child, and keeps the cost beside `index`.
Cost record_cost(const std::filesystem::path& index, const std::function<double()>& build);
// Whether the index was built to its end since the text was written.
bool is_fresh(const std::filesystem::path& index, const std::filesystem::path& text);
Cost recorded_cost(const std::filesystem::path& index);

void write_file(const std::filesystem::path& path, std::string_view bytes);

}  // namespace calzone::bench
