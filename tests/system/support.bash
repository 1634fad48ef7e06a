#!/usr/bin/env bash
# What the tests of this folder share: `root` is the checkout, and they run in an empty folder.

root=$(realpath "$(dirname "$0")/../..")
scratch=$(mktemp -d)
trap 'rm -rf --one-file-system "$scratch"' EXIT
cd "$scratch" || exit

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

# expect CODE COMMAND...: leaves all that it printed in the file `said`.
expect() {
  local code=0
  "${@:2}" >said 2>&1 || code=$?
  ((code == $1)) || fail "'${*:2}' ended with $code, not $1:"$'\n'"$(tail -n 40 said)"
}

said() {
  grep -qF -- "$1" said || fail "'$1' is not in:"$'\n'"$(tail -n 40 said)"
}

passed() {
  echo "passed: $*"
}

# snapshot FOLDER: makes it a git repository that holds the files of the checkout as they are now.
snapshot() {
  git init -q -b main "$1"
  git -C "$root" ls-files -z --cached --others --exclude-standard |
    tar -C "$root" --null --ignore-failed-read -T - -cf - | tar -C "$1" -xf -
  git -C "$1" add --all
  git -C "$1" -c user.name=test -c user.email=test@example.com commit -qm snapshot
}
