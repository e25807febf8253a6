# The Python package. setup.py builds its extension module through these rules too.

# Debian's packages are for Debian's interpreter, which need not be the first on the PATH.
PYTHON ?= /usr/bin/python3
PYTHON_FLAGS = -isystem $(shell $(PYTHON) -c 'import sysconfig; print(sysconfig.get_path("include"))') \
  $(addprefix -isystem ,$(PYBIND11_INCLUDE))
PYTHON_PACKAGE := $(BUILD)/python/calzone
# setup.py gives another interpreter a tag, so that it has a module of its own.
PYTHON_TAG ?=
PYTHON_OBJECT := $(BUILD)/obj/python/core$(PYTHON_TAG).o
PYTHON_MODULE := $(PYTHON_PACKAGE)/_core$(PYTHON_TAG).so
PYTHON_FILES := $(patsubst python/calzone/%,$(PYTHON_PACKAGE)/%,$(wildcard python/calzone/*.py python/calzone/*.pyi python/calzone/py.typed))

.PHONY: python python-module install-python python-lint
python: python-module $(PYTHON_FILES)
python-module: $(PYTHON_MODULE)

$(PYTHON_OBJECT): private SOURCE_FLAGS += $(PYTHON_FLAGS)
$(PYTHON_OBJECT): private TUNING := -O2
$(PYTHON_OBJECT): $(BUILD)/unified/python/core/UnifiedSource.cpp | $(PRECOMPILED)
	$(COMPILE)

# It holds both libraries, so that it needs no `make install`.
$(PYTHON_MODULE): private PACKAGES += $(INPUT_PACKAGES)
$(PYTHON_MODULE): private MORE_LIBS = $(INPUT_LIBS)
$(PYTHON_MODULE): private LINK_FLAGS := -shared -Wl,--exclude-libs,ALL
$(PYTHON_MODULE): $(PYTHON_OBJECT) $(ARCHIVES)
	$(LINK)

$(PYTHON_FILES): $(PYTHON_PACKAGE)/%: python/calzone/%
	$(call say,GEN) cp $< $@

# For `make deb`. Users install with pip.
install-python: python
	install -D -m 644 -t "$(DESTDIR)$(PYTHONDIR)/calzone" $(PYTHON_MODULE) $(PYTHON_FILES)

WITH_PACKAGE = PYTHONPATH="$(abspath $(BUILD))/python" PYTHONDONTWRITEBYTECODE=1

python-lint: | $(SETUP_FIRST)
	$(PYTHON) -m flake8 python setup.py tests tools
	$(PYTHON) -m mypy --cache-dir=$(BUILD)/mypy python/calzone setup.py tools/bench
