# Tests and static checks.

TEST_BIN := $(BUILD)/tests
# The calls that tests/support/faults.cpp makes fail.
WRAPPED := malloc calloc realloc aligned_alloc mmap munmap _Znwm write pwrite pread fsync open

$(BUILD)/obj/tests/% $(BUILD)/obj/groups/tests/% $(TEST_BIN)/%: private PACKAGES += check libdivsufsort
$(BUILD)/obj/groups/upper/%: private PACKAGES += $(INPUT_PACKAGES)
# With the optimized header, the tests are still inlined, but GCC skips its slowest passes.
$(BUILD)/obj/tests/%: private TUNING := $(LIGHT_FLAGS)

$(addprefix $(TEST_BIN)/,tests threads large): private LINK_FLAGS := $(WRAPPED:%=-Wl,--wrap=%) -ldl
$(TEST_BIN)/tests: $(call objects_in,$(TEST_FOLDERS) tests/support) $(TOOL_OBJECTS) $(ARCHIVES)
	$(LINK)
$(TEST_BIN)/threads: $(call objects_in,tests/support) $(TOOL_OBJECTS) $(ARCHIVES) \
  $(patsubst %,$(BUILD)/obj/tests/%_test.o,indexes/threads base/thread_pool)
	$(LINK)
$(TEST_BIN)/large: $(call objects_in,tests/large tests/support) $(TOOL_OBJECTS) $(ARCHIVES)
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

# A suite is named after its file: tests/base/job_test.cpp is base/job, tests/tools/test_grep.py is
# tools/grep, and python/tests/test_index.py is python/index.
suite_of = $(subst /test_,/,$(patsubst tests/%,%,$(subst python/tests/,python/,$(basename $(1:_test.cpp=)))))
# Returns the files whose suites start with a word of SUITE, if it has any, and with no word of SKIP.
chosen = $(strip $(foreach file,$(sort $(1)),$(if $(filter-out $(SKIP:=%), \
  $(filter $(or $(SUITE:=%),%),$(call suite_of,$(file)))),$(file))))
CHECK_FILES := $(call chosen,$(wildcard $(TEST_FOLDERS:=/*_test.cpp)))
PYTEST_FILES := $(call chosen,$(filter-out tests/installs/% tests/large/%, \
  $(shell find tests python/tests -name 'test_*.py')))

TEST_SETTINGS = CALZONE_SOURCE="$(CURDIR)" CALZONE_BUILD="$(abspath $(BUILD))" \
  CALZONE_EMULATOR="$(EMULATOR)" CALZONE_SANITIZE="$(SANITIZE)"
run_check = $(TEST_SETTINGS) $(EMULATOR) $(TEST_BIN)/$(1) $(SUITE) $(SKIP:%=-%)
run_pytest = $(TEST_SETTINGS) $(WITH_PACKAGE) $(PYTHON) -m pytest -q \
  -n $${CALZONE_TEST_JOBS:-auto} --maxprocesses=8 $(1) $(PYTEST_FLAGS)

.PHONY: test test-programs test-library test-python test-threads test-large test-installs
.PHONY: lint layers format-check tidy shellcheck
test-programs: $(TEST_BIN)/tests $(TEST_BIN)/calzone tools
# It builds only what the chosen suites need, and runs pytest even if a Check test has failed.
test: tools $(if $(CHECK_FILES),$(TEST_BIN)/tests) \
  $(if $(filter tests/tools/%,$(PYTEST_FILES)),$(TEST_BIN)/calzone) \
  $(if $(filter tests/packaging/%,$(CHECK_FILES) $(PYTEST_FILES)),libraries $(TEST_BIN)/calzone-shared) \
  $(if $(filter python/%,$(PYTEST_FILES)),python)
	$(if $(CHECK_FILES)$(PYTEST_FILES),,$(error SUITE and SKIP leave no test to run))
	@status=0; \
	$(if $(CHECK_FILES),$(call run_check,tests) || status=1;) \
	$(if $(PYTEST_FILES),$(call run_pytest,$(PYTEST_FILES)) || status=1;) \
	exit $$status
test-library: SKIP += tools packaging
test-library: $(TEST_BIN)/tests $(BIN)/calzone
	@$(call run_check,tests)
test-python: python $(BIN)/calzone
	@$(call run_pytest,python/tests)
# The two suites that ThreadSanitizer runs, which build sooner alone.
test-threads: $(TEST_BIN)/threads $(BIN)/calzone
	@$(call run_check,threads)
	@$(call run_pytest,tests/tools/test_threads.py)
test-large test-installs: export CALZONE_TEST_JOBS := 1
test-large test-installs: export CK_TIMEOUT_MULTIPLIER := 20
test-large: $(TEST_BIN)/large $(BIN)/calzone
	@$(call run_check,large)
	@$(call run_pytest,tests/large)
test-installs: all python
	@$(call run_pytest,$(or $(call chosen,$(wildcard tests/installs/test_*.py)), \
	  $(error SUITE and SKIP leave no test to run)))

.PHONY: test-aarch64
test-aarch64: export CK_TIMEOUT_MULTIPLIER := 20
test-aarch64: | $(SETUP_FIRST)
	+@$(MAKE) test BUILD=$(BUILD)/aarch64 CXX=aarch64-linux-gnu-g++ AR=aarch64-linux-gnu-ar \
	  PKG_CONFIG='env PKG_CONFIG_LIBDIR=/usr/lib/aarch64-linux-gnu/pkgconfig:/usr/share/pkgconfig pkg-config' \
	  INPUT_LIBS="-lbz2 $$(ls /usr/lib/aarch64-linux-gnu/libsimdjson.so.* | head -n 1)" \
	  EMULATOR=qemu-aarch64 SKIP='packaging python'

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
