# `make` checks the proof, and builds build/verify-formal from it.
THEORIES := $(wildcard theories/*.v theories/*/*.v)
# In the order of linking, after the extracted checker.
SOURCES := sha256.ml cbor.ml lift.ml decode_statement.ml decode.ml syntax.ml report.ml main.ml
COQC := coqc -q -R $(CURDIR)/theories Seqbound

all: $(THEORIES:.v=.vo) build/verify-formal

%.vo: %.v
	$(COQC) $<

build/dependencies: $(THEORIES)
	mkdir -p build
	coqdep -R theories Seqbound $^ > $@

build/checker.ml: Extract.v theories/Soundness.vo
	cp Extract.v build && cd build && $(COQC) Extract.v

# The extracted modules hide some of OCaml's, so the other files see only its values and types.
build/verify-formal: build/checker.ml $(wildcard src/*.ml)
	cp src/*.ml build
	sed -i.all '/^module/,/^ end/d' build/checker.mli
	cd build && ocamlfind ocamlopt -package zarith -O3 -inline 100 -w -a -c native.ml checker.mli checker.ml
	cd build && ocamlfind ocamlopt -package zarith,unix -linkpkg -warn-error +a native.cmx checker.cmx $(SOURCES) -o verify-formal

clean:
	rm -rf build
	find . \( -name '*.vo*' -o -name '*.glob' -o -name '.*.aux' -o -name '.*.cache' \) -delete

.PHONY: all clean
.DELETE_ON_ERROR:
-include build/dependencies
