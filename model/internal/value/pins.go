package value

import (
	"encoding/binary"
	"fmt"
	"hash/fnv"
	"reflect"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"
)

// Pins. Go compares pointers by address, so a copy of a sentinel such as io.EOF is not
// that sentinel. An object that the whole program knows is therefore pinned: it is
// encoded by a tag, and decoded as itself.
//
// Nothing in a pointer says whether its object is such a one or was just made. So a
// call that encodes a pointer which it did not decode is made again on another
// instance of the user's code, and the objects that both calls have are pinned.
//
// A pinned object may also be a template that handlers go on to change, and then each
// must have a copy. So a call is first made with copies standing in, and then again
// with the objects themselves in place of the copies that it has left alone.

// The first byte of an encoded pointer.
const (
	pointsNowhere = iota
	pointsToCopy
	pointsToPin
	pointsToKept
)

type object struct {
	at   unsafe.Pointer
	elem *Type
}

func (o object) contents() string { return string(o.elem.Append(nil, o.at)) }

type pin struct {
	object
	tag uint32
	// ambiguous is set if another pin has equal contents. Their tags then depend on
	// which was met first, and mean nothing to another run of the program.
	ambiguous atomic.Bool
}

var pins struct {
	sync.Mutex          // for adding one
	byObject   sync.Map // of object to *pin
	byTag      sync.Map
	count      atomic.Int64
}

func pinOf(o object) *pin {
	if pins.count.Load() == 0 {
		return nil
	}
	found, _ := pins.byObject.Load(o)
	p, _ := found.(*pin)
	return p
}

func pinByTag(tag uint32) *pin {
	found, _ := pins.byTag.Load(tag)
	p, _ := found.(*pin)
	return p
}

// pinned pins an object, unless it is already.
func pinned(o object) *pin {
	pins.Lock()
	defer pins.Unlock()
	if p := pinOf(o); p != nil {
		return p
	}

	h := fnv.New32a()
	if o.elem.rtype == reflect.TypeFor[time.Location]() {
		h.Write([]byte((*time.Location)(o.at).String())) // its fields are filled in on first use
	} else {
		h.Write([]byte(o.contents()))
	}
	p := &pin{object: o, tag: h.Sum32() ^ o.elem.tag}
	for other := pinByTag(p.tag); other != nil; other = pinByTag(p.tag) {
		other.ambiguous.Store(true)
		p.ambiguous.Store(true)
		p.tag++
	}

	pins.byTag.Store(p.tag, p)
	pins.byObject.Store(o, p)
	pins.count.Add(1)
	return p
}

// isImmutable reports whether Go programs treat what a pointer type points to as
// constant, and compare such pointers.
func isImmutable(pointer reflect.Type) bool {
	return pointer.Implements(reflect.TypeFor[error]()) || pointer == reflect.TypeFor[*time.Location]()
}

// identities are a coder's record of the pointers in one call of user code.
type identities struct {
	made     map[unsafe.Pointer]bool // by decoding
	unknown  map[object]bool         // encoded, but neither made nor pinned
	standIns map[object]*pin
	trusted  map[*pin]string // decoded as themselves, with their contents before the call
	copies   map[*pin]object // the stand-ins of the value being decoded

	kept    []unsafe.Pointer // the immutable objects of the value being copied
	keeping bool

	trusting  bool // every pin is decoded as itself
	anonymous bool // only immutable objects keep their identity
	pointers  bool // some call has had a pointer
	stoodIn   bool // some call has had a stand-in
}

// Trusting returns a coder for values that no handler is given.
func Trusting() *Coder { return &Coder{identities: identities{trusting: true}} }

// Pointers reports whether the coder has met any. What it decoded for one call is
// then of no use to the next.
func (c *Coder) Pointers() bool { return c.pointers }

// StoodIn reports whether the coder has ever copied a pinned object.
func (c *Coder) StoodIn() bool { return c.stoodIn }

// keepImmutables makes the coder pass immutable objects from an encoding to the
// decoding that follows at once, until stopKeeping is called.
func (c *Coder) keepImmutables() { c.keeping = true }

func (c *Coder) stopKeeping() {
	c.keeping = false
	c.kept = nil
}

