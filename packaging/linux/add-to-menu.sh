#!/bin/sh
# Adds damkit, from the folder that holds this script, to your applications menu.
# With --remove, takes it out again.
set -eu
here=$(dirname "$(readlink -f "$0")")
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/damkit.desktop
icon=$data/icons/hicolor/scalable/apps/damkit.svg

case "$*" in
  "") ;;
  --remove) rm -f "$entry" "$icon"; exit ;;
  *) echo "Usage: $0 [--remove]" >&2; exit 2 ;;
esac

# A desktop entry escapes twice: once for the quoted argument, and once for the value.
program=$(printf '%s' "$here/damkit-window" | sed 's/["`$\\]/\\&/g; s/\\/\\\\/g; s/%/%%/g')
mkdir -p "$(dirname "$entry")" "$(dirname "$icon")"
cp "$here/damkit.svg" "$icon"
while IFS= read -r line; do
  case $line in
    Exec=*) printf 'Exec="%s"%s\n' "$program" "${line#Exec=damkit-window}" ;;
    *) printf '%s\n' "$line" ;;
  esac
done <"$here/damkit.desktop" >"$entry"
echo "Added $entry"
