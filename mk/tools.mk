# The command and the classic tools.

BIN := $(BUILD)/bin
CLASSIC_TOOLS := build_index genpatterns genintervals gentext run_queries compare_answers
TOOLS := calzone $(CLASSIC_TOOLS)
TOOL_OBJECTS := $(call objects_in,tools/common)
COMMAND_OBJECTS := $(call objects_in,tools/calzone tools/measure) $(TOOL_OBJECTS)

tools: $(TOOLS:%=$(BIN)/%)

# Programs link both libraries statically, so that they start sooner.
ARCHIVES := $(LIB)/lib$(INPUT).a $(LIB)/libcalzone.a
$(BIN)/% $(BUILD)/tests/%: private PACKAGES += $(INPUT_PACKAGES)
$(BIN)/% $(BUILD)/tests/%: private MORE_LIBS = $(INPUT_LIBS)

$(BIN)/calzone: $(COMMAND_OBJECTS) $(ARCHIVES)
	$(LINK)

$(CLASSIC_TOOLS:%=$(BIN)/%): $(BIN)/%: $(BUILD)/obj/tools/classic/%.o \
  $(BUILD)/obj/tools/classic/output_file.o $(TOOL_OBJECTS) $(ARCHIVES)
	$(LINK)

# The command for `make demo` has only the default backend. The code around the core is compiled
# with little optimization.
DEMO := $(BUILD)/demo
DEMO_CORE := $(filter-out src/succinct/sequences,$(FOLDERS_IN_groups/lower)) indexes/$(firstword $(BACKENDS))
DEMO_OUTER := $(addprefix $(BUILD)/obj/demo/,\
  $(addsuffix .o,groups/upper src/succinct/sequences tools/calzone tools/measure tools/common))
$(DEMO_OUTER): $(BUILD)/obj/demo/%.o: $(UNIFIED_SOURCE) | $(LIGHT_PRECOMPILED)
	$(COMPILE)
$(DEMO)/calzone $(DEMO_OUTER): private PACKAGES += $(INPUT_PACKAGES)
$(DEMO)/calzone: private MORE_LIBS = $(INPUT_LIBS)
# The linker keeps the first copy of an inline function, so the optimized objects come first.
$(DEMO)/calzone: $(call objects_in,$(DEMO_CORE)) \
  $(BUILD)/obj/registry/calzone_$(firstword $(BACKENDS)).o $(DEMO_OUTER)
	$(LINK)
