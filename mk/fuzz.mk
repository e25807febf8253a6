# Fuzzing, with libFuzzer under ASan and UBSan.

FUZZ_SECONDS ?= 300
FUZZ_BUILD := $(BUILD)/fuzz
FUZZER := $(FUZZ_BUILD)/tests/fuzz

$(TEST_BIN)/fuzz: private LINK_FLAGS := -fsanitize=fuzzer \
  $(foreach end,64bits 64bits_withSeed 64bits_digest,-Wl,--wrap=XXH3_$(end))
$(TEST_BIN)/fuzz: $(call objects_in,tests/fuzz) $(TOOL_OBJECTS) $(ARCHIVES) \
  $(BUILD)/obj/tests/support/texts.o
	$(LINK)

.PHONY: fuzz fuzzer
# Tracing comparisons would take half the time of each run.
fuzzer: | $(SETUP_FIRST)
	+@$(MAKE) $(FUZZER) BUILD=$(FUZZ_BUILD) CXX=clang++ GROUPED=1 \
	  SANITIZE=fuzzer-no-link,address,undefined CXXFLAGS='-O2 -g1 -fno-sanitize-coverage=trace-cmp'
fuzz: fuzzer
	+@$(MAKE) -k $$(for name in $(or $(TARGETS),$$($(FUZZER))); do echo fuzz-$$name; done)

# A target's corpus is kept for its next run.
fuzz-%: private FOLDER = $(FUZZ_BUILD)/runs/$*
fuzz-%:
	@mkdir -p $(FOLDER)/corpus
	@CALZONE_FUZZ=$* CALZONE_SEEDS=$(FOLDER)/corpus $(FUZZER) $(FOLDER)/corpus \
	  -max_total_time=$(FUZZ_SECONDS) -timeout=20 -close_fd_mask=2 -artifact_prefix=$(FOLDER)/ \
	  >$(FOLDER)/log 2>&1 || { grep -v '^#[0-9]*\s*\(NEW\|RED\)' $(FOLDER)/log | tail -n 60; false; }
	@echo "  FUZZ $*: $$(tail -n 1 $(FOLDER)/log)"
