# The Debian packages that each kind of work needs.

DEBIAN_setup := g++ gcc make pkg-config libdivsufsort-dev libxxhash-dev libhwy-dev zlib1g-dev \
  libzstd-dev liblzma-dev libbz2-dev libsimdjson-dev libarchive-dev libunistring-dev \
  zip vim zsh fish xz-utils zstd bzip2 tabix time \
  python3-dev python3-venv python3-pip python3-setuptools python3-wheel pybind11-dev python3-numpy \
  python3-pytest python3-pytest-xdist python3-distributed python3-dask \
  samtools bedtools bowtie bwa check bsdutils cmake debhelper dh-python git curl ca-certificates
DEBIAN_setup-bench := libsdsl-dev libxxsds-dynamic-dev libtsl-hopscotch-map-dev perl xz-utils ripgrep \
  libcli11-dev fio
DEBIAN_setup-lint := clang-format clang-tidy shellcheck flake8 mypy libsdsl-dev libxxsds-dynamic-dev libtsl-hopscotch-map-dev

DEBIAN_setup-installs := lintian
DEBIAN_setup-fuzz := clang libclang-rt-dev
DEBIAN_setup-aarch64 := g++-aarch64-linux-gnu qemu-user \
  $(addsuffix :arm64,libdivsufsort-dev libxxhash-dev zlib1g-dev libzstd-dev liblzma-dev \
  libbz2-dev libarchive13 libunistring-dev check libstdc++6)

# One call installs for all the targets named, since two at once would fight over apt's lock.
MORE_SETUPS := setup-bench setup-lint setup-installs setup-fuzz setup-aarch64
.PHONY: setup $(MORE_SETUPS)
$(filter-out setup-aarch64,$(MORE_SETUPS)): setup
	@:
# libsimdjson-dev can be installed for only one architecture, but its library for several.
setup-aarch64: setup
	@mk/debian-install.sh "$$(dpkg-query -W -f '$${Depends}' libsimdjson-dev | grep -o 'libsimdjson[0-9]*'):arm64"
setup:
	@mk/debian-install.sh $(sort $(foreach target,setup $(SETUP_FIRST),$(DEBIAN_$(target))))
