package stack

import (
	"reflect"
	"sync"
	"unsafe"

	"github.com/uponcheck/upon/model/internal/value"
)

// A Slot is the first and only field of each of package model's event types.
// Its type parameters are the event's argument types.
type Slot[A, B any] struct{ *Event }

// None stands for an argument that an event does not have.
type None struct{}

type slot interface{ describe() signature }

type signature struct {
	types   [2]reflect.Type
	accepts func(Args) bool
}

func (Slot[A, B]) describe() signature {
	// A stored state can hold these types before any handler has made one.
	value.For[A]()
	value.For[B]()

	return signature{
		types:   [2]reflect.Type{reflect.TypeFor[A](), reflect.TypeFor[B]()},
		accepts: func(a Args) bool { return (a.n < 1 || holds[A](a.A)) && (a.n < 2 || holds[B](a.B)) },
	}
}

func holds[T any](v any) bool {
	_, ok := v.(T)
	return ok || v == nil && reflect.TypeFor[T]().Kind() == reflect.Interface
}

// A Shape describes a port type: a struct of events.
type Shape struct {
	// Name is the type's name without type arguments. Two ports fit each other
	// when they are instances of one generic type.
	Name   string
	origin string
	events []field
}

// A field is one event of a port type.
type field struct {
	name   string
	offset uintptr
	signature
}

var shapes sync.Map // of reflect.Type to *Shape

// ShapeOf returns the shape of the port type P.
func ShapeOf[P any]() *Shape {
	t := reflect.TypeFor[P]()
	if s, ok := shapes.Load(t); ok {
		return s.(*Shape)
	}

	s := &Shape{Name: value.GoName(t), origin: t.PkgPath() + "." + value.GoName(t)}
	s.collect(t, 0)
	stored, _ := shapes.LoadOrStore(t, s)
	return stored.(*Shape)
}

// collect adds the events of a struct that lies at offset base, and of those embedded in it.
func (s *Shape) collect(t reflect.Type, base uintptr) {
	if t.Kind() != reflect.Struct {
		Misuse("the port type %v is not a struct of events", t)
	}

	for i := range t.NumField() {
		f := t.Field(i)
		if f.Type.Kind() == reflect.Struct && f.Type.NumField() == 1 {
			if e, ok := reflect.Zero(f.Type.Field(0).Type).Interface().(slot); ok {
				s.events = append(s.events, field{name: f.Name, offset: base + f.Offset, signature: e.describe()})
				continue
			}
		}

		if !f.Anonymous {
			Misuse("field %s of the port type %s is not a model.Signal, Event or Event2", f.Name, s.Name)
		}
		s.collect(f.Type, base+f.Offset)
	}
}

// Fits reports whether a module with port s can stand behind a port other.
func (s *Shape) Fits(other *Shape) bool { return s.origin == other.origin }

// Events returns the names of the port's events.
func (s *Shape) Events() []string {
	names := make([]string, len(s.events))
	for i, e := range s.events {
		names[i] = e.name
	}
	return names
}

// index returns the position of an event, or -1.
func (s *Shape) index(event string) int {
	for i := range s.events {
		if s.events[i].name == event {
			return i
		}
	}
	return -1
}

// A View is one typed end of a port.
type View struct {
	shape  *Shape
	events []Event
}

// Typed returns v as the port type that it was made for.
func Typed[P any](v *View) (port P) {
	for i, f := range v.shape.events {
		*(**Event)(unsafe.Add(unsafe.Pointer(&port), f.offset)) = &v.events[i]
	}
	return port
}
