# The API reference, from the public headers. A declaration without a comment is an error.
.PHONY: reference
reference:
	@command -v doxygen >/dev/null || { echo "Install the package doxygen." >&2; exit 1; }
	rm -rf reference
	WEFT_SOURCE='$(abs_srcdir)' WEFT_VERSION='$(VERSION)' doxygen $(srcdir)/docs/Doxyfile
	@echo "Open $(abs_builddir)/reference/index.html"

clean-local:
	rm -rf reference
