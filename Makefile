# Builds with cargo, and installs as C libraries do. It keeps to the tools and flags that macOS has too.
PREFIX ?= /usr/local
# These two count from the prefix, unless they are absolute.
LIBDIR ?= lib
INCLUDEDIR ?= include
CARGO ?= cargo
CARGO_TARGET_DIR ?= target
export CARGO_TARGET_DIR

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
BUILT := $(CARGO_TARGET_DIR)/release
GENERATED := $(BUILT)/generated

# The path $(1), counted from $(2) unless it is absolute. Make's own functions would split it at spaces.
absolute = $(if $(filter /%,$(firstword $(1)/)),$(1),$(2)/$(1))
prefix := $(call absolute,$(PREFIX),$(CURDIR))
libdir := $(call absolute,$(LIBDIR),$(prefix))
includedir := $(call absolute,$(INCLUDEDIR),$(prefix))
bin := $(DESTDIR)$(prefix)/bin
lib := $(DESTDIR)$(libdir)
headers := $(DESTDIR)$(includedir)
share := $(DESTDIR)$(prefix)/share

# The shared library's names: for the linker, for the loader, and the file's own.
ifeq ($(shell uname -s),Darwin)
LINKED := libmotifdfa.dylib
SONAME := libmotifdfa.1.dylib
SHARED := libmotifdfa.$(VERSION).dylib
NAME_SHARED = install_name_tool -id "$(libdir)/$(SONAME)" "$(lib)/$(SHARED)"
else
LINKED := libmotifdfa.so
SONAME := libmotifdfa.so.1
SHARED := libmotifdfa.so.$(VERSION)
endif

MAN_PAGES := motifdfa motifdfa-build motifdfa-check motifdfa-filter motifdfa-list motifdfa-pcr motifdfa-scan motifdfa-stats
FILL = prefix="$(prefix)" libdir="$(libdir)" includedir="$(includedir)" version=$(VERSION) shared=$(SHARED) \
	soname=$(SONAME) static_libs="$$(cat $(GENERATED)/static-libs)" sh packaging/fill.sh

.PHONY: all install uninstall header pictures survey sweeps filters approximation languages
.DELETE_ON_ERROR:

all: $(GENERATED)/static-libs

# A real file, so that `sudo make install` after `make` needs no cargo. It lists what Rust's
# standard library links, less what a C compiler adds itself, which differs under -static.
$(GENERATED)/static-libs: Cargo.toml Cargo.lock build.rs $(shell find src -name '*.rs')
	$(CARGO) build --release --locked
	ln -sf $(LINKED) $(BUILT)/$(SONAME)
	mkdir -p $(GENERATED)
	$(BUILT)/motifdfa write-manuals $(GENERATED)
	rustc --crate-type staticlib --print native-static-libs=$@.all -o $(GENERATED)/empty.a - </dev/null
	tr ' ' '\n' <$@.all | grep -vx -e -lgcc_s -e -lc | xargs >$@

install: all
	install -d "$(bin)" "$(lib)/pkgconfig" "$(lib)/cmake/motifdfa" "$(headers)" "$(share)/man/man1"
	install -d "$(share)/bash-completion/completions" "$(share)/zsh/site-functions" "$(share)/fish/vendor_completions.d"
	install -m 755 $(BUILT)/motifdfa "$(bin)"
	install -m 755 $(BUILT)/$(LINKED) "$(lib)/$(SHARED)"
	$(NAME_SHARED)
	ln -sf $(SHARED) "$(lib)/$(SONAME)"
	ln -sf $(SONAME) "$(lib)/$(LINKED)"
	install -m 644 $(BUILT)/libmotifdfa.a "$(lib)"
	install -m 644 include/motifdfa.h include/motifdfa.hpp "$(headers)"
	$(FILL) packaging/motifdfa.pc.in >"$(lib)/pkgconfig/motifdfa.pc"
	$(FILL) packaging/motifdfaConfig.cmake.in >"$(lib)/cmake/motifdfa/motifdfaConfig.cmake"
	$(FILL) packaging/motifdfaConfigVersion.cmake.in >"$(lib)/cmake/motifdfa/motifdfaConfigVersion.cmake"
	chmod 644 "$(lib)/pkgconfig/motifdfa.pc" "$(lib)/cmake/motifdfa/"*.cmake
	install -m 644 $(MAN_PAGES:%=$(GENERATED)/%.1) "$(share)/man/man1"
	install -m 644 $(GENERATED)/motifdfa.bash "$(share)/bash-completion/completions/motifdfa"
	install -m 644 $(GENERATED)/_motifdfa "$(share)/zsh/site-functions"
	install -m 644 $(GENERATED)/motifdfa.fish "$(share)/fish/vendor_completions.d"