// appendIdentity encodes a pointer by what it is, if that counts for more than its contents.
func (c *Coder) appendIdentity(buf []byte, pointer *Type, o object) (_ []byte, done bool) {
	if c == nil {
		return buf, false
	}
	if c.keeping && pointer.immutable {
		c.kept = append(c.kept, o.at)
		return binary.AppendUvarint(append(buf, pointsToKept), uint64(len(c.kept)-1)), true
	}
	if c.anonymous || o.elem.rtype.Size() == 0 && !pointer.immutable {
		return buf, false
	}

	c.pointers = true
	p := c.pinFor(pointer, o)
	if p != nil {
		return binary.LittleEndian.AppendUint32(append(buf, pointsToPin), p.tag), true
	}
	if !c.made[o.at] {
		put(&c.unknown, o, true)
	}
	return buf, false
}

func (c *Coder) pinFor(pointer *Type, o object) *pin {
	if p := c.standIns[o]; p != nil && p.equals(o) {
		return p
	}
	p := pinOf(o)
	if p == nil && pointer.canonical {
		return pinned(o)
	}
	return p
}

func (p *pin) equals(o object) bool { return p.elem.Compare(p.at, o.at) == 0 }

func put[K comparable, V any](m *map[K]V, key K, v V) {
	if *m == nil {
		*m = map[K]V{}
	}
	(*m)[key] = v
}

// noteMade records an object that decoding has made.
func (c *Coder) noteMade(at unsafe.Pointer) {
	if c != nil && !c.anonymous {
		c.pointers = true
		put(&c.made, at, true)
	}
}

// resolve returns the object with a tag, or a copy that stands in for it.
func (c *Coder) resolve(pointer *Type, tag uint32) unsafe.Pointer {
	p := pinByTag(tag)
	if c == nil || c.trusting || pointer.immutable {
		return p.at
	}
	c.pointers = true
	if _, trusted := c.trusted[p]; trusted {
		return p.at
	}
	if standIn, made := c.copies[p]; made {
		return standIn.at
	}

	standIn := object{at: reflect.New(p.elem.rtype).UnsafePointer(), elem: p.elem}
	p.elem.Value(standIn.at).Set(p.elem.Value(p.at))
	p.elem.Isolate(standIn.at)
	put(&c.copies, p, standIn)
	put(&c.standIns, standIn, p)
	c.noteMade(standIn.at)
	c.stoodIn = true
	return standIn.at
}

// Begin starts a call of user code in which no pinned object can be changed.
func (c *Coder) Begin() {
	c.trusted = nil
	c.forgetCall()
}

func (c *Coder) forgetCall() {
	c.LargestMap = 0
	if c.pointers {
		clear(c.made)
		clear(c.unknown)
		clear(c.standIns)
	}
}

// Trust prepares for the call to be made again, with the pinned objects in place of
// the stand-ins that it has left alone. It reports whether there are any.
func (c *Coder) Trust() bool {
	if len(c.standIns) == 0 {
		return false
	}
	changed := map[*pin]bool{}
	for standIn, p := range c.standIns {
		changed[p] = changed[p] || !p.equals(standIn)
	}

	before := len(c.trusted)
	for p := range changed {
		if !changed[p] {
			put(&c.trusted, p, p.contents())
		}
	}
	if len(c.trusted) == before {
		return false
	}
	c.forgetCall()
	return true
}

// Betrayed returns an error if the call has changed a pinned object, and undoes that.
func (c *Coder) Betrayed() (err error) {
	for p, before := range c.trusted {
		if p.contents() != before {
			p.elem.Decode(before, p.at)
			err = fmt.Errorf("it changes a %v that lives outside model.State and is compared by its address: "+
				"give each process a copy, or compare a number or a string", p.elem.rtype)
		}
	}
	return err
}

// Unsure reports whether the call has encoded a pointer that may have to be pinned.
func (c *Coder) Unsure() bool { return len(c.unknown) > 0 }

// PinCommon pins the objects that this coder and that of another instance have both
// encoded, each in its last call.
func (c *Coder) PinCommon(other *Coder) {
	for o := range c.unknown {
		if other.unknown[o] {
			pinned(o)
		}
	}
}

// Pins returns how many objects are pinned. An encoding that was made while there
// were fewer may hold a copy of one.
func Pins() int64 { return pins.count.Load() }
