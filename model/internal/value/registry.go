package value

import (
	"reflect"
	"sync"
	"sync/atomic"
	"unsafe"
)

// A registry holds all compiled types.
type registry struct {
	sync.Mutex // for the maps
	byWord     map[unsafe.Pointer]*Type
	byTag      map[uint32]*Type

	// Each operation on a set looks up a type, in all workers, so these stand in front of the maps.
	wordIndex, tagIndex index
}

var known registry

// An index finds types without a lock. It holds only those that are fully compiled, each in
// the first free slot from its hash on, and leaves out one that finds none near by.
type index [indexSlots + indexReach]slot

type slot = atomic.Pointer[Type]

const (
	indexSlots = 1 << 12
	indexReach = 8
)

func (x *index) near(hash uint32) []slot { return x[hash%indexSlots:][:indexReach] }

func (x *index) add(hash uint32, t *Type) {
	slots := x.near(hash)
	for i := range slots {
		if slots[i].Load() == nil {
			slots[i].Store(t)
		}
		if slots[i].Load() == t {
			return
		}
	}
}

// spread hashes an address.
func spread(p unsafe.Pointer) uint32 { return uint32(uint64(uintptr(p)) * 0x9e3779b97f4a7c15 >> 40) }

// Of returns the operations of t.
func Of(t reflect.Type) *Type {
	word := wordOf(t)
	slots := known.wordIndex.near(spread(word))
	for i := range slots {
		if c := slots[i].Load(); c != nil && c.word == word {
			return c
		}
	}
	return known.register(t)
}

func (r *registry) register(t reflect.Type) *Type {
	r.Lock()
	defer r.Unlock()
	if r.byWord == nil {
		r.byWord = map[unsafe.Pointer]*Type{}
		r.byTag = map[uint32]*Type{}
	}

	c := r.compile(t)
	r.wordIndex.add(spread(c.word), c)
	return c
}

// withTag returns the type that has a tag, or nil.
func withTag(tag uint32) *Type {
	slots := known.tagIndex.near(tag)
	for i := range slots {
		if t := slots[i].Load(); t != nil && t.tag == tag {
			return t
		}
	}

	known.Lock()
	defer known.Unlock()
	t := known.byTag[tag]
	if t != nil {
		known.tagIndex.add(tag, t)
	}
	return t
}

// boxedTags returns the tags of the types that have been encoded in an interface.
func (r *registry) boxedTags() (tags []uint32) {
	r.Lock()
	defer r.Unlock()
	for tag, t := range r.byTag {
		if t.boxed.Load() {
			tags = append(tags, tag)
		}
	}
	return tags
}
