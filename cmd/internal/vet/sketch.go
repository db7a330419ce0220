package vet

import (
	"fmt"
	"go/token"
	"maps"
	"slices"
)

// A sketch is what importers learn of a package: its functions, and all that
// those can reach. The others are included because go vet hands on the facts of
// direct imports only.
type sketch struct{ Functions []*function }

func (*sketch) AFact() {}

func (s *sketch) String() string { return fmt.Sprintf("%d functions", len(s.Functions)) }

// A function is a Go function reduced to how it moves references and what effects
// it has. It has no control flow: any op may run at any time.
type function struct {
	Name      string
	Ops       []op
	Registers int
	Params    []register
	Captured  []register
	Result    register

	UsesModel bool // its package imports model, directly or not
	Declares  bool // it takes a Module, a Judge or an Oracle, or returns Transitions
	Plain     bool // it returns Transitions
	Nested    bool // it is a literal or a wrapper, so only other code can call it
	Bound     bool // it is a method value, and captures the receiver
}

// A register holds one Go value. Register 0 stands for all that hold no reference.
type register int

type opKind uint8

const (
	opNew      opKind = iota // To = the address of new memory, the variable Name if it has one
	opGlobal                 // To = the address of the variable Name, which function Init sets
	opFunc                   // To = the function Name, which captures From
	opType                   // To, an interface, has these Methods
	opCopy                   // To = any of From
	opPack                   // To.Name = From[0]
	opPick                   // To = From[0].Name
	opField                  // To = &From[0].Name
	opLoad                   // To = *From[0]
	opStore                  // *From[0] = From[1]
	opCall                   // To = From[0](From[1:]...)
	opInvoke                 // To = From[0].Name(From[1:]...)
	opCap                    // cap(From[0])
	opMapOrder               // something depends on the order of a Go map
	opSelect                 // a select statement
)

// An op is one instruction. Elements of arrays, slices and maps are not told
// apart, so a slice or a map is the address of its one element.
type op struct {
	Kind    opKind
	To      register
	From    []register
	Name    string
	Init    string
	Methods []method

	Go       bool // the call starts a goroutine
	Shares   bool // the value loaded goes on referring to where it came from
	Silenced bool
	File     string // without its folder
	Line     int

	pos token.Pos // valid only while the op's own package is analysed
}

func (o *op) place() string { return fmt.Sprintf("%s:%d", o.File, o.Line) }

type method struct{ Name, Function string }

// sketchOf gathers own, and those of all that it can reach.
func sketchOf(own []*function, all map[string]*function) *sketch {
	reached := map[string]bool{}
	var reach func(name string)
	reach = func(name string) {
		if all[name] == nil || reached[name] {
			return
		}
		reached[name] = true

		for _, o := range all[name].Ops {
			switch o.Kind {
			case opFunc:
				reach(o.Name)
			case opGlobal:
				reach(o.Init)
			case opType:
				for _, m := range o.Methods {
					reach(m.Function)
				}
			}
		}
	}
	for _, f := range own {
		reach(f.Name)
	}

	s := &sketch{}
	for _, name := range slices.Sorted(maps.Keys(reached)) {
		s.Functions = append(s.Functions, all[name])
	}
	return s
}
