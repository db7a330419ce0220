package semantics

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/uponcheck/upon/model/internal/value"
)

// domainWords says which messages can be made up.
func domainWords(sys *System) string {
	if sys.Settings.Domain == 0 {
		return ""
	}
	words := fmt.Sprintf("made-up messages have numbers below %d unless the listing states others", sys.Settings.Domain)

	found := sys.survey()
	for _, t := range found.lore.StatedTypes() {
		words += fmt.Sprintf(" (%s: %s)", typeName(t), few(found.lore.Stated[t]))
	}
	if learnt := found.extras(); len(learnt) > 0 {
		words += fmt.Sprintf(", and what honest processes send (%s)", few(learnt))
	}
	switch {
	case found.sealed && sys.Settings.Byzantine > 0:
		words += ", and authenticators that are the forger's own or that it has seen"
	case found.sealed:
		words += ", and authenticators that the network has carried"
	}
	return words
}

// extras lists the numbers and strings that were learnt, and the types if an
// interface is known by them alone.
func (s *survey) extras() (values []any) {
	unknown := slices.ContainsFunc(s.wiring, func(w *wiring) bool { return len(w.Unknown) > 0 })
	for v := range s.learnt {
		if _, isType := v.(reflect.Type); !isType || unknown {
			values = append(values, v)
		}
	}
	slices.SortFunc(values, func(a, b any) int {
		x, y := show(a), show(b)
		return cmp.Or(len(x)-len(y), cmp.Compare(x, y))
	})
	return slices.CompactFunc(values, func(a, b any) bool { return show(a) == show(b) })
}

func show(v any) string {
	if t, isType := v.(reflect.Type); isType {
		return typeName(t)
	}
	return value.Format(v)
}

func few(values []any) string {
	const most = 12
	var texts []string
	for _, v := range values[:min(most, len(values))] {
		texts = append(texts, show(v))
	}
	if len(values) > most {
		texts = append(texts, fmt.Sprintf("and %d more", len(values)-most))
	}
	return strings.Join(texts, ", ")
}