uninstall:
	rm -f "$(bin)/motifdfa" "$(lib)/pkgconfig/motifdfa.pc"
	rm -f $(foreach name,libmotifdfa.a $(LINKED) $(SONAME) $(SHARED),"$(lib)/$(name)")
	rm -f "$(headers)/motifdfa.h" "$(headers)/motifdfa.hpp"
	rm -f $(foreach name,Config ConfigVersion,"$(lib)/cmake/motifdfa/motifdfa$(name).cmake")
	rm -f $(foreach page,$(MAN_PAGES),"$(share)/man/man1/$(page).1")
	rm -f "$(share)/bash-completion/completions/motifdfa" "$(share)/zsh/site-functions/_motifdfa"
	rm -f "$(share)/fish/vendor_completions.d/motifdfa.fish"
	[ ! -d "$(lib)/cmake/motifdfa" ] || rmdir "$(lib)/cmake/motifdfa"

# Refreshes the committed copy of the header that build.rs generates.
header:
	cp "$$($(CARGO) check --lib --message-format json | sed -n 's/.*"out_dir":"\([^"]*\/motifdfa-[^"]*\)".*/\1/p')/motifdfa.h" include

# Draws the automata in docs/images. Needs Graphviz.
DRAW = $(BUILT)/motifdfa build --format dot $(2) | dot -Tsvg -o docs/images/$(1).svg
pictures: all
	$(call DRAW,nfa-string,--nfa --letters ABC -p 'A[AB]B[AC]')
	$(call DRAW,nfa-set,--nfa --letters ABC -p '[BC][AC][AB]' -p 'AB[ABC]' -p 'C[BC][AC]')
	$(call DRAW,nfa-hamming,--nfa --letters ABCD -p ADC -m 2)
	$(call DRAW,dfa-string,--letters ABC -p 'A[AB]B[AC]')

# Measures real collections and draws the plots in docs/images. Needs MOTIFDFA_DATA and matplotlib.
survey:
	mkdir -p $(CARGO_TARGET_DIR)
	$(CARGO) bench --bench survey >$(CARGO_TARGET_DIR)/survey.tsv
	python3 benches/survey/plot.py $(CARGO_TARGET_DIR)/survey.tsv docs/images

# Measures what a state costs as edits, words and gaps grow, and draws that. Needs matplotlib.
sweeps:
	mkdir -p $(CARGO_TARGET_DIR)
	$(CARGO) bench --bench sweeps >$(CARGO_TARGET_DIR)/sweeps.tsv
	python3 benches/sweeps/plot.py $(CARGO_TARGET_DIR)/sweeps.tsv docs/images/sweeps.svg

# Measures approximate searches beside sassy and Bowtie, and draws that. Needs those two on the
# path, GNU time, MOTIFDFA_DATA and matplotlib.
filters:
	mkdir -p $(CARGO_TARGET_DIR)
	$(CARGO) bench --bench filters >$(CARGO_TARGET_DIR)/filters.tsv
	python3 benches/filters/plot.py $(CARGO_TARGET_DIR)/filters.tsv docs/images

# Measures the approximate statistics beside the exact ones, and draws that. Needs MOTIFDFA_DATA and
# matplotlib.
approximation:
	mkdir -p $(CARGO_TARGET_DIR)
	$(CARGO) bench --bench approximation >$(CARGO_TARGET_DIR)/approximation.tsv
	python3 benches/approximation/plot.py $(CARGO_TARGET_DIR)/approximation.tsv docs/images/approximation.svg

# Measures the installed Python and R packages beside their peers. The two scripts say what they need.
languages:
	python3 benches/languages/python.py
	Rscript benches/languages/biostrings.R
