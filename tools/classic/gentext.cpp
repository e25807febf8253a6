#include "tools/classic/output_file.hpp"
#include "tools/common/random.hpp"

namespace calzone::tools {
namespace {

constexpr Usage kUsage = {
    "gentext", 3, 3,
    "FILE MIB SIGMA\n"
    "Writes MIB mebibytes of random text to FILE. Each byte is drawn uniformly from 1 to SIGMA.\n"
    "Set the environment variable CALZONE_SEED to a number for repeatable output."};

void run(Arguments arguments) {
  constexpr size_t kMebibyte = size_t{1} << 20;
  const uint64_t mebibytes = number_argument("MIB", arguments[1], 0, kMaxTextLength / kMebibyte);
  const uint64_t sigma = number_argument("SIGMA", arguments[2], 1, UINT8_MAX);
  Random random = Random::from_environment();
  OutputFile out(arguments[0]);
  std::string piece(kMebibyte, '\0');
  for (uint64_t written = 0; written < mebibytes; ++written) {
    for (char& byte : piece) byte = static_cast<char>(1 + random.below(sigma));
    out.write(piece);
  }
  out.finish();
}

}  // namespace
}  // namespace calzone::tools

int main(int argc, char** argv) {
  return calzone::tools::run_classic(calzone::tools::kUsage, argc, argv, calzone::tools::run);
}
