package model

import (
	"iter"
	"slices"
	"strings"

	"github.com/uponcheck/upon/model/internal/value"
)

// A Map is a map with keys of any type that iterates in the order of its keys.
// The zero Map is empty. Assigning a Map copies it. Put stores a copy of its
// arguments. Change a value with Edit, not through a slice, map or pointer in it.
type Map[K, V any] struct {
	_       value.Frozen
	entries []entry[K, V] `upon:"keyed"` // by key, nil when empty, never written once built
}

type entry[K, V any] struct {
	key   K // first, where package value looks for it
	value V
}

func (m Map[K, V]) find(key K) (int, bool) { return value.Search(m.entries, &key) }

// Get returns the value under key, or the zero value.
func (m Map[K, V]) Get(key K) V { return m.Lookup(key).Value }

// Lookup returns the value under key, if there is one.
func (m Map[K, V]) Lookup(key K) Option[V] {
	if i, found := m.find(key); found {
		return Some(m.entries[i].value)
	}
	return Option[V]{}
}

// Has reports whether there is a value under key.
func (m Map[K, V]) Has(key K) bool {
	_, found := m.find(key)
	return found
}

// Put stores v under key.
func (m *Map[K, V]) Put(key K, v V) {
	i, found := m.find(key)
	end := i
	if found {
		end++
	}
	m.entries = spliced(m.entries, i, end, value.Isolated(entry[K, V]{key: key, value: v}))
}

// Edit lets change modify the value under key, which starts as the zero value.
func (m *Map[K, V]) Edit(key K, change func(*V)) {
	v := value.Isolated(m.Get(key))
	change(&v)
	m.Put(key, v)
}

// AddTo adds v to the set under key, and reports whether it was new there.
func AddTo[K, T any](m *Map[K, Set[T]], key K, v T) (added bool) {
	s := m.Get(key)
	added = s.Add(v)
	if added {
		m.Put(key, s)
	}
	return added
}

// Delete removes key and its value.
func (m *Map[K, V]) Delete(key K) {
	if i, found := m.find(key); found {
		m.entries = spliced(m.entries, i, i+1)
	}
}

// Clear empties the map.
func (m *Map[K, V]) Clear() { m.entries = nil }

// Len returns the number of keys.
func (m Map[K, V]) Len() int { return len(m.entries) }

// Keys returns the set of keys.
func (m Map[K, V]) Keys() (keys Set[K]) {
	keys.members = slices.Grow(keys.members, m.Len())
	for _, e := range m.entries {
		keys.members = append(keys.members, e.key)
	}
	return keys
}

// Values returns the set of values.
func (m Map[K, V]) Values() (values Set[V]) {
	for _, e := range m.entries {
		values.Add(e.value)
	}
	return values
}

// All yields the entries by ascending key. The map may be changed meanwhile.
func (m Map[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		for _, e := range m.entries {
			if !yield(e.key, e.value) {
				return
			}
		}
	}
}

// String prints the map as {k: v, l: w}.
func (m Map[K, V]) String() string {
	texts := make([]string, len(m.entries))
	for i, e := range m.entries {
		texts[i] = Format(e.key) + ": " + Format(e.value)
	}
	return "{" + strings.Join(texts, ", ") + "}"
}
