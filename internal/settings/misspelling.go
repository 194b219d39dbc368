package settings

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agext/levenshtein"
)

// maxTypos is how many letters of a variable's name may be wrong, for it to count as a misspelling.
const maxTypos = 2

// misspellings warns of the variables that nothing reads, and that seem to be meant as one of the known ones.
// Sharing a prefix is not enough: Citrix's own provider reads CITRIX_HOSTNAME, and systemd sets LISTEN_FDS.
func misspellings(environ, known []string, getenv func(string) string) (found []VariableWarning) {
	for _, entry := range slices.Sorted(slices.Values(environ)) {
		name, value, _ := strings.Cut(entry, "=")
		if trim(value) == "" || slices.Contains(known, name) {
			continue
		}
		// Nothing is lost if the right name has the same value. That covers Windows, which ignores the case of names.
		if meant := meantVariable(name, known, getenv); meant != "" && getenv(meant) != value {
			found = append(found, misspelling(name, meant))
		}
	}
	return slices.Compact(found)
}

func misspelling(name, meant string) VariableWarning {
	warning := VariableWarning{Summary: fmt.Sprintf("The variable %q is ignored", name), Detail: fmt.Sprintf("Did you mean %s?", meant)}
	if strings.HasPrefix(name, meant+"_") {
		warning.Detail = fmt.Sprintf("This setting cannot come from a file. Put the file's content in %s.", meant)
	}
	return warning
}

// meantVariable returns the known variable that name seems to stand for, or "".
func meantVariable(name string, known []string, getenv func(string) string) (meant string) {
	name = strings.ToUpper(name)
	letters := strings.NewReplacer("_", "", "-", "").Replace
	fewest := maxTypos + 1
	for _, candidate := range known {
		// A suffix marks a variable of the user's own, such as CITRIX_CLIENT_ID_EU for an alias.
		if strings.HasPrefix(name, candidate+"_") && !isFileForm(name, candidate) {
			continue
		}
		if typos := levenshtein.Distance(letters(name), letters(candidate), nil); typos < fewest {
			meant, fewest = candidate, typos
		}
	}
	if meant != "" {
		return meant
	}
	// The longest wins, so that a file's path is led to the variable that takes a path.
	for _, candidate := range known {
		if isAlike := isFileForm(name, candidate) || lacksOneWord(name, candidate); isAlike && len(candidate) > len(meant) {
			meant = candidate
		}
	}
	// These names are less alike, so they count only while the known variable is not set.
	if trim(getenv(meant)) != "" {
		return ""
	}
	return meant
}

// isFileForm reports whether name is the candidate's with _FILE or _PATH added, or with one in place of the other.
func isFileForm(name, candidate string) bool {
	stem := strings.TrimSuffix(strings.TrimSuffix(candidate, "_FILE"), "_PATH")
	return name == stem+"_FILE" || name == stem+"_PATH"
}

// lacksOneWord reports whether name is the candidate's without one word after the first, as CITRIX_SECRET is.
func lacksOneWord(name, candidate string) bool {
	words := strings.Split(candidate, "_")
	for i := 1; i < len(words) && len(words) > 2; i++ {
		if name == strings.Join(slices.Concat(words[:i], words[i+1:]), "_") {
			return true
		}
	}
	return false
}
