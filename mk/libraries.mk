# libcalzone, a library for each backend, and the classic archive names.

classic_names = $(eval CLASSIC += $(2))$(foreach name,$(2),$(eval BACKEND_OF_$(name) := $(1)))
backend = $(eval BACKENDS += $(1))$(eval FOLDERS_OF_$(1) := $(1) $(3))$(call classic_names,$(1),$(2))
renamed = $(eval STATIC_ONLY += calzone_$(1))$(eval FOLDERS_OF_$(1) := $(3))$(call classic_names,$(1),$(2))
include indexes/backends.mk
# The suffix sorter is in every library. Its archive names one without a backend, so that it can
# stand anywhere on a link line.
STATIC_ONLY += calzone_sorter
$(call classic_names,sorter,ds_ssort.a)

LIB := $(BUILD)/lib
SOVERSION := 1
LIBRARIES := calzone $(BACKENDS:%=calzone_%)
SHARED_OBJECTS := $(call objects_in,$(filter-out src/input,$(SOURCE_FOLDERS)))

# The readers of users' files. They call the index library only through its public headers.
INPUT := calzone-input
INPUT_PACKAGES := zlib libzstd liblzma libxxhash
# These have no pkg-config file on Debian.
INPUT_LIBS := -lbz2 -lsimdjson
INPUT_OBJECTS := $(call objects_in,src/input src/file src/base)
ALL_LIBRARIES := $(LIBRARIES) $(INPUT)

if_input = $(if $(filter $(INPUT),$(1)),$(2),$(3))
backends_in = $(if $(filter calzone,$(1)),$(BACKENDS),$(1:calzone_%=%))
objects_of_library = $(call if_input,$(1),$(INPUT_OBJECTS),$(BUILD)/obj/registry/$(1).o \
  $(SHARED_OBJECTS) \
  $(call objects_in,$(foreach name,$(call backends_in,$(1)),$(FOLDERS_OF_$(name):%=indexes/%))))
exports_of = src/$(call if_input,$(1),input,api)/exports.map
registry_of = '-DCALZONE_BACKENDS(X)=$(foreach name,$(1),X($(name)))'

libraries: $(foreach name,$(ALL_LIBRARIES),$(LIB)/lib$(name).a $(LIB)/lib$(name).so) \
  $(CLASSIC:%=$(LIB)/classic/%)

REGISTRIES := $(patsubst %,$(BUILD)/obj/registry/%.o,$(LIBRARIES) $(STATIC_ONLY))
ALONE := $(filter-out sorter,$(BACKENDS) $(STATIC_ONLY:calzone_%=%))
rivals_of = $(if $(filter $(ALONE),$(1)),-DCALZONE_ALONE=$(1) \
  '-DCALZONE_RIVALS(X)=$(foreach name,$(filter-out $(1),$(ALONE)),X($(name)))')
$(REGISTRIES): DEFINES = $(call registry_of,$(call backends_in,$*)) $(call rivals_of,$(*:calzone_%=%))
$(REGISTRIES): $(BUILD)/obj/registry/%.o: indexes/registry.cpp \
  indexes/backends.mk | $(PRECOMPILED)
	$(COMPILE)

$(BUILD)/obj/src/input/% $(LIB)/lib$(INPUT).so.$(VERSION): private PACKAGES = $(INPUT_PACKAGES)
$(LIB)/lib$(INPUT).so.$(VERSION): private MORE_LIBS = $(INPUT_LIBS) -L$(LIB) -lcalzone
$(LIB)/lib$(INPUT).so.$(VERSION): | $(LIB)/libcalzone.so

# Each member is named after its object's path, so that `ar x` loses none.
member_of = $(subst /,-,$(patsubst $(BUILD)/obj/%,%,$(1:/unified.o=.o)))
ARCHIVE = $(call say,AR) rm -rf $@ $@.members && mkdir $@.members && \
  $(foreach object,$^,ln $(object) $@.members/$(call member_of,$(object)) &&) \
  $(AR) qcsD $@ $(foreach object,$^,$@.members/$(call member_of,$(object))) && rm -r $@.members

$(LIB)/libcalzone_sorter.a: \
  $(call objects_in,$(addprefix src/,api/classic/sorter construct construct/parse construct/sort succinct file base base/channel))
	$(ARCHIVE)
$(LIB)/lib%.a: $$(call objects_of_library,$$*)
	$(ARCHIVE)

$(LIB)/lib%.so.$(VERSION): private LINK_FLAGS = -shared -Wl,-soname,lib$*.so.$(SOVERSION) \
  -Wl,--version-script=$(call exports_of,$*) -Wl,-Bsymbolic-functions
$(LIB)/lib%.so.$(VERSION): $$(call objects_of_library,$$*) $$(call exports_of,$$*)
	$(LINK)

# In folder $(1), the names by which library $(2) is loaded and linked.
link_names = ln -sf lib$(2).so.$(VERSION) $(1)/lib$(2).so.$(SOVERSION) && \
  ln -sf lib$(2).so.$(SOVERSION) $(1)/lib$(2).so

$(LIB)/lib%.so: $(LIB)/lib%.so.$(VERSION)
	@$(call link_names,$(LIB),$*)

# Classic archive $(1) is a linker script, since no archive can name the libraries that it needs. It
# names our archive in folder $(2). EXTERN makes a link with two backends fail; see registry.cpp.
STATIC_LIBS := -lstdc++ -lm -lpthread
classic_script = printf '%s\n' \
  '/* This is a linker script. To unpack with ar, take the archive that it names. */' \
  $(foreach name,$(filter $(ALONE),$(BACKEND_OF_$(1))),'EXTERN(calzone_registry_of_$(name))') \
  'GROUP("$(2)/libcalzone_$(BACKEND_OF_$(1)).a" \
  $(filter -l%,$(call libs_of,$(LIBRARY_PACKAGES))) $(STATIC_LIBS))'

$(CLASSIC:%=$(LIB)/classic/%): $(LIB)/classic/%: $(LIB)/libcalzone_$$(BACKEND_OF_$$*).a
	$(call say,GEN) $(call classic_script,$*,$(abspath $(LIB))) >$@
