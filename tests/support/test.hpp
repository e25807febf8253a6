// Declaring Check tests. Each file is a suite named after its path, and each test runs in a process
// and a scratch folder of its own.
#pragma once

#include <calzone.h>
#include <check.h>
#undef fail  // a deprecated macro of Check's

#include <functional>
#include <string>
#include <string_view>
#include <type_traits>

#include "src/base/error.hpp"

namespace calzone::test {

using Runs = int (*)();
bool register_test(const TTest& test, Runs runs) noexcept;
void run_in_scratch_folder(void (*body)(int), int run);

// With CALZONE_TEST_SAMPLE=N, an exhaustive sweep runs a seeded one in N of its cases. The sweep
// calls skips_case before each case.
bool is_sampling();
bool skips_case();

// For a test whose fault would be a hang: ends the test with SIGALRM after that time.
void finish_within(unsigned seconds);

// What a failure's message starts with from now on.
void note(std::string context);

[[noreturn]] void fail_test(const char* file, int line, const std::string& message);

template <class Value>
std::string shown(const Value& value) {
  constexpr size_t kMost = 600;
  if constexpr (std::is_convertible_v<Value, std::string_view>) {
    return in_quotes(std::string_view(value).substr(0, kMost));
  } else if constexpr (std::is_arithmetic_v<Value>) {
    return std::to_string(+value);
  } else if constexpr (requires { value.size(); }) {
    return concat(value.size(), " values");
  } else {
    return "another value";
  }
}

// Check's own assertions write to a file each time they pass, which is too slow for these loops.
template <class Got, class Expected>
void expect_equal(const Got& got, const Expected& expected, const char* file, int line,
                  const char* text) {
  bool equal = false;
  if constexpr (std::is_integral_v<Got> && std::is_integral_v<Expected>) {
    equal = static_cast<int64_t>(got) == static_cast<int64_t>(expected);
  } else {
    equal = got == expected;
  }
  if (!equal) fail_test(file, line, concat(text, " is ", shown(got), ", not ", shown(expected)));
}

void expect_contains(std::string_view text, std::string_view part, const char* file, int line);

// The message of the Error that `call` throws, or "no error".
std::string error_of(const std::function<void()>& call);

// The library's warnings during `call`, each on a line.
std::string warnings_of(const std::function<void()>& call);

}  // namespace calzone::test

// The body runs `runs` times, with `run` from 0.
#define TEST_EACH(name, runs)                                                            \
  static void name(int run);                                                             \
  static const TTest name##_test = {                                                     \
      #name, [](int run) { calzone::test::run_in_scratch_folder(name, run); }, __FILE__, \
      __LINE__};                                                                         \
  [[maybe_unused]] static const bool name##_registered =                                 \
      calzone::test::register_test(name##_test, [] { return static_cast<int>(runs); });  \
  static void name([[maybe_unused]] int run)

#define TEST(name) TEST_EACH(name, 1)

#define EXPECT(...) \
  ((__VA_ARGS__) ? void() : calzone::test::fail_test(__FILE__, __LINE__, "false: " #__VA_ARGS__))
#define EXPECT_EQ(got, ...) calzone::test::expect_equal(got, __VA_ARGS__, __FILE__, __LINE__, #got)
#define EXPECT_HAS(text, part) calzone::test::expect_contains(text, part, __FILE__, __LINE__)
#define EXPECT_THROWS(part, ...) EXPECT_HAS(calzone::test::error_of([&] { __VA_ARGS__; }), part)

// For calls of the C interfaces.
#define EXPECT_OK(call)          \
  ((call) == CALZONE_OK ? void() \
                        : calzone::test::fail_test(__FILE__, __LINE__, calzone_error_message()))
#define EXPECT_FAILS(call, code, part) \
  (EXPECT_EQ(call, code), EXPECT_HAS(calzone_error_message(), part))
