package model

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"github.com/uponcheck/upon/model/internal/value"
)

// Compare orders any two values of one type, the same way on every run: numbers
// and strings as usual, structs and slices lexicographically.
func Compare[T any](a, b T) int {
	switch x := any(a).(type) {
	case int:
		if y, ok := any(b).(int); ok {
			return cmp.Compare(x, y)
		}
	case Process:
		if y, ok := any(b).(Process); ok {
			return cmp.Compare(x, y)
		}
	}

	return value.Compare(&a, &b)
}

// Equal reports whether a and b are deeply equal. Unlike ==, it works on every
// type that can be part of a state.
func Equal[T any](a, b T) bool { return Compare(a, b) == 0 }

// Format prints v as upon prints values in a run.
func Format[T any](v T) string { return value.Format(v) }

// A Set is an ordered set of values of any type. The zero Set is empty.
// Assigning a Set copies it: changing one never changes the other. Add stores a
// copy of its argument. Do not write through a slice, map or pointer in a member.
type Set[T any] struct {
	_       value.Frozen
	members []T // ascending, nil when empty, never written once built
}

// SetOf returns the set of the given values.
func SetOf[T any](values ...T) (s Set[T]) {
	for _, v := range values {
		s.Add(v)
	}
	return s
}

func (s Set[T]) find(v T) (int, bool) {
	switch members := any(s.members).(type) {
	case []Process:
		return slices.BinarySearch(members, any(v).(Process))
	case []int:
		return slices.BinarySearch(members, any(v).(int))
	}
	return value.Search(s.members, &v)
}

// spliced returns a new slice in which insert replaces s[from:to].
func spliced[T any](s []T, from, to int, insert ...T) []T {
	n := len(s) - (to - from) + len(insert)
	if n == 0 {
		return nil
	}

	result := make([]T, n)
	copy(result, s[:from])
	copy(result[from:], insert)
	copy(result[from+len(insert):], s[to:])
	return result
}

// Add puts v in the set and reports whether it was new.
func (s *Set[T]) Add(v T) bool {
	i, found := s.find(v)
	if !found {
		s.members = spliced(s.members, i, i, value.Isolated(v))
	}
	return !found
}

// AddAll puts every member of other in the set.
func (s *Set[T]) AddAll(other Set[T]) {
	// The members are copied once, and may be written until they become the set's.
	grown := *s
	for k, v := range other.members {
		i, found := grown.find(v)
		if found {
			continue
		}
		if grown.Len() == s.Len() {
			grown.members = append(make([]T, 0, s.Len()+other.Len()-k), s.members...)
		}
		grown.members = slices.Insert(grown.members, i, value.Isolated(v))
	}
	*s = grown
}

// Remove takes v out of the set and reports whether it was there.
func (s *Set[T]) Remove(v T) bool {
	i, found := s.find(v)
	if found {
		s.members = spliced(s.members, i, i+1)
	}
	return found
}

// Clear empties the set.
func (s *Set[T]) Clear() { s.members = nil }

// Has reports whether v is in the set.
func (s Set[T]) Has(v T) bool {
	_, found := s.find(v)
	return found
}

// Len returns the number of members.
func (s Set[T]) Len() int { return len(s.members) }

// Empty reports whether the set has no members.
func (s Set[T]) Empty() bool { return len(s.members) == 0 }

// All yields the members in ascending order. The set may be changed meanwhile.
func (s Set[T]) All() iter.Seq[T] { return slices.Values(s.members) }

// Min returns the smallest member. It panics if the set is empty.
func (s Set[T]) Min() T { return s.occupied("Min")[0] }

// Max returns the largest member. It panics if the set is empty.
func (s Set[T]) Max() T { return s.occupied("Max")[s.Len()-1] }

func (s Set[T]) occupied(method string) []T {
	if s.Empty() {
		panic(method + " of an empty set")
	}
	return s.members
}

// SubsetOf reports whether every member is also in other.
func (s Set[T]) SubsetOf(other Set[T]) bool {
	return s.Len() <= other.Len() && !slices.ContainsFunc(s.members, func(v T) bool { return !other.Has(v) })
}

// Equal reports whether the two sets have the same members.
func (s Set[T]) Equal(other Set[T]) bool { return s.Len() == other.Len() && s.SubsetOf(other) }

// Union returns the values that are in either set.
func (s Set[T]) Union(other Set[T]) Set[T] {
	s.AddAll(other)
	return s
}

// Intersect returns the values that are in both sets.
func (s Set[T]) Intersect(other Set[T]) Set[T] { return s.Filter(other.Has) }

// Minus returns the members that are not in other.
func (s Set[T]) Minus(other Set[T]) Set[T] {
	return s.Filter(func(v T) bool { return !other.Has(v) })
}

// Filter returns the members for which keep is true.
func (s Set[T]) Filter(keep func(T) bool) (kept Set[T]) {
	for i, v := range s.members {
		if keep(v) {
			kept.members = append(slices.Grow(kept.members, s.Len()-i), v)
		}
	}
	return kept
}

// String prints the set as {a, b}.
func (s Set[T]) String() string {
	texts := make([]string, len(s.members))
	for i, v := range s.members {
		texts[i] = Format(v)
	}
	return "{" + strings.Join(texts, ", ") + "}"
}
