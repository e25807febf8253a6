// Each block is a zstd frame. The model is a dictionary that is trained on a sample of the blocks.
#define ZSTD_STATIC_LINKING_ONLY  // for ZSTD_createDDict_byReference
#include <zdict.h>
#include <zstd.h>
#include <zstd_errors.h>

#include "src/base/error.hpp"
#include "src/base/pool.hpp"
#include "src/engine/stored_text/codec.hpp"

namespace calzone {
namespace {

constexpr uint64_t kZstdBlock = Codec::kLargestBlock;
// Higher levels save 5% at most, in up to three times the time.
constexpr int kZstdLevel = 5;
constexpr uint64_t kLeastSamples = 16;
constexpr uint64_t kMostSamples = 1024;
// The ratio of the size of the samples to the size of the dictionary.
constexpr uint64_t kSampleShare = 32;

template <class Object>
std::shared_ptr<Object> owned(Object* object, size_t (*free)(Object*)) {
  if (object == nullptr) throw std::bad_alloc();
  return {object, free};
}

// Empty for a text that is too short or too plain to train on.
std::vector<uint8_t> train_dictionary(const TextSource& text) {
  const uint64_t blocks = text.length / kZstdBlock;
  if (blocks < kLeastSamples) return {};
  const std::vector<size_t> sizes(std::min(blocks, kMostSamples), kZstdBlock);
  const Buffer<uint8_t> samples(sizes.size() * kZstdBlock);
  for (uint64_t at = 0; at < sizes.size(); ++at) {
    text.read(blocks * at / sizes.size() * kZstdBlock,
              samples.span().subspan(at * kZstdBlock, kZstdBlock));
  }
  std::vector<uint8_t> dictionary(samples.size() / kSampleShare);
  const size_t size = ZDICT_trainFromBuffer(dictionary.data(), dictionary.size(), samples.data(),
                                            sizes.data(), static_cast<unsigned>(sizes.size()));
  if (ZSTD_getErrorCode(size) == ZSTD_error_memory_allocation) throw std::bad_alloc();
  dictionary.resize(ZDICT_isError(size) != 0 ? 0 : size);
  return dictionary;
}

Encoder::Encode zstd_encode(const std::shared_ptr<ZSTD_CDict>& dictionary) {
  const auto context = owned(ZSTD_createCCtx(), ZSTD_freeCCtx);
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_contentSizeFlag, 0);
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_dictIDFlag, 0);
  ZSTD_CCtx_refCDict(context.get(), dictionary.get());
  return [context, dictionary](Bytes block, std::vector<uint8_t>& out) {
    std::array<uint8_t, ZSTD_COMPRESSBOUND(kZstdBlock)> code;
    const size_t size =
        ZSTD_compress2(context.get(), code.data(), code.size(), block.data(), block.size());
    // With a buffer this large, only an allocation can fail.
    if (ZSTD_isError(size) != 0) throw std::bad_alloc();
    out.insert(out.end(), code.data(), code.data() + size);
  };
}

Encoder train_zstd(const TextSource& text, const Options& /*options*/, const Job& job) {
  job.report("modelling the text", 0, text.length);
  const std::vector<uint8_t> model = train_dictionary(text);
  const auto dictionary =
      owned(ZSTD_createCDict(model.data(), model.size(), kZstdLevel), ZSTD_freeCDict);
  return {Array<uint8_t>::copy_of(model), [dictionary] { return zstd_encode(dictionary); }};
}

// One thread's decoder. It decodes a block directly after its own copy of the dictionary, which
// lets zstd copy matches from the dictionary a quarter faster. It caches the last block.
class ZstdReader {
 public:
  explicit ZstdReader(const Array<uint8_t>& model)
      : bytes_(model.size() + kRoom), context_(owned(ZSTD_createDCtx(), ZSTD_freeDCtx)) {
    if (model.empty()) return;
    std::ranges::copy(model.all(), bytes_.data());
    dictionary_ = {ZSTD_createDDict_byReference(bytes_.data(), model.size()), ZSTD_freeDDict};
    if (dictionary_ == nullptr) fail_damaged();
  }

  const uint8_t* read(const CodedBlock& block) {
    uint8_t* const out = bytes_.end() - kRoom;
    if (std::exchange(held_, block.number) != block.number &&
        ZSTD_decompress_usingDDict(context_.get(), out, kRoom, block.bytes.data(),
                                   block.bytes.size(), dictionary_.get()) != block.length)
      fail_damaged();
    return out;
  }

 private:
  // zstd slows down near the end of its output buffer.
  static constexpr size_t kRoom = kZstdBlock + kCacheLine;

  Buffer<uint8_t> bytes_;
  std::shared_ptr<ZSTD_DCtx> context_;
  std::shared_ptr<ZSTD_DDict> dictionary_;
  uint64_t held_ = UINT64_MAX;
};

class ZstdDecoder final : public Decoder {
 public:
  explicit ZstdDecoder(const Array<uint8_t>& model)
      : readers_([model] { return std::make_unique<ZstdReader>(model); }) {}

  void decode(const CodedBlock& block, Range wanted, uint8_t* out) const override {
    readers_.use([&](ZstdReader& reader) {
      std::copy_n(reader.read(block) + wanted.begin, wanted.size(), out);
    });
  }

 private:
  Pool<ZstdReader> readers_;
};

}  // namespace

const Codec& zstd_codec() {
  static constexpr Codec kCodec = {
      "zstd", kZstdBlock, 6000, 1.3, 20 * kMiB, train_zstd, open_decoder<ZstdDecoder>};
  return kCodec;
}

}  // namespace calzone
