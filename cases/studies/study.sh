# shellcheck shell=bash
# What the studies share: their command line, and finding the program and the reference data.
set -euo pipefail

cases=$(dirname "$(dirname "$(realpath "$0")")")
kclbm=${KCLBM:-$cases/../build/kclbm}
[[ -n ${KCLBM:-} || -x $kclbm ]] || kclbm=kclbm

usage() {
    sed -n '2,/^$/s/^# \{0,1\}//p' "$0"
    cat <<END

Usage: $0 [DATA] [--out DIR] [--closures LIST] [--grids LIST] [options of kclbm sweep]

DATA is a folder with the published reference data, which docs/studies.md lists.
The same command continues a study that was stopped. \$KCLBM names the program.
END
}

# read_arguments CLOSURES GRIDS "$@": the first two are the study's defaults.
read_arguments() {
    closures=$1 grids=$2 data="" out=studies/$(basename "$0") start=--resume options=()
    shift 2
    if [[ $# -gt 0 && $1 != -* ]]; then
        data=$1
        shift
    fi
    while [[ $# -gt 0 ]]; do
        case $1 in
        -h | --help) usage && exit ;;
        --out=* | --closures=* | --grids=*) set -- "$1" "${1%%=*}" "${1#*=}" "${@:2}" ;;
        --out | --closures | --grids)
            [[ $# -gt 1 ]] || { echo "$1 needs a value" >&2 && exit 2; }
            printf -v "${1#--}" %s "$2"
            shift
            ;;
        --resume | --overwrite) start=$1 ;;
        *) options+=("$1") ;;
        esac
        shift
    done
}

# The path of a file anywhere under DATA.
reference() {
    local path
    path=$(find -L "$data" -name "$1" -print -quit)
    [[ -n $path ]] || { echo "there is no $1 under $data" >&2 && return 2; }
    printf '%s\n' "$path"
}

# Fails now, not after days of running, if DATA is given and lacks one of these files.
require_references() {
    local name
    for name in "$@"; do
        [[ -z $data ]] || reference "$name" >/dev/null
    done
}

# sweep CASE [options]: runs the members into $out, and lists their folders in $runs.
sweep() {
    local command=("$kclbm" sweep "$cases/$1" --closures "$closures" --grids "$grids" --out "$out"
        "${@:2}" "${options[@]}")
    "${command[@]}" "$start"
    [[ " ${options[*]} " != *" --dry-run "* ]] || exit 0
    mapfile -t runs < <("${command[@]}" --dry-run)
    runs=("${runs[@]/#/"$out"/}")
}

# compare NAME FILE [options]: all members against a file under DATA, into NAME.csv and NAME.html.
compare() {
    [[ -n $data ]] || return 0
    echo
    "$kclbm" compare "${runs[@]}" "$(reference "$2")" --csv "$out/$1.csv" --html "$out/$1.html" "${@:3}"
}
