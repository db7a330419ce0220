package words

import (
	"strings"

	"github.com/uponcheck/upon/model/internal/value"
)

// harmless are the characters that mean nothing to a shell.
const harmless = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_=+,./:@"

// Shell joins words into a line that a POSIX shell splits into the same words.
func Shell(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = quote(word)
	}
	return strings.Join(quoted, " ")
}

func quote(word string) string {
	if word != "" && strings.Trim(word, harmless) == "" {
		return word
	}
	if value.Printable(word) == word {
		return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}

	// Only between $' and ' does a shell read the escapes of control characters.
	escaped := strings.NewReplacer(`\`, `\\`, `'`, `\'`).Replace(word)
	return "$'" + value.Printable(escaped) + "'"
}
