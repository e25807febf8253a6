# The Debian packages that each kind of work needs.

DEBIAN_setup := g++ gcc make pkg-config libdivsufsort-dev libxxhash-dev libcli11-dev zlib1g-dev \
  check bsdutils curl ca-certificates
DEBIAN_setup-bench := libsdsl-dev gnuplot-nox perl xz-utils hyperfine ripgrep bwa
DEBIAN_setup-lint := clang-format clang-tidy shellcheck libsdsl-dev

.PHONY: setup setup-bench setup-lint
setup-bench setup-lint: setup
setup setup-bench setup-lint:
	@mk/debian-install.sh $(DEBIAN_$@)
