# shellcheck shell=bash
# Completes softhop's commands and options from its own help, and file names otherwise.
_softhop() {
    local word=${COMP_WORDS[COMP_CWORD]} choices
    if ((COMP_CWORD == 1)); then
        choices=$("$1" --help | awk '/^  [a-z]/ {print $1}')
    elif [[ $word == -* ]]; then
        choices=$("$1" "${COMP_WORDS[1]}" --usage 2>/dev/null | grep -o -- '--[a-z-]*')
    else
        return
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _softhop softhop
