#!/bin/sh
# Prints a template with its @NAMES@ filled in. The Makefile gives their values in the environment.
set -eu

# As the right side of sed's s|||.
literal() { printf '%s\n' "$1" | sed 's/[\\&|]/\\&/g'; }

# pkg-config splits at spaces, and can move a tree only if its paths count from ${prefix}.
escaped() { printf '%s\n' "$1" | sed "s/[ '\"#]/\\\\&/g"; }
movable() {
  case $1 in
    "$prefix"/*) escaped "\${prefix}${1#"$prefix"}" ;;
    *) escaped "$1" ;;
  esac
}
case $1 in
  *.pc.in)
    libdir=$(movable "$libdir")
    includedir=$(movable "$includedir")
    prefix=$(escaped "$prefix")
    ;;
esac

sed -e "s|@PREFIX@|$(literal "$prefix")|g" -e "s|@LIBDIR@|$(literal "$libdir")|g" \
  -e "s|@INCLUDEDIR@|$(literal "$includedir")|g" -e "s|@VERSION@|$version|g" -e "s|@SHARED@|$shared|g" \
  -e "s|@SONAME@|$soname|g" -e "s|@STATIC_LIBS@|$static_libs|g" "$1"
