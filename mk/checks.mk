# Tests and static checks.

TEST_BIN := $(BUILD)/tests
# The calls that tests/support/faults.cpp makes fail.
WRAPPED := malloc calloc realloc aligned_alloc mmap munmap _Znwm write pwrite pread fsync open

$(BUILD)/obj/tests/% $(BUILD)/obj/groups/tests/% $(TEST_BIN)/%: private PACKAGES += check
$(BUILD)/obj/groups/upper/%: private PACKAGES += $(INPUT_PACKAGES)
# With the optimized header, the tests are still inlined, but GCC skips its slowest passes.
$(BUILD)/obj/tests/%: private TUNING := $(LIGHT_FLAGS)

$(addprefix $(TEST_BIN)/,tests threads large installs): private LINK_FLAGS := $(WRAPPED:%=-Wl,--wrap=%) -ldl
$(TEST_BIN)/tests: $(call objects_in,$(TEST_FOLDERS) tests/support) $(TOOL_OBJECTS) $(ARCHIVES)
	$(LINK)
$(TEST_BIN)/threads: $(call objects_in,tests/support) $(TOOL_OBJECTS) $(ARCHIVES) \
  $(BUILD)/obj/tests/indexes/threads_test.o
	$(LINK)
$(TEST_BIN)/large $(TEST_BIN)/installs: $(TEST_BIN)/%: $$(call objects_in,tests/$$* tests/support) \
  $(TOOL_OBJECTS) $(ARCHIVES)
	$(LINK)

# The command with one more backend, which is wrong on purpose, for the validator to catch.
$(BUILD)/obj/registry/wrong.o: private DEFINES = $(call registry_of,$(BACKENDS) wrong)
$(BUILD)/obj/registry/wrong.o: indexes/registry.cpp indexes/backends.mk | $(PRECOMPILED)
	$(COMPILE)
$(TEST_BIN)/calzone: $(BUILD)/obj/registry/wrong.o $(call objects_in,tests/wrong) \
  $(COMMAND_OBJECTS) $(ARCHIVES)
	$(LINK)

# The command on the shared libraries, which export only what the public headers declare.
$(TEST_BIN)/calzone-shared: private LINK_FLAGS := -L$(LIB) -lcalzone -l$(INPUT)
$(TEST_BIN)/calzone-shared: $(COMMAND_OBJECTS) $(ARCHIVES:.a=.so) \
  $(patsubst %,$(BUILD)/obj/src/base/%.o,error strings)
	$(LINK)

# Only the suites whose names start with a word of SUITE run, less those of SKIP.
RUN_TESTS = CALZONE_EMULATOR="$(EMULATOR)" \
  CALZONE_SOURCE="$(CURDIR)" CALZONE_BUILD="$(abspath $(BUILD))" $(EMULATOR) $(TEST_BIN)/$(1) \
  $(SUITE) $(SKIP:%=-%)

.PHONY: test test-library test-threads test-large test-installs lint layers format-check tidy shellcheck
.PHONY: test-programs
test-programs: $(TEST_BIN)/tests $(TEST_BIN)/calzone tools
test: test-programs \
  $(if $(filter packaging,$(SKIP)),,libraries $(TEST_BIN)/calzone-shared $(if $(SUITE),,python))
	@$(call RUN_TESTS,tests)
	$(if $(SUITE)$(filter packaging,$(SKIP)),,@$(RUN_PYTHON_TESTS))
# The suites that run no other program.
test-library: SKIP += tools packaging
test-library: $(TEST_BIN)/tests
	@$(call RUN_TESTS,tests)
# The one suite that ThreadSanitizer runs, which builds sooner alone.
test-threads: $(TEST_BIN)/threads $(BIN)/calzone
	@$(call RUN_TESTS,threads)
test-large test-installs: export CALZONE_TEST_JOBS := 1
test-large test-installs: export CK_TIMEOUT_MULTIPLIER := 20
test-large test-installs: test-%: $(TEST_BIN)/% $(BIN)/calzone
	@$(call RUN_TESTS,$*)

.PHONY: test-aarch64
test-aarch64: export CK_TIMEOUT_MULTIPLIER := 20
test-aarch64: | $(SETUP_FIRST)
	+@$(MAKE) test BUILD=$(BUILD)/aarch64 CXX=aarch64-linux-gnu-g++ AR=aarch64-linux-gnu-ar \
	  PKG_CONFIG='env PKG_CONFIG_LIBDIR=/usr/lib/aarch64-linux-gnu/pkgconfig:/usr/share/pkgconfig pkg-config' \
	  INPUT_LIBS="-lbz2 $$(ls /usr/lib/aarch64-linux-gnu/libsimdjson.so.* | head -n 1)" \
	  EMULATOR=qemu-aarch64 SKIP=packaging

CODE_FOLDERS := include src indexes tools tests python
find_code = $(sort $(shell find $(CODE_FOLDERS) $(foreach end,$(1),-name '*.$(end)' -o) -false))

lint: layers format-check tidy shellcheck python-lint

layers:
	mk/layers.sh

format-check: | $(SETUP_FIRST)
	@echo "  FORMAT"; clang-format --dry-run --Werror $(call find_code,c h cpp hpp inc)

shellcheck: | $(SETUP_FIRST)
	shellcheck .ci/run $(wildcard mk/*.sh collections/*.sh tools/*.sh tools/*/*.sh)

# A group or a folder is checked as one file, unless it holds several programs.
CHECKED_APART := $(call find_code,c) $(call sources_in,indexes tools/classic)
CHECKED_FOLDERS := $(patsubst %/,%,$(dir $(filter-out $(CHECKED_APART),$(call find_code,cpp))))
CHECKED_TOGETHER := $(sort $(foreach folder,$(sort $(CHECKED_FOLDERS)),$(call group_of,$(folder))))
tidy: $(CHECKED_TOGETHER:%=$(BUILD)/tidy/%/unified.ok) $(CHECKED_APART:%=$(BUILD)/tidy/%.ok)

$(BUILD)/tidy/%: private PACKAGES += check $(INPUT_PACKAGES)
$(BUILD)/tidy/%: private DEFINES = $(call registry_of,$(BACKENDS))
$(BUILD)/tidy/python/%: private SOURCE_FLAGS += $(PYTHON_FLAGS)
$(BUILD)/tidy/%: private CXX := clang++
$(BUILD)/tidy/%.c.ok: private SOURCE_FLAGS := -std=c99 -Iinclude -Wall -Wextra
# A tenth of the analyzer's usual paths a function, to keep CI short.
ANALYZER := -Xclang -analyzer-config -Xclang max-nodes=22000
# This finding lies within sdsl-lite's own constructors.
$(BUILD)/tidy/tools/bench/%: private TIDY_FLAGS := --checks=-clang-analyzer-optin.cplusplus.VirtualCall
TIDY_INPUTS := .clang-tidy $(call find_code,h hpp inc)
TIDY = $(call say,TIDY) clang-tidy --quiet --config-file=.clang-tidy $(TIDY_FLAGS) $< -- $(SOURCE_FLAGS) \
  $(ANALYZER) >$@.log 2>&1 && mv $@.log $@ || { cat $@.log; false; }
$(BUILD)/tidy/%/unified.ok: $(UNIFIED_SOURCE) $(TIDY_INPUTS) | $(SETUP_FIRST)
	$(TIDY)
$(BUILD)/tidy/%.ok: % $(TIDY_INPUTS) | $(SETUP_FIRST)
	$(TIDY)
