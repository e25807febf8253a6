# The command, the classic tools and the benchmark.

BIN := $(BUILD)/bin
CLASSIC_TOOLS := build_index genpatterns genintervals gentext run_queries
TOOLS := calzone $(CLASSIC_TOOLS)
TOOL_OBJECTS := $(call objects_in,tools/common)
COMMAND_OBJECTS := $(call objects_in,tools/calzone) $(TOOL_OBJECTS)

tools: $(TOOLS:%=$(BIN)/%)

$(BUILD)/obj/tools/% $(BIN)/%: private PACKAGES += zlib
$(BUILD)/obj/tools/calzone/main.o: private PACKAGES += CLI11
# Parsing arguments is not worth a minute of optimising.
$(BUILD)/obj/tools/calzone/main.o: private TUNING := -O1

$(BIN)/calzone: $(COMMAND_OBJECTS) $(LIB)/libcalzone.a
	$(LINK)

$(CLASSIC_TOOLS:%=$(BIN)/%): $(BIN)/%: $(BUILD)/obj/tools/classic/%.o $(TOOL_OBJECTS) \
  $(LIB)/libcalzone.a
	$(LINK)

BENCH_DIR ?= bench-data
TEXTS ?= dna english proteins sources xml repetitive

$(patsubst %,$(BUILD)/obj/tools/bench/%.o,sdsl_peers plain_peer dynamic_peer): \
  private TUNING := -O3 -DNDEBUG -march=native
$(BIN)/calzone-bench: private LINK_FLAGS := -l:libsdsl.a
$(BIN)/calzone-bench: $(call objects_in,tools/bench) $(TOOL_OBJECTS) $(LIB)/libcalzone.a
	$(LINK)

.PHONY: bench bench-search bench-docs
bench: $(BIN)/calzone-bench $(BIN)/calzone
	collections/debian.sh $(BENCH_DIR)/texts $(TEXTS)
	$(BIN)/calzone-bench $(BENCH_DIR) $(TEXTS) $(INDEXES:%=--index=%) $(PEERS:%=--peer=%) $(BENCH_FLAGS)
	[ ! -d $(BENCH_DIR)/results/queries ] || tools/bench/plot.sh $(BENCH_DIR)/results/queries

bench-search: $(BIN)/calzone
	collections/debian.sh $(BENCH_DIR)/texts dna sources.d
	tools/bench/search.sh $(BENCH_DIR) $(BIN)/calzone

bench-docs:
	tools/bench/publish.sh $(BENCH_DIR)/results docs
