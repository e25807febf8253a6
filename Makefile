# make              the libraries and the tools, under build/
# make setup        install what building and testing need (Debian)
# make demo         index this project's sources, or TEXT=path, and query them
# make test         the test suite; SUITE=name runs one suite
# make python       the Python package, in build/python
# make install      also uninstall; both take PREFIX and DESTDIR
# make dist         a source tarball
# make deb          the Debian packages
# make bench        the benchmark, after `make setup-bench`; see docs/internals/benchmarks.md
# make lint         formatting and static checks, after `make setup-lint`
# make fuzz         after `make setup-fuzz`; see docs/internals/architecture.md
# make clean

BUILD ?= build
CXXFLAGS ?= -O3
PKG_CONFIG ?= pkg-config

VERSION := $(shell sed -n 's/^\#define CALZONE_VERSION "\(.*\)"/\1/p' include/calzone_core.h)

ifeq ($(filter clean,$(MAKECMDGOALS))$(filter-out 0,$(MAKELEVEL)),)
MAKEFLAGS += -j$(shell nproc)
endif
MAKEFLAGS += --no-builtin-rules --no-print-directory
.DELETE_ON_ERROR:
.SECONDARY:
.SECONDEXPANSION:

.PHONY: all libraries tools demo clean
all: libraries tools

# Asked for only when a recipe runs, which is after `make setup` has installed the packages.
flags_of = $(shell $(PKG_CONFIG) --cflags $(1))
libs_of = $(shell $(PKG_CONFIG) --libs $(1)) $(LIBRARY_LIBS)

LIBRARY_PACKAGES := libxxhash libzstd
# These have no pkg-config file.
LIBRARY_LIBS := -lunistring -ldl
PACKAGES = $(LIBRARY_PACKAGES)
# GCC 12 warns of overlap in plain std::string assignments, hence -Wno-restrict.
WARNINGS := -Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion \
  -Wno-missing-field-initializers $(if $(findstring clang,$(CXX)),,-Wno-restrict)
SOURCE_FLAGS = -std=c++20 -I. -Iinclude $(WARNINGS) $(call flags_of,$(PACKAGES)) $(DEFINES)
CODE_FLAGS := -pthread -fPIC -fvisibility=hidden -ffunction-sections -fdata-sections
# GCC 12 can rewrite a loop's address as an offset from null, take that for a null access, and drop
# the calls of the function (seen on aarch64).
CODE_FLAGS += -fno-delete-null-pointer-checks
ifdef SANITIZE
CODE_FLAGS += -fsanitize=$(SANITIZE) -fno-sanitize-recover=all -fno-omit-frame-pointer
endif

# V=1 shows whole commands.
say = $(if $(V),,@echo '  $(1) $@';) mkdir -p $(@D) &&
COMPILE = $(call say,CXX) $(CXX) $(SOURCE_FLAGS) $(CODE_FLAGS) $(CPPFLAGS) $(CXXFLAGS) $(TUNING) \
  -include $(PRECOMPILED:.gch=) -MMD -MP -c $< -o $@
LINK = $(call say,LINK) $(CXX) $(CODE_FLAGS) $(CXXFLAGS) $(LDFLAGS) -Wl,--gc-sections -o $@ \
  $(filter %.o,$^) $(filter %.a,$^) $(LINK_FLAGS) $(call libs_of,$(PACKAGES)) $(MORE_LIBS) \
  $(LDLIBS)

sources_in = $(sort $(wildcard $(addsuffix /*.cpp,$(1))))
# The given folders and those below them, if they have C++ files.
folders_in = $(sort $(patsubst %/,%,$(dir $(shell find $(1) -name '*.cpp'))))
SOURCE_FOLDERS := $(call folders_in,src)
TEST_FOLDERS := $(filter-out $(addprefix tests/,fuzz installs large support wrong), \
  $(call folders_in,tests))
FOLDERS_IN_groups/lower := $(call folders_in,$(addprefix src/,base file succinct construct engine))
# The folders within classic/ define names that the other folders declare differently.
FOLDERS_IN_groups/upper := $(filter-out $(FOLDERS_IN_groups/lower) src/api/classic/%,$(SOURCE_FOLDERS))
FOLDERS_IN_groups/indexes := $(patsubst %/,%,$(wildcard indexes/*/))
FOLDERS_IN_groups/tests := $(TEST_FOLDERS)
GROUPS := $(addprefix groups/,lower upper indexes tests)
group_of = $(or $(strip $(foreach group,$(GROUPS),$(if $(filter $(1),$(FOLDERS_IN_$(group))),$(group)))),$(1))

# The objects for the C++ files in some folders. Each folder is compiled as one file, which reads
# the headers far fewer times. APART=1 compiles each file alone, but for the tests. GROUPED=1
# compiles each group of folders as one file, which serves the programs but not the libraries.
objects_of_folder = $(if $(and $(APART),$(filter-out tests/%,$(1))), \
  $(patsubst %.cpp,%.o,$(call sources_in,$(1))),$(if $(GROUPED),$(call group_of,$(1)),$(1))/unified.o)
objects_in = $(addprefix $(BUILD)/obj/,$(sort $(foreach folder,$(1),$(call objects_of_folder,$(folder)))))

PRECOMPILED := $(BUILD)/obj/mk/standard.hpp.gch
# The objects in the folders LIGHT are compiled with LIGHT_FLAGS, which is faster. They need their
# own precompiled header, because GCC takes the optimization flags from that header.
LIGHT_FLAGS ?= -Og
LIGHT_PRECOMPILED := $(BUILD)/obj/mk/light/standard.hpp.gch
LIGHT_OBJECTS := $(foreach folder,demo $(LIGHT),$(BUILD)/obj/$(folder)/%)
$(LIGHT_OBJECTS) $(LIGHT_PRECOMPILED): private TUNING := $(LIGHT_FLAGS)
$(LIGHT_OBJECTS): private PRECOMPILED := $(LIGHT_PRECOMPILED)

# Setup targets named on the command line run before anything is compiled.
SETUP_FIRST := $(filter setup setup-%,$(MAKECMDGOALS))

$(PRECOMPILED) $(LIGHT_PRECOMPILED): mk/standard.hpp | $(SETUP_FIRST)
	$(call say,CXX) cp $< $(@D) && $(CXX) -std=c++20 $(CODE_FLAGS) $(CPPFLAGS) $(CXXFLAGS) \
	  $(TUNING) -x c++-header $(@:.gch=) -o $@

$(BUILD)/obj/%.o: %.cpp | $$(PRECOMPILED)
	$(COMPILE)

# Clang's analyzer looks into the included files only under this name.
UNIFIED_SOURCE := $(BUILD)/unified/%/UnifiedSource.cpp
$(UNIFIED_SOURCE): $$(call sources_in,$$(or $$(FOLDERS_IN_$$*),$$*))
	@mkdir -p $(@D) && printf '#include "%s"  // NOLINT(bugprone-suspicious-include)\n' $^ >$@
$(BUILD)/obj/%/unified.o: $(UNIFIED_SOURCE) | $$(PRECOMPILED)
	$(COMPILE)

include mk/setup.mk mk/libraries.mk mk/tools.mk mk/bench.mk mk/install.mk mk/python.mk \
  mk/packages.mk mk/checks.mk mk/fuzz.mk
-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)

demo: $(DEMO)/calzone
	@tools/demo.sh $(DEMO) $(DEMO) "$${TEXT:-}"

clean:
	rm -rf $(BUILD)
