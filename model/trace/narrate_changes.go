package trace

import (
	"slices"
	"strconv"
	"strings"

	"github.com/uponcheck/upon/model/semantics"
)

func (v Variable) fullName() string {
	if v.Module == "" {
		return v.Name
	}
	return semantics.Printable(v.Module) + "." + v.Name
}

// parts prints a change as assignments.
func (c Change) parts() []string {
	if c.Value == "" {
		return []string{c.fullName() + " is gone"}
	}
	return assignments(c.fullName(), c.Before, c.Value)
}

// assignments prints the new value of a variable, or what differs in it where
// that is easier to read: the entries of a map, or the members of a long set.
func assignments(name, before, after string) (parts []string) {
	const short = 24
	whole := []string{name + "=" + after}
	was, wasCollection := members(before)
	now, isCollection := members(after)
	if !wasCollection || !isCollection || len(now) == 0 {
		return whole
	}

	added := without(now, was)
	removed := without(was, now)
	isMap := len(split(now[0], ": ")) == 2
	if isMap {
		return entryAssignments(name, added, removed)
	}

	if len(added) > 0 {
		parts = append(parts, name+"+={"+strings.Join(added, ", ")+"}")
	}
	if len(removed) > 0 {
		parts = append(parts, name+"-={"+strings.Join(removed, ", ")+"}")
	}

	savesRoom := len(parts) > 0 && len(strings.Join(parts, ", ")) < len(whole[0])
	if len(after) <= short || !savesRoom {
		return whole
	}
	return parts
}

func entryAssignments(name string, added, removed []string) (parts []string) {
	entry := func(text string) (key, value string) {
		key = split(text, ": ")[0]
		return key, strings.TrimPrefix(text[len(key):], ": ")
	}

	old := map[string]string{}
	for _, text := range removed {
		key, value := entry(text)
		old[key] = value
	}

	for _, text := range added {
		key, value := entry(text)
		parts = append(parts, assignments(name+"["+key+"]", old[key], value)...)
		delete(old, key)
	}
	for _, text := range removed {
		if key, _ := entry(text); old[key] != "" {
			parts = append(parts, name+"["+key+"] is gone")
		}
	}
	return parts
}

func without(list, others []string) []string {
	return slices.DeleteFunc(slices.Clone(list), func(s string) bool { return slices.Contains(others, s) })
}

// members takes a printed set or map apart.
func members(text string) (_ []string, ok bool) {
	if len(text) < 2 || text[0] != '{' || text[len(text)-1] != '}' {
		return nil, false
	}
	if text == "{}" {
		return nil, true
	}
	return split(text[1:len(text)-1], ", "), true
}

// split cuts text at each separator that is outside all brackets and quotes.
func split(text, separator string) (parts []string) {
	depth, start := 0, 0
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '"':
			quoted, _ := strconv.QuotedPrefix(text[i:])
			i += max(0, len(quoted)-1)
		case c == '(' || c == '[' || c == '{':
			depth++
		case c == ')' || c == ']' || c == '}':
			depth--
		case depth == 0 && strings.HasPrefix(text[i:], separator):
			parts = append(parts, text[start:i])
			start = i + len(separator)
		}
	}
	return append(parts, text[start:])
}
