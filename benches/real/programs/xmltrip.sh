# shellcheck shell=bash disable=SC2154 # `prepare` and `workload` set the variables.
# xmltrip, of the library xmlm, reads the database of MIME types into a tree, and prints it indented.

assemble() {
  fetch_source xmlm
  copy . upstream/src/xmlm.ml{,i} upstream/test/xhtml.ml
  cp upstream/test/xmltrip.ml "$sources/main.ml"
  stanza . '(executable (name main))'
  fetch_packages shared-mime-info
  cp debian/usr/share/mime/packages/freedesktop.org.xml "$inputs"
}

run() { repeated 4 -t -strip -indent "$inputs"/*; }
