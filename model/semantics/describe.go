package semantics

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/internal/stack"
)

// Model says in words under which system model the algorithm runs, a clause for
// each assumption.
func (sys *System) Model() []string {
	if sys.plain != nil {
		return []string{fmt.Sprintf("a plain transition system of size %d", sys.N())}
	}
	clauses := []string{Count(sys.N(), "process", "processes")}
	for _, f := range Flags() {
		if f.words != nil {
			clauses = append(clauses, f.words(sys))
		}
	}
	return slices.DeleteFunc(clauses, func(clause string) bool { return clause == "" })
}

// Workload says in words what the processes are asked to do, a clause for the
// inputs and one for each budget.
func (sys *System) Workload() (clauses []string) {
	if sys.Settings.Inputs != nil {
		clauses = append(clauses, "inputs "+getInputs(&sys.Settings))
	} else if sys.UsesInputs() {
		clauses = append(clauses, "every vector of 0 and 1")
	}
	for _, b := range sys.Budgets() {
		if n := sys.Settings.Workload[b.Name]; n != 0 || b.Name != model.PayloadSeed {
			clauses = append(clauses, Printable(fmt.Sprintf("%s=%d", b.Name, n)))
		}
	}
	return clauses
}

// Modules says which algorithm stands behind each port, but for the system's own
// links and detector.
func (sys *System) Modules() (clauses []string) {
	for _, p := range sys.Ports() {
		if impl := p.Bound.Impl(); impl.Build != nil || impl.Role == stack.Ideal || p.Bound != p.Standard {
			clauses = append(clauses, Printable(p.Path+"="+p.Bound.Name))
		}
	}
	return clauses
}

// Args returns the size, and the settings that differ from the entry's. Given to
// [Catalogue.Configure], they make the same system.
func (sys *System) Args() []Arg {
	s, entry := &sys.Settings, sys.Algorithm.Settings(sys.N())
	args := []Arg{{"n", strconv.Itoa(s.N)}}
	if sys.plain != nil {
		return args
	}
	if s.Spec != entry.Spec {
		args = append(args, Arg{"spec", s.Spec.Name})
	}

	// What a flag is when left out depends on those above it, as a bound does on its adversary.
	given := entry
	for _, f := range Flags() {
		usual := sys.Algorithm.Resolve(given)
		value := f.get(s)
		if value != f.get(&usual) || f.Name == "detector" && sys.choosesDetector(&entry) {
			args = append(args, Arg{f.Name, value})
			_ = f.set(&given, value) // a flag takes every value that it prints
		}
		if f.Name == "detector" {
			for _, arg := range sys.detectorArgs(&entry) {
				args = append(args, arg)
				_ = f.set(&given, arg.Value)
			}
		}
	}

	for _, b := range sys.Budgets() {
		usual, set := entry.Workload[b.Name]
		if !set {
			usual = b.Default
		}
		if n := s.Workload[b.Name]; n != usual && HasFlag(b) {
			args = append(args, Arg{b.Name, strconv.Itoa(n)})
		} else if n != usual {
			args = append(args, Arg{"budget", fmt.Sprintf("%s=%d", b.Name, n)})
		}
	}
	for _, port := range slices.Sorted(maps.Keys(s.Use)) {
		if s.Use[port] != entry.Use[port] {
			args = append(args, Arg{"use", port + "=" + s.Use[port].Name})
		}
	}
	// A binding of the entry that Go code has deleted must be undone by name.
	for _, port := range sys.Ports() {
		if boundAt(entry.Use, port.Path) != nil && boundAt(s.Use, port.Path) == nil {
			args = append(args, Arg{"use", port.Path + "=" + port.Bound.Name})
		}
	}
	return args
}

// Command returns the command line that repeats these settings, such as "upon
// check flooding-consensus -n 4 --crashes 2", with any more flags at its end.
func (sys *System) Command(program, verb string, more ...Arg) string {
	words := []string{program, verb, sys.Algorithm.Name}
	for _, arg := range append(sys.Args(), more...) {
		if words = append(words, arg.dashed()); arg.Value != "" {
			words = append(words, arg.Value)
		}
	}
	return Shell(words...)
}

// Shell joins words into a line that a POSIX shell splits into the same words.
func Shell(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		switch {
		case word != "" && strings.Trim(word, lowerCase+strings.ToUpper(lowerCase)+"0123456789-_=+,./:@") == "":
			quoted[i] = word
		case Printable(word) == word:
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		default:
			quoted[i] = "$'" + Printable(strings.NewReplacer(`\`, `\\`, `'`, `\'`).Replace(word)) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

const lowerCase = "abcdefghijklmnopqrstuvwxyz"

// otherFlags are the flags of searching commands that are not in [Flags].
var otherFlags = []string{"budget", "checkpoint", "checkpoint-every", "first", "format", "help", "json", "junit", "max-memory", "output",
	"property", "reduce", "runs", "seed", "shard", "spec", "strict", "timeout", "trace", "use", "workers"}

// HasFlag reports whether a budget has a flag of its own name. One whose name is
// taken, or is not fit for a flag, is set with --budget NAME=K.
func HasFlag(b Budget) bool {
	taken := slices.Contains(otherFlags, b.Name) || slices.ContainsFunc(Flags(), func(f Flag) bool { return f.Name == b.Name })
	return !taken && len(b.Name) > 1 && b.Name[0] != '-' && strings.Trim(b.Name, lowerCase+"0123456789-") == ""
}

// An Arg is a flag, named without dashes, and its value.
type Arg struct{ Flag, Value string }

func (a Arg) dashed() string {
	if len(a.Flag) == 1 {
		return "-" + a.Flag
	}
	return "--" + a.Flag
}

// pair splits a value of the form NAME=VALUE.
func (a Arg) pair(form string) (name, value string, err error) {
	name, value, _ = strings.Cut(a.Value, "=")
	if name == "" || value == "" {
		return "", "", fmt.Errorf("%.100q does not have the form %s", a.Value, form)
	}
	return name, value, nil
}
