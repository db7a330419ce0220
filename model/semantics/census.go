package semantics

import (
	"cmp"
	"hash/maphash"
	"maps"
	"reflect"
	"slices"
	"time"

	"github.com/uponcheck/upon/model/internal/flat"
	"github.com/uponcheck/upon/model/internal/stack"
	"github.com/uponcheck/upon/model/internal/value"
)

// These keep a census within a few megabytes.
const (
	censusValues = 100_000
	censusNames  = 5_000
)

// A Census counts the distinct values of each variable and each kind of message, in
// states that a search has stored. Values are told apart by their contents and not by
// how they print, so it calls no handler and no String method.
type Census struct {
	// Partial is set if some states were left out, so that the counts are lower bounds.
	Partial bool

	sys      *System
	deadline time.Time
	seed     maphash.Seed
	met      map[uint64]struct{} // hashes of a subject with a value
	counts   map[subject]int
	buf      []byte
}

// A subject is something that has values.
type subject struct {
	sort                sortOfSubject
	module, name, field string
	process             Process // of a core
}

type sortOfSubject uint8

const (
	aVariable sortOfSubject = iota
	aMessage
	aMessageField

	// These are only remembered, so that none is decoded twice.
	aCore
	aHistory
	anIdealsState
	aPayload
)

// A Variety is the number of distinct values of a variable, or of a kind of message.
type Variety struct {
	// Module is the path of a variable's module, "stable" for stable storage, or "spec"
	// for the specification. Of a message, it is the port that carries it.
	Module string `json:"module,omitempty"`
	Name   string `json:"name"` // of the variable, or of the message's type
	Values int    `json:"values"`
	// Field is the one of a message's fields that has the most values, if it has several fields.
	Field       string `json:"field,omitempty"`
	FieldValues int    `json:"field_values,omitempty"`
}

// Census returns an empty census that is full after the given time at the latest. It
// decodes states in the system's instances, which must not be in use meanwhile.
func (sys *System) Census(allowed time.Duration) *Census {
	return &Census{
		sys:      sys,
		deadline: time.Now().Add(allowed),
		seed:     maphash.MakeSeed(),
		met:      map[uint64]struct{}{},
		counts:   map[subject]int{},
	}
}

// Full reports whether the census has used up its time or its memory. Ask before each
// state, and not after the last: a census that is found full is partial.
func (c *Census) Full() bool {
	full := len(c.met) >= censusValues || len(c.counts) >= censusNames || time.Now().After(c.deadline)
	c.Partial = c.Partial || full
	return full
}

// AddCore counts the variables in a local state of p.
func (c *Census) AddCore(p Process, core Core) {
	if core != "" && c.meet(subject{sort: aCore, process: p}, string(core)) {
		defer c.tolerate()
		stack.ProcessCells(c.sys.Machine(p), core, c.addCell)
	}
}

// AddWorld counts the variables of the specification and of the ideal modules.
func (c *Census) AddWorld(w *World) {
	defer c.tolerate()
	if w.History != "" && c.meet(subject{sort: aHistory}, string(w.History)) {
		stack.SpecCells(c.sys.monitor, w.History, c.addCell)
	}
	if c.meet(subject{sort: anIdealsState}, string(w.Ideals)) {
		stack.IdealCells(c.sys.ideals, w.Ideals, c.addCell)
	}
}

// AddMessage counts an input if it is a message. Who sends it to whom is no part of its value.
func (c *Census) AddMessage(in Input) {
	if in.Kind != Deliver || !c.meet(subject{sort: aPayload, module: in.Port}, in.Args) {
		return
	}
	defer c.tolerate()

	decoded, _ := value.Decode(in.Args)
	payload := reflect.Indirect(reflect.ValueOf(decoded))
	if !payload.IsValid() {
		return // nil has no kind
	}

	kind := cmp.Or(value.Name(payload.Type()), value.FullName(payload.Type()))
	c.counts[subject{sort: aMessage, module: in.Port, name: kind}]++
	value.EachField(payload, func(name string, field reflect.Value) {
		c.add(subject{sort: aMessageField, module: in.Port, name: kind, field: name}, field)
	})
}

// AddKey counts all that is in the state with the given [System.Key].
func (c *Census) AddKey(key string) {
	s := c.sys.readKey(key)
	c.AddWorld(&s.World)
	for i, l := range s.Locals {
		c.AddCore(Process(i+1), l.Core)
		for _, m := range slices.Concat(l.Waiting, l.Inbox) {
			c.AddMessage(m.Input)
		}
	}
}

// AddPlain counts the fields in a state of a plain transition system.
func (c *Census) AddPlain(state string) {
	defer c.tolerate()
	c.addCell("", flat.Decode(c.sys.plain, state))
}

// tolerate must be deferred. It passes over a value that cannot be encoded by its contents
// alone, such as a pointer to a global object with a function in it. A search needs only
// the identity of that, and must not lose its result to a census.
func (c *Census) tolerate() {
	if recover() != nil {
		c.Partial = true
	}
}

func (c *Census) addCell(module string, cell value.Cell) {
	value.EachField(cell.Type.Value(cell.At), func(name string, field reflect.Value) {
		if name == "" {
			name = value.FullName(field.Type())
		}
		c.add(subject{sort: aVariable, module: module, name: name}, field)
	})
}

func (c *Census) add(s subject, v reflect.Value) {
	defer c.tolerate()
	c.buf = value.Of(v.Type()).Append(c.buf[:0], v.Addr().UnsafePointer())
	if c.meet(s, string(c.buf)) {
		c.counts[s]++
	}
}

// meet remembers that a subject has an encoded value, and reports whether that is new.
func (c *Census) meet(s subject, encoded string) bool {
	type pair struct {
		subject
		encoded string
	}

	before := len(c.met)
	c.met[maphash.Comparable(c.seed, pair{s, encoded})] = struct{}{}
	return len(c.met) > before
}

// Variables lists the variables, those with the most values first. The values that one
// variable has at different processes are counted together.
func (c *Census) Variables() (list []Variety) {
	for _, s := range c.ranked(aVariable) {
		list = append(list, Variety{Module: s.module, Name: s.name, Values: c.counts[s]})
	}
	return list
}

// Messages lists the kinds of message, those with the most values first.
func (c *Census) Messages() (list []Variety) {
	fields := map[subject][]subject{} // by kind of message, and ranked
	for _, f := range c.ranked(aMessageField) {
		kind := subject{sort: aMessage, module: f.module, name: f.name}
		fields[kind] = append(fields[kind], f)
	}

	for _, s := range c.ranked(aMessage) {
		v := Variety{Module: s.module, Name: s.name, Values: c.counts[s]}
		if own := fields[s]; len(own) > 1 {
			v.Field = own[0].field
			v.FieldValues = c.counts[own[0]]
		}
		list = append(list, v)
	}
	return list
}

// ranked lists the subjects of one sort by their counts, and then by name.
func (c *Census) ranked(sort sortOfSubject) []subject {
	list := slices.DeleteFunc(slices.Collect(maps.Keys(c.counts)), func(s subject) bool { return s.sort != sort })
	slices.SortFunc(list, func(a, b subject) int {
		return cmp.Or(cmp.Compare(c.counts[b], c.counts[a]),
			cmp.Compare(a.module, b.module), cmp.Compare(a.name, b.name), cmp.Compare(a.field, b.field))
	})
	return list
}
