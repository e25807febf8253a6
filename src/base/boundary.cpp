#include "src/base/boundary.hpp"

#include <algorithm>
#include <array>
#include <new>

#include "src/base/channel/channel.hpp"

namespace calzone {
namespace {

const char* meaning(int code) {
  switch (code) {
    case CALZONE_OK: return "no error";
    case CALZONE_ERROR_ARGUMENT: return "an argument is not valid";
    case CALZONE_ERROR_OPTION: return "an option is unknown or has a bad value";
    case CALZONE_ERROR_MEMORY: return "out of memory";
    case CALZONE_ERROR_IO: return "a file cannot be opened, read or written";
    case CALZONE_ERROR_NOT_AN_INDEX: return "the file is not a Calzone index";
    case CALZONE_ERROR_VERSION:
      return "the index file is in a newer format than this library reads";
    case CALZONE_ERROR_DAMAGED: return "the index is damaged";
    case CALZONE_ERROR_BACKEND: return "this library does not include that backend";
    case CALZONE_ERROR_UNSUPPORTED: return "this index cannot answer that query";
    case CALZONE_ERROR_LIMIT: return "the input or the result exceeds a limit";
    case CALZONE_ERROR_CANCELLED: return "the call was cancelled";
    case CALZONE_ERROR_INTERNAL: return "internal error in the library";
    default: return "unknown error number";
  }
}

// A message that is too long is cut in the middle, because its end states the cause.
int record(int code, std::string_view message) {
  constexpr std::string_view kGap = "...";
  LastError& last_error = calzone_private_channel()->error;
  char* out = last_error.message.data();
  if (message.size() >= last_error.message.size()) {
    const size_t half = (last_error.message.size() - kGap.size() - 1) / 2;
    out = std::copy(kGap.begin(), kGap.end(), std::copy_n(message.begin(), half, out));
    message.remove_prefix(message.size() - half);
  }
  *std::copy(message.begin(), message.end(), out) = '\0';
  return last_error.code = code;
}

}  // namespace

int record_exception() noexcept {
  try {
    throw;
  } catch (const Error& error) {
    return record(error.code(), error.what());
  } catch (const std::bad_alloc&) {
    return record(CALZONE_ERROR_MEMORY, meaning(CALZONE_ERROR_MEMORY));
  } catch (const std::length_error&) {
    return record(CALZONE_ERROR_MEMORY, meaning(CALZONE_ERROR_MEMORY));
  } catch (const std::exception& error) {
    return record(CALZONE_ERROR_INTERNAL, error.what());
  } catch (...) {
    return record(CALZONE_ERROR_INTERNAL, "a callback threw an exception");
  }
}

const char* error_message(int code) noexcept {
  const LastError& last_error = calzone_private_channel()->error;
  return code != CALZONE_OK && code == last_error.code ? last_error.message.data() : meaning(code);
}

const char* last_error_message() noexcept {
  return error_message(calzone_private_channel()->error.code);
}

}  // namespace calzone
