// Changes a container so that most inputs reach the code that reads its fields.
#include <cstring>

#include "src/base/bits.hpp"
#include "src/base/error.hpp"
#include "tests/fuzz/targets.hpp"
#include "tests/support/containers.hpp"
#include "tests/support/texts.hpp"

namespace calzone::fuzz {
namespace {

uint64_t near(uint64_t number, test::Random& random) {
  switch (random.below(4)) {
    case 0: return number + random.below(5) - 2;
    case 1: return random.below(70);
    case 2: return (uint64_t{1} << random.below(64)) - random.below(2);
    default: return ~random.below(3);
  }
}

// Changes one field, and keeps the container sound. False for a file that is not sound, or paged.
bool change_field(uint8_t* data, size_t& size, size_t most, test::Random& random) {
  Container container;
  try {
    container = test::unchecked_container({data, size});
  } catch (const Error&) {
    return false;
  }
  if (container.fields.empty() || std::ranges::any_of(container.fields, &Field::is_paged))
    return false;
  Field& field = container.fields[random.below(container.fields.size())];
  std::vector<uint8_t> bytes(field.section.bytes.begin(), field.section.bytes.end());
  if (random.below(40) == 0) {
    container.text_length = near(container.text_length, random);
  } else if (!field.is_section) {
    field.number = near(field.number, random);
  } else if (bytes.empty() || random.below(6) == 0) {
    bytes.resize(random.below(bytes.size() / 8 + 3) * 8);
  } else if (random.below(6) == 0) {
    std::fill(bytes.begin() + static_cast<ptrdiff_t>(random.below(bytes.size())), bytes.end(),
              random.below(2) == 0 ? 0 : UINT8_MAX);
  } else {
    LLVMFuzzerMutate(bytes.data(), bytes.size(), bytes.size());
  }
  field.section.bytes = bytes;
  std::vector<uint8_t> file;
  write_container(container,
                  [&](Bytes some) { file.insert(file.end(), some.begin(), some.end()); });
  if (file.size() > most) return false;
  size = std::ranges::copy(file, data).out - data;
  return true;
}

}  // namespace

size_t mutate_container(uint8_t* data, size_t size, size_t most, unsigned seed) {
  test::Random random(seed);
  if (size < 128 || random.below(50) == 0) return LLVMFuzzerMutate(data, size, most);
  if (random.below(8) != 0 && change_field(data, size, most, random)) return size;
  if (random.below(3) == 0) {
    // Most likely a number in the table.
    uint8_t* const at = data + 64 * random.below(std::min<size_t>(size / 64, 60)) + 48;
    const uint64_t number = near(load_unaligned<uint64_t>(at), random);
    std::memcpy(at, &number, sizeof number);
    return size;
  }
  // Pages and sections are mostly zeros after their contents.
  size_t at = random.below(size - 16);
  for (int tries = 0; tries < 20 && data[at] == 0; ++tries) at = random.below(size - 16);
  LLVMFuzzerMutate(data + at, 16, 16);
  return size;
}

}  // namespace calzone::fuzz
