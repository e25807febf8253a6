#!/bin/sh
# deb.sh BUILD VERSION: packs what is installed in BUILD/deb/debian/calzone into a .deb in BUILD.
set -eu
umask 022
cd "$1/deb"
tree=debian/calzone

programs=$(find "$tree/usr/bin" "$tree/usr/lib" -type f \( -perm -u+x -o -name '*.so.*' \))
echo "$programs" | xargs strip --strip-unneeded
gzip -9n "$tree/usr/share/man/man1/calzone.1"
mkdir "$tree/DEBIAN"
echo 'activate-noawait ldconfig' >"$tree/DEBIAN/triggers"
printf 'Source: calzone\n\nPackage: calzone\nArchitecture: any\n' >debian/control
needs=$(echo "$programs" | xargs dpkg-shlibdeps -O | sed 's/^shlibs:Depends=//')

cat >"$tree/DEBIAN/control" <<END
Package: calzone
Version: $2
Architecture: $(dpkg --print-architecture)
Maintainer: ${DEBFULLNAME:-Calzone developers} <${DEBEMAIL:-root@localhost}>
Installed-Size: $(du -sk "$tree" | cut -f1)
Depends: ${needs:?}, libdivsufsort-dev, libxxhash-dev, libzstd-dev
Recommends: g++, pkg-config, zlib1g-dev, libzstd-dev, liblzma-dev, libbz2-dev
Section: text
Priority: optional
Description: compressed full-text indexes
 An index replaces a text, and still counts, locates and extracts any substring.
 This package has the calzone command, the C libraries with their headers, and
 drop-in archives for programs that use the Pizza&Chili interface.
END
dpkg-deb --root-owner-group -Zgzip --build "$tree" ..
