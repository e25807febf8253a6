# The Debian packages that each kind of work needs.

DEBIAN_setup := g++ gcc make pkg-config libdivsufsort-dev libxxhash-dev libcli11-dev zlib1g-dev \
  check bsdutils curl ca-certificates
DEBIAN_setup-bench := libsdsl-dev libxxsds-dynamic-dev libtsl-hopscotch-map-dev gnuplot-nox perl xz-utils hyperfine ripgrep bwa
DEBIAN_setup-lint := clang-format clang-tidy shellcheck libsdsl-dev libxxsds-dynamic-dev libtsl-hopscotch-map-dev

# One call installs for all the targets named, since two at once would fight over apt's lock.
.PHONY: setup setup-bench setup-lint
setup-bench setup-lint: setup
	@:
setup:
	@mk/debian-install.sh $(sort $(foreach target,setup $(SETUP_FIRST),$(DEBIAN_$(target))))
