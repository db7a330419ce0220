package semantics

import (
	"github.com/uponcheck/upon/model/internal/flags"
	"github.com/uponcheck/upon/model/internal/words"
)

// This file gives callers the names of packages flags and words, which do the work.

type (
	// A Flag is one field of model.Settings as users type it and read it. It has a
	// Name without dashes, a Help in which the word in back quotes stands for the
	// value, and all its Values if they are few. Its method Value returns its value
	// in given settings, as it would be typed.
	Flag = flags.Flag
	// An Arg is a Flag, named without dashes, and its Value. Both are strings.
	Arg = flags.Arg
)

// Flags lists the settings that have one value each, in the order that they have in
// [System.Command] and [System.Model]. N, the specification, bindings and budgets
// are in [Catalogue.Configure].
func Flags() []Flag { return flags.All() }

// HasFlag reports whether a budget has a flag of its own name. One whose name is
// taken, or is not fit for a flag, is set with --budget NAME=K.
func HasFlag(b Budget) bool { return flags.Available(b.Name) }

// Count prints a number with its noun: "1 crash", "2 crashes".
func Count(n int, one, many string) string { return words.Count(n, one, many) }

// Thousands prints a number with a comma between groups of three digits.
func Thousands[N int | int64](n N) string { return words.Thousands(n) }

// Either joins names as in "a, b or c".
func Either(names []string) string { return words.Either(names) }

// Unknown returns the error for a name that is not among those known. It
// suggests the nearest ones, and otherwise lists them all if they are few.
func Unknown(what, name string, known []string) error { return words.Unknown(what, name, known) }

// Shell joins words into a line that a POSIX shell splits into the same words.
func Shell(line ...string) string { return words.Shell(line...) }
