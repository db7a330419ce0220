// Package words puts numbers, lists and command lines into text for people to read.
package words

import (
	"fmt"
	"strings"
)

// Count prints a number with its noun: "1 crash", "2 crashes".
func Count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}

// AtMost prints a bound with its noun: "no crashes", "at most 1 crash".
func AtMost(n int, one, many string) string {
	if n == 0 {
		return "no " + many
	}
	return "at most " + Count(n, one, many)
}

// Thousands prints a number with a comma between groups of three digits.
func Thousands[N int | int64](n N) string {
	text := fmt.Sprint(n)
	for i := len(text) - 3; i > 0 && text[i-1] != '-'; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

// Either joins one or more names as in "a, b or c".
func Either(names []string) string {
	last := len(names) - 1
	if last == 0 {
		return names[0]
	}
	return strings.Join(names[:last], ", ") + " or " + names[last]
}
