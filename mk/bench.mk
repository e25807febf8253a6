# The benchmarks. docs/internals/benchmarks.md describes them.

BENCH_DIR ?= bench-data
TEXTS ?= dna english proteins sources xml repetitive strains

$(patsubst %,$(BUILD)/obj/tools/bench/%.o,sdsl_peers plain_peer dynamic_peer succinct): \
  private TUNING := -O3 -DNDEBUG -march=native
$(BIN)/calzone-bench: private LINK_FLAGS := -l:libsdsl.a -ldl
$(BIN)/calzone-bench: $(patsubst %.cpp,$(BUILD)/obj/%.o,$(call sources_in,tools/bench)) $(TOOL_OBJECTS) $(ARCHIVES)
	$(LINK)

.PHONY: bench bench-search bench-docs bench-quick bench-shards bench-stores
bench: $(BIN)/calzone-bench $(BIN)/calzone
	collections/debian.sh $(BENCH_DIR)/texts $(TEXTS)
	$(BIN)/calzone-bench $(BENCH_DIR) $(TEXTS) $(INDEXES:%=--index=%) $(PEERS:%=--peer=%) $(BENCH_FLAGS)
	[ ! -d $(BENCH_DIR)/results/queries ] || tools/bench/plot.sh $(BENCH_DIR)/results/queries

bench-search: $(BIN)/calzone
	collections/debian.sh $(BENCH_DIR)/texts dna sources.d
	tools/bench/search.sh $(BENCH_DIR) $(BIN)/calzone

.PHONY: bench-genome
GENOMES ?= chrx.fa bacterium.fa
bench-genome: $(BIN)/calzone
	@collections/debian.sh $(BENCH_DIR)/texts $(GENOMES)
	@tools/bench/genome.sh $(BENCH_DIR) $< $(GENOMES)

# Every part, one at a time, so that none disturbs another.
.PHONY: bench-all
OTHER_BENCHES := search genome stores shards corpus python
bench-all: | $(SETUP_FIRST)
	+@$(MAKE) bench
	+@$(MAKE) bench TEXTS=sources BENCH_FLAGS='--part=lengths --part=growth'
	+@$(MAKE) bench TEXTS=english INDEXES=gn BENCH_FLAGS='--part=disk --pages --reuse'
	+@for part in $(OTHER_BENCHES); do $(MAKE) bench-$$part || exit; done

bench-docs:
	tools/bench/publish.sh $(BENCH_DIR)/results docs

# Release 1.0, built from this repository's history by its own Makefile.
RELEASE_COMMIT := d361897
RELEASE := $(BENCH_DIR)/release-1.0
$(RELEASE)/Makefile:
	@git cat-file -e $(RELEASE_COMMIT) || { echo 'This needs a clone with its history.' >&2; false; }
	mkdir -p $(@D) && git archive $(RELEASE_COMMIT) | tar -x -m -C $(@D)
$(RELEASE)/build/%: | $(RELEASE)/Makefile $(SETUP_FIRST)
	@echo '  MAKE $@'; MAKEFLAGS= MAKELEVEL=0 make -s -C $(RELEASE) BUILD=build build/$* >/dev/null

QUICK_TEXTS = $(if $(filter file,$(origin TEXTS)),dna sources,$(TEXTS))
QUICK_MIB ?= 64
$(BIN)/calzone-quick: private LINK_FLAGS := -ldl
$(BIN)/calzone-quick: $(call objects_in,tools/quick) $(TOOL_OBJECTS) $(ARCHIVES) \
  $(patsubst %,$(BUILD)/obj/tools/bench/%.o,protocol process library calzone_subject)
	$(LINK)
bench-quick: $(RELEASE)/build/lib/libcalzone.so $(LIB)/libcalzone.so $(BIN)/calzone-quick
	@collections/debian.sh $(BENCH_DIR)/texts $(QUICK_TEXTS)
	@echo "Each figure is today's size or time over that of release 1.0."
	@mkdir -p $(BENCH_DIR)/quick && for text in $(QUICK_TEXTS); do \
	  head -c $(QUICK_MIB)M "$(BENCH_DIR)/texts/$$text" >"$(BENCH_DIR)/quick/$$text" && \
	  $(BIN)/calzone-quick $(wordlist 1,2,$^) "$(BENCH_DIR)/quick/$$text" $(or $(INDEXES),ssa) || exit; \
	done

bench-shards: $(BIN)/calzone $(RELEASE)/build/bin/calzone
	@collections/debian.sh $(BENCH_DIR)/texts $(QUICK_TEXTS)
	@tools/bench/shards.sh $(BENCH_DIR) $^ $(QUICK_TEXTS)

# One at a time, since two runs of the release's Makefile would write the same objects.
$(RELEASE)/build/bin/run_queries: | $(RELEASE)/build/bin/calzone
bench-stores: tools $(RELEASE)/build/bin/run_queries
	@collections/debian.sh $(BENCH_DIR)/texts dna english sources xml
	@tools/bench/stores.sh $(BENCH_DIR) $(BIN) $(RELEASE)/build/bin
