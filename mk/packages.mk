# The source tarball and the Debian packages.

DIST_NAME := calzone-$(VERSION)
DIST_FILES := Makefile README.md CHANGELOG.md .ci .clang-format .clang-tidy .gitignore \
  collections docs include indexes mk python src tests tools pyproject.toml setup.py \
  setup.cfg MANIFEST.in

.PHONY: dist deb
dist:
	@mkdir -p $(BUILD)
	tar -czf $(BUILD)/$(DIST_NAME).tar.gz --sort=name --owner=0 --group=0 --numeric-owner \
	  --exclude=__pycache__ --transform 's,^,$(DIST_NAME)/,S' $(DIST_FILES)

# debhelper works in $(BUILD)/deb, on what `make` has built, and writes the packages to $(BUILD).
DEBFULLNAME ?= Calzone developers
DEBEMAIL ?= calzone@example.org
deb: all python
	rm -rf $(BUILD)/deb && mkdir $(BUILD)/deb && cp -r mk/debian $(BUILD)/deb
	sed -i 's|@MAINTAINER@|$(DEBFULLNAME) <$(DEBEMAIL)>|; s|@VERSION@|$(VERSION)|; s|@DATE@|'"$$(date -R)|" \
	  $(BUILD)/deb/debian/control $(BUILD)/deb/debian/changelog
	cd $(BUILD)/deb && MAKEFLAGS= CALZONE_SOURCE="$(CURDIR)" CALZONE_BUILD="$(BUILD)" \
	  dpkg-buildpackage --build=binary --no-sign --no-pre-clean
