# Installing and uninstalling.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
MANDIR ?= $(PREFIX)/share/man
DOCDIR ?= $(PREFIX)/share/doc/calzone

DATADIR ?= $(PREFIX)/share
COMPLETION_bash := bash-completion/completions/calzone
COMPLETION_zsh := zsh/site-functions/_calzone
COMPLETION_fish := fish/vendor_completions.d/calzone.fish
SHELLS := bash zsh fish

TO_MAN = "$(DESTDIR)$(MANDIR)/man1"
TO_DOC = "$(DESTDIR)$(DOCDIR)"
TO_BIN = "$(DESTDIR)$(BINDIR)"
TO_LIB = "$(DESTDIR)$(LIBDIR)"
TO_CMAKE = $(TO_LIB)/cmake/calzone
TO_INCLUDE = "$(DESTDIR)$(INCLUDEDIR)/calzone"
HEADERS := $(notdir $(wildcard include/*.h))
MAN_PAGES := calzone calzone-classic
MANUAL := README.md CHANGELOG.md $(wildcard docs/*.md docs/*/*)

define newline


endef
# A recipe line $(call $(1),word) for each word of $(2).
for_each = $(foreach word,$(2),$(call $(1),$(word))$(newline))

space := $() $()
pc_path = $(subst $(space),\$(space),$(1))
description_of = $(call if_input,$(1),Readers of files for Calzone,Compressed full-text indexes ($(strip \
  $(call backends_in,$(1)))))
install_pc = @printf '%s\n' 'prefix=$(call pc_path,$(PREFIX))' 'libdir=$(call pc_path,$(LIBDIR))' \
  'includedir=$(call pc_path,$(INCLUDEDIR))' '' 'Name: $(1)' \
  'Description: $(call description_of,$(1))' \
  'Version: $(VERSION)' 'Requires.private: $(call if_input,$(1),calzone $(INPUT_PACKAGES),$(LIBRARY_PACKAGES))' \
  'Cflags: -I$${includedir}/calzone' 'Libs: -L$${libdir} -l$(1)' \
  'Libs.private: $(call if_input,$(1),$(INPUT_LIBS),$(LIBRARY_LIBS)) $(STATIC_LIBS)' \
  >$(TO_LIB)/pkgconfig/$(1).pc && chmod 644 $(TO_LIB)/pkgconfig/$(1).pc
install_names = @$(call link_names,$(TO_LIB),$(1))
install_classic = @$(call classic_script,$(1),$(LIBDIR)) >$(TO_LIB)/calzone/$(1) && \
  chmod 644 $(TO_LIB)/calzone/$(1)
completion_path = "$(DESTDIR)$(DATADIR)/$(COMPLETION_$(1))"
install_completion = @script=$$($(EMULATOR) $(BIN)/calzone completion $(1)) && \
  printf '%s\n' "$$script" | install -D -m 644 /dev/stdin $(call completion_path,$(1))
CMAKE_FILES := calzone-config.cmake calzone-config-version.cmake
install_cmake = @sed -e 's|@VERSION@|$(VERSION)|; s|@BACKENDS@|$(BACKENDS)|' \
  -e "s|@LIB_TO_INCLUDE@|$$(realpath --relative-to=$(TO_LIB) $(TO_INCLUDE))|" \
  -e 's|@LIBS@|$(call libs_of,$(LIBRARY_PACKAGES)) $(STATIC_LIBS)|' \
  -e 's|@INPUT_LIBS@|$(call libs_of,$(INPUT_PACKAGES)) $(INPUT_LIBS)|' \
  mk/cmake/$(1).in | install -D -m 644 /dev/stdin $(TO_CMAKE)/$(1)
link_man_page = @ln -sf calzone-classic.1 $(TO_MAN)/$(1).1
install_page = @install -D -m 644 $(1) $(TO_DOC)/$(1)
# The loader finds a library in a system folder only through its cache.
refresh_loader = @if [ -z "$(DESTDIR)" ] && [ -w /etc/ld.so.cache ] && \
  grep -qsxF "$(LIBDIR)" /etc/ld.so.conf /etc/ld.so.conf.d/*; then ldconfig; fi

$(BUILD)/calzone.1: docs/calzone.1.in $(BIN)/calzone
	$(EMULATOR) $(BIN)/calzone --roff >$@.commands
	sed -e '/^@COMMANDS@$$/{r $@.commands' -e 'd;}' $< >$@
all: $(BUILD)/calzone.1

.PHONY: install uninstall
install: all
	install -d $(TO_BIN) $(TO_INCLUDE) $(TO_LIB)/pkgconfig $(TO_LIB)/calzone
	install -m 755 $(TOOLS:%=$(BIN)/%) $(TO_BIN)
	install -m 644 $(HEADERS:%=include/%) $(TO_INCLUDE)
	install -m 644 $(ALL_LIBRARIES:%=$(LIB)/lib%.a) $(ALL_LIBRARIES:%=$(LIB)/lib%.so.$(VERSION)) $(TO_LIB)
	install -m 644 $(STATIC_ONLY:%=$(LIB)/lib%.a) $(TO_LIB)
	install -D -m 644 -t $(TO_MAN) $(BUILD)/calzone.1 docs/calzone-classic.1
	$(call for_each,link_man_page,$(CLASSIC_TOOLS))
	$(call for_each,install_page,$(MANUAL))
	$(call for_each,install_completion,$(SHELLS))
	$(call for_each,install_names,$(ALL_LIBRARIES))
	$(call for_each,install_pc,$(ALL_LIBRARIES))
	$(call for_each,install_cmake,$(CMAKE_FILES))
	$(call for_each,install_classic,$(CLASSIC))
	$(refresh_loader)

uninstall:
	rm -f $(addprefix $(TO_BIN)/,$(TOOLS)) $(addprefix $(TO_INCLUDE)/,$(HEADERS))
	rm -f $(foreach end,a so so.$(SOVERSION) so.$(VERSION),$(ALL_LIBRARIES:%=$(TO_LIB)/lib%.$(end)))
	rm -f $(ALL_LIBRARIES:%=$(TO_LIB)/pkgconfig/%.pc) $(CLASSIC:%=$(TO_LIB)/calzone/%)
	rm -f $(STATIC_ONLY:%=$(TO_LIB)/lib%.a)
	rm -f $(addprefix $(TO_CMAKE)/,$(CMAKE_FILES)) $(patsubst %,$(TO_MAN)/%.1,$(MAN_PAGES) $(CLASSIC_TOOLS))
	@rm -f $(foreach name,$(SHELLS),$(call completion_path,$(name))) $(addprefix $(TO_DOC)/,$(MANUAL))
	rmdir $(TO_INCLUDE) $(TO_CMAKE) $(TO_LIB)/calzone $(TO_DOC)/docs/*/ $(TO_DOC)/docs $(TO_DOC) 2>/dev/null || true
	$(refresh_loader)
