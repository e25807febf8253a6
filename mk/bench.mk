# The benchmark. docs/internals/benchmarks.md describes it.

BENCH_DIR ?= bench-data

# The peers are compiled for the machine at hand, so that they run at their best.
$(BUILD)/obj/tools/bench/%_peers.o: private TUNING := -O3 -DNDEBUG -march=native
$(BIN)/calzone-bench: private LINK_FLAGS := -l:libsdsl.a -ldivsufsort -ldivsufsort64
$(BIN)/calzone-bench: $(patsubst %.cpp,$(BUILD)/obj/%.o,$(call sources_in,tools/bench)) \
  $(call objects_in,tools/measure) $(TOOL_OBJECTS) $(ARCHIVES)
	$(LINK)

bench_flag = $(if $(2),--$(1) $(2))
.PHONY: bench bench-docs
bench bench-docs: $(BIN)/calzone-bench $(BIN)/calzone $(LIB)/libcalzone.so \
  $(if $(PARTS),$(filter python,$(PARTS)),python)
	@$(PYTHON) -B tools/bench/run.py $(BUILD) $(BENCH_DIR) $(if $(filter bench-docs,$@),--publish) \
	  $(call bench_flag,parts,$(PARTS)) $(call bench_flag,texts,$(TEXTS)) \
	  $(call bench_flag,indexes,$(INDEXES)) $(call bench_flag,peers,$(PEERS)) \
	  $(call bench_flag,mib,$(MIB)) $(call bench_flag,against,$(AGAINST))
