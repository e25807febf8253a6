#include "tests/support/shell.hpp"

#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>
#include <thread>

#include "src/file/file.hpp"

namespace calzone::test {
namespace {

// Serves the files of the current folder over HTTP on the loopback address.
class Server {
 public:
  Server() : listener_(socket(AF_INET, SOCK_STREAM, 0), "socket") {
    sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    auto* const generic = reinterpret_cast<sockaddr*>(&address);
    const int descriptor = listener_.descriptor();
    EXPECT(bind(descriptor, generic, size) == 0 && listen(descriptor, 4) == 0 &&
           getsockname(descriptor, generic, &size) == 0);
    url_ = concat("http://127.0.0.1:", ntohs(address.sin_port));
    thread_ = std::jthread([descriptor] {
      for (int client = 0; (client = accept(descriptor, nullptr, nullptr)) >= 0;)
        answer(File(client, "client"));
    });
  }
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;
  ~Server() { shutdown(listener_.descriptor(), SHUT_RDWR); }

  const std::string& url() const { return url_; }

 private:
  static void answer(const File& client) {
    std::string request;
    for (uint8_t byte = 0; !request.ends_with("\r\n\r\n") && client.read({&byte, 1}) == 1;)
      request += static_cast<char>(byte);
    const std::string path = concat(".", request.substr(4, request.find(' ', 4) - 4));
    const bool found = access(path.c_str(), R_OK) == 0;
    client.write(bytes_of(found ? concat("HTTP/1.0 200 OK\r\n\r\n", read_file(path))
                                : "HTTP/1.0 404 Not Found\r\n\r\n"));
  }

  File listener_;
  std::string url_;
  std::jthread thread_;
};

TEST(pizza_chili_texts_are_fetched_whole_or_not_at_all) {
  output_of(R"(mkdir -p texts/{dna,nlang,code}
      echo ACGT | gzip >texts/dna/dna.50MB.gz; echo words | gzip >texts/nlang/english.gz
      seq 9999 | gzip >whole; head -c 99 whole >texts/code/sources.gz)");
  const Server server;
  const std::string fetch = concat("no_proxy='*' PIZZA_CHILI_URL=", server.url(),
                                   R"( "$CALZONE_SOURCE/collections/pizzachili.sh" got )");
  EXPECT_EQ(output_of(fetch + "dna.50MB english; cat got/dna.50MB got/english"), "ACGT\nwords\n");
  expect_trouble(fetch + "sources", "could not get");
  expect_trouble(fetch + "proteins", "could not get");
  expect_trouble(fetch + "poems", "'poems'");
  EXPECT_EQ(files_in("got"), "dna.50MB english");
}

TEST(the_repetitive_text_is_versions_of_english) {
  EXPECT_EQ(output_of(R"(seq 200000 >english; "$CALZONE_SOURCE/collections/debian.sh" . repetitive
      stat -c %s repetitive; cmp -n 1048576 english repetitive
      changed=$(cmp -l -n 1048576 -i 0:1048576 repetitive repetitive | wc -l) || true
      test "$changed" -gt 800 -a "$changed" -le 1048)"),
            "104857600\n");
}

}  // namespace
}  // namespace calzone::test
