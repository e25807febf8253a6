#!/usr/bin/env bash
# Checks that each folder includes only the layers below it. See docs/internals/architecture.md.
set -euo pipefail
cd "${1:-$(dirname "$0")/..}"
status=0

# Reports the includes in folder $1 that match none of the later arguments, which are regular
# expressions for the start of a path.
check() {
  local folder=$1 includes
  shift
  includes=$(grep -rnE '^\s*#\s*include "' "$folder")
  if grep -vE "include \"($(IFS='|' && echo "$*"))" <<<"$includes" >&2; then
    echo "$folder may include only: $*" >&2
    status=1
  fi
}

layers=()
for layer in src/{base,file,succinct,construct,engine,collection,query,write,api}/; do
  layers+=("$layer")
  check "$layer" "${layers[@]}"
done
check src/input/ src/{base,file,input}/
check indexes/ indexes/ "${layers[@]:0:5}"
for folder in src/*/; do
  if [[ " ${layers[*]} src/input/ " != *" $folder "* ]]; then
    echo "$folder is not a known layer" >&2
    status=1
  fi
done

# Clients call the public headers. They share only these small helpers with the library.
helpers='src/base/(bytes|error|range|strings|text_length)\.hpp'
check tools/common/ tools/common/ "$helpers"
check tools/measure/ tools/{common,measure}/ "$helpers"
check tools/bench/ tools/{bench,common,measure}/ "$helpers"
check tools/calzone/ tools/{calzone,common,measure}/ "$helpers"
check python/core/ python/core/ "$helpers"
exit "$status"
