package trace

import (
	"strings"
	"unicode/utf8"
)

// A Style says how text is laid out. The zero value is plain text.
type Style struct {
	Colour bool // use a terminal's escape sequences
	Width  int  // the column at which long lines are broken; 0 means 100
	// EveryMove numbers the steps as the trace file does. Otherwise those that
	// cost nothing have no number, and the last number is the run's cost.
	EveryMove bool
}

// An Ink is a terminal's code for a way to stress text.
type Ink string

// The inks, by what they mean.
const (
	Plain  Ink = ""
	Strong Ink = "1"
	Faint  Ink = "2"
	Bad    Ink = "1;31"
	Good   Ink = "32"
	Doubt  Ink = "33"
	Seen   Ink = "1;36" // what the specification sees
)

// Paint returns text in the given ink, if the style has colour.
func (s Style) Paint(ink Ink, text string) string {
	if !s.Colour || ink == Plain || text == "" {
		return text
	}
	return "\x1b[" + string(ink) + "m" + text + "\x1b[0m"
}

// Fill puts the parts after head with spaces between them, and ends the line.
// It breaks lines only between parts, and indents the later ones.
func (s Style) Fill(head string, indent int, parts ...string) string {
	width := s.Width
	if width == 0 {
		width = 100
	}

	var b strings.Builder
	b.WriteString(head)
	column := Columns(head)
	for i, part := range parts {
		if i > 0 && column+1+Columns(part) > width {
			b.WriteString("\n" + strings.Repeat(" ", indent))
			column = indent
		} else if i > 0 {
			b.WriteByte(' ')
			column++
		}
		b.WriteString(part)
		column += Columns(part)
	}
	return strings.TrimRight(b.String(), " ") + "\n"
}

// Columns counts the characters of text that are not part of an escape sequence
// made by [Style.Paint].
func Columns(text string) (n int) {
	for text != "" {
		shown, rest, _ := strings.Cut(text, "\x1b[")
		n += utf8.RuneCountInString(shown)
		_, text, _ = strings.Cut(rest, "m")
	}
	return n
}

// Punctuate returns the parts with a mark after each but the last.
func Punctuate(parts []string, mark string) []string {
	marked := make([]string, len(parts))
	for i, part := range parts {
		marked[i] = part
		if i < len(parts)-1 {
			marked[i] += mark
		}
	}
	return marked
}
