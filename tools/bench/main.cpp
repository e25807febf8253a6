// calzone-bench: the compiled half of the benchmark, which run.py starts once for each subject.
//
// It reads requests from standard input, each a line of fields separated by tabs. It answers each
// with a line of numbers, or with "error CODE MESSAGE".
#include <malloc.h>

#include <atomic>
#include <climits>
#include <future>
#include <iostream>
#include <sstream>

#include "tools/bench/library.hpp"
#include "tools/measure/plot.hpp"
#include "tools/measure/workload.hpp"

namespace calzone::bench {
namespace {

using Fields = std::vector<std::string>;
using tools::fixed;
using tools::number_argument;

constexpr tools::Usage kUsage = {
    "calzone-bench", 1, 2,
    "SUBJECT [LIBRARY] | draw TEXT | plot\n"
    "`make bench` runs this program. The requests and their answers are:\n"
    "  SUBJECT  build TEXT INDEX OPTIONS        seconds\n"
    "           open TEXT INDEX OPTIONS         bytes\n"
    "           run QUERY OPTIONS FILE CALLERS  seconds, results, checksum, pages read\n"
    "  draw     WORKLOAD AMOUNT SEED            the start and the length of each piece\n"
    "  plot     PANEL NAME SIZE TIME            one SVG picture, at the end"};

// Returns no fields at the end of the input.
Fields next_request() {
  std::string line;
  if (!std::getline(std::cin, line)) return {};
  std::istringstream stream(line + '\t');
  Fields fields;
  for (std::string field; std::getline(stream, field, '\t');) fields.push_back(field);
  return fields;
}

void serve(const std::function<std::string(const Fields&)>& answer) {
  for (Fields request; !(request = next_request()).empty(); tools::flush_output()) {
    try {
      tools::print(answer(request) + "\n");
    } catch (const Error& error) {
      tools::print(concat("error ", int{error.code()}, " ", escaped(error.what()), "\n"));
    }
  }
}

// Each line of the file has the start of a pattern, and the pattern in hexadecimal. The patterns
// are dealt to the callers in turn.
std::vector<Work> read_work(const Fields& request) {
  std::vector<Work> shares(number_argument("CALLERS", request.at(4), 1), {request[1], request[2]});
  std::ifstream file(request[3]);
  uint64_t start = 0;
  std::string digits;
  for (size_t at = 0; file >> start >> digits; ++at) {
    Work& share = shares[at % shares.size()];
    share.starts.push_back(start);
    share.patterns.push_back(from_hex(digits, [&] { return request[3]; }));
  }
  if (shares.back().patterns.empty()) fail(CALZONE_ERROR_ARGUMENT, "a caller has no patterns");
  return shares;
}

// The first share runs on this thread, and each other share on a thread of its own.
std::string time_turn(Subject& subject, const std::vector<Work>& shares) {
  std::vector<Outcome> outcomes(shares.size());
  for (size_t at = 0; at < shares.size(); ++at)
    outcomes[at].extracted.resize(join(shares[at].patterns, "").size());
  const uint64_t pages_before = subject.pages_read();
  // The watch starts when every thread is running, since a new thread can wait long for a core.
  std::atomic<size_t> starting = shares.size();
  const auto start_together = [&] {
    for (--starting; starting > 0;) {
    }
  };
  std::vector<std::future<void>> others;
  for (size_t at = 1; at < shares.size(); ++at) {
    others.push_back(std::async(std::launch::async, [&, at] {
      start_together();
      subject.run(shares[at], outcomes[at]);
    }));
  }
  start_together();
  outcomes[0].watch = {};
  subject.run(shares[0], outcomes[0]);
  for (std::future<void>& other : others) other.get();
  const double seconds = outcomes[0].watch.seconds();
  uint64_t results = 0;
  uint64_t checksum = 0;
  for (const Outcome& outcome : outcomes) {
    results += outcome.results;
    checksum += outcome.sum;
    if (shares[0].query.starts_with("extract"))
      checksum += std::hash<std::string>()(outcome.extracted);
  }
  return concat(fixed(seconds, 9), " ", results, " ", checksum, " ",
                subject.pages_read() - pages_before);
}

void serve_subject(const std::string& name) {
  Subjects all = library_subjects();
  for (const auto more : {plain_subjects, sdsl_subjects, dynamic_subjects}) all.merge(more());
  if (!all.contains(name)) fail(CALZONE_ERROR_ARGUMENT, "there is no subject ", in_quotes(name));
  const std::unique_ptr<Subject> subject = all[name]();
  serve([&](const Fields& request) {
    if (request[0] == "run") return time_turn(*subject, read_work(request));
    const Setup setup = {request.at(1), request.at(2), request.at(3)};
    if (request[0] == "build") return fixed(subject->build(setup), 6);
    const uint64_t size = subject->open(setup);
    // Freed memory stays with the process. Otherwise the page faults of a result's array would fall
    // on some subjects and not on others, and can cost more than locating.
    mallopt(M_TRIM_THRESHOLD, INT_MAX);
    mallopt(M_MMAP_MAX, 0);
    return concat(size);
  });
}

void serve_pieces(const std::string& text_path) {
  const auto bytes = read_items<uint8_t>(text_path);
  if (bytes.empty()) fail(CALZONE_ERROR_ARGUMENT, in_quotes(text_path), " is empty");
  const std::string_view text = chars_of(bytes);
  const tools::Handle reference = tools::build_borrowing(bytes, "index=sa");
  serve([&](const Fields& request) {
    const auto* workload = std::ranges::find(tools::kWorkloads, request[0], &tools::Workload::name);
    if (workload == std::end(tools::kWorkloads))
      fail(CALZONE_ERROR_ARGUMENT, "there is no workload ", request[0]);
    const uint64_t amount = number_argument("AMOUNT", request.at(1));
    tools::Random random(number_argument("SEED", request.at(2)));
    std::string answer;
    for (const tools::Piece& piece : draw_pieces(*workload, amount, text, reference, random))
      answer += concat(piece.bytes.data() - text.data(), " ", piece.bytes.size(), " ");
    return answer;
  });
}

void print_plot() {
  std::vector<tools::Panel> panels;
  for (Fields point; !(point = next_request()).empty();) {
    if (panels.empty() || panels.back().title != point[0]) panels.push_back({point[0]});
    panels.back().points.push_back({point.at(1), std::stod(point.at(2)), std::stod(point.at(3))});
  }
  tools::print(plot_of(panels, panels.size() > 1 ? 2 : 1));
}

void run(tools::Arguments arguments) {
  const std::string role = arguments[0];
  if (role == "plot") return print_plot();
  if (role == "draw") return serve_pieces(arguments.back());
  if (arguments.size() > 1) load_library(arguments[1]);
  serve_subject(role);
}

}  // namespace
}  // namespace calzone::bench

int main(int argc, char** argv) {
  return calzone::tools::run_classic(calzone::bench::kUsage, argc, argv, calzone::bench::run);
}
