# The command and the classic tools.

BIN := $(BUILD)/bin
CLASSIC_TOOLS := build_index genpatterns genintervals gentext run_queries compare_answers
TOOLS := calzone $(CLASSIC_TOOLS)
TOOL_OBJECTS := $(call objects_in,tools/common)
COMMAND_OBJECTS := $(call objects_in,tools/calzone) $(TOOL_OBJECTS)

tools: $(TOOLS:%=$(BIN)/%)

# Programs link both libraries statically, so that they start sooner.
ARCHIVES := $(LIB)/lib$(INPUT).a $(LIB)/libcalzone.a
$(BIN)/% $(BUILD)/tests/%: private PACKAGES += $(INPUT_PACKAGES)
$(BIN)/% $(BUILD)/tests/%: private MORE_LIBS = $(INPUT_LIBS) -ldl

$(BIN)/calzone: $(COMMAND_OBJECTS) $(ARCHIVES)
	$(LINK)

$(CLASSIC_TOOLS:%=$(BIN)/%): $(BIN)/%: $(BUILD)/obj/tools/classic/%.o \
  $(BUILD)/obj/tools/classic/output_file.o $(TOOL_OBJECTS) $(ARCHIVES)
	$(LINK)
