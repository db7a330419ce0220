package semantics

import (
	"hash/maphash"
	"slices"
	"unsafe"
)

// Remember makes Step keep the results of user code, in about so many bytes,
// and run it only for arguments that are new. No step changes by that, since
// user code is deterministic. The system gets an [Audit] of that, unless it has one.
func (sys *System) Remember(bytes int) {
	if sys.audit == nil {
		NewAudit().Include(sys)
	}
	sys.cache = &cache{limit: bytes, seed: maphash.MakeSeed(), n: sys.N()}
	sys.cache.forget()
}

// A cache holds results of user code, but never its errors. Its tables are
// indexed by hashes, and an entry is used only if its arguments are equal too.
type cache struct {
	used, limit int // bytes
	seed        maphash.Seed
	n           int // processes

	cores   []map[Core]*knownCore // by process
	current []*knownCore          // by process: the one met last, which is most often the next
	effects map[uint64]*knownEffect
	worlds  map[World]*knownWorld
	records map[uint64]*knownRecord
	// lastEffect and lastRecord hold the likely argument of the next inspect and judge.
	lastEffect *knownEffect
	lastRecord *knownRecord
}

type knownCore struct {
	core      Core
	hash      uint64
	at        Process
	inspected bool
	facts     Facts
}

type knownEffect struct {
	from, to *knownCore
	in       Input
	Effect
}

type knownWorld struct {
	World
	judgement *Judgement
}

type knownRecord struct {
	from    World
	at      Process
	outputs []Input
	view    string
	to      *knownWorld
}

// slotBytes is about what an entry takes in a Go map, free slots included.
const slotBytes = 48

// forget empties the cache. Starting afresh keeps memory flat at no cost to a
// hit, and what is used often is soon back.
func (c *cache) forget() {
	c.used = 0
	c.lastEffect = nil
	c.lastRecord = nil

	c.current = make([]*knownCore, c.n)
	c.cores = make([]map[Core]*knownCore, c.n)
	for i := range c.cores {
		c.cores[i] = map[Core]*knownCore{}
	}
	c.effects = map[uint64]*knownEffect{}
	c.worlds = map[World]*knownWorld{}
	c.records = map[uint64]*knownRecord{}
}

// spend accounts for a new entry.
func (c *cache) spend(bytes int) {
	c.used += bytes + slotBytes
	if c.used > c.limit {
		c.forget()
	}
}

func (c *cache) hash(h uint64, in *Input) uint64 {
	const odd = 0x9e3779b97f4a7c15
	h = (h+uint64(in.Kind)<<8+uint64(in.From))*odd + maphash.String(c.seed, in.Args)
	if in.Name != "" {
		h = h*odd + maphash.String(c.seed, in.Name)
	}
	return h*odd + maphash.String(c.seed, in.Port)
}

// core returns the one entry for a state of p. Sharing its string makes later
// comparisons of that state compare two pointers.
func (c *cache) core(p Process, core Core) *knownCore {
	known := c.cores[p-1][core]
	if known == nil {
		known = &knownCore{core: core, at: p, hash: maphash.String(c.seed, string(core)) + uint64(p)<<32}
		c.spend(int(unsafe.Sizeof(*known)) + len(core))
		c.cores[p-1][core] = known
	}
	return known
}

// apply is [Machine.Apply]. The effect must not be changed.
func (sys *System) apply(p Process, core Core, in *Input) (*Effect, error) {
	c := sys.cache
	if c == nil {
		return sys.machines[p-1].Apply(core, *in)
	}

	from := c.current[p-1]
	if from == nil || from.core != core {
		from = c.core(p, core)
		c.current[p-1] = from
	}

	hash := c.hash(from.hash, in)
	known := c.effects[hash]
	if known == nil || known.from != from || known.in != *in {
		effect, err := sys.machines[p-1].Apply(core, *in)
		if err != nil {
			return nil, err
		}
		known = c.keepEffect(from, in, effect)
		c.effects[hash] = known
	}
	c.lastEffect = known
	return &known.Effect, nil
}

func (c *cache) keepEffect(from *knownCore, in *Input, effect *Effect) *knownEffect {
	known := &knownEffect{from: from, to: from, in: *in, Effect: *effect}
	if effect.Core != from.core {
		known.to = c.core(from.at, effect.Core)
	}

	e := &known.Effect
	e.Core = known.to.core
	e.Sends = own(e.Sends)
	e.Outputs = own(e.Outputs)
	e.Kept = own(e.Kept)
	e.Ran = own(e.Ran)
	e.Tears = own(e.Tears)

	bytes := int(unsafe.Sizeof(*known)) + len(in.Args) + inputBytes(e.Outputs) + inputBytes(e.Kept) + 8*len(e.Ran)
	for i, m := range e.Sends {
		bytes += int(unsafe.Sizeof(m))
		// The messages of a broadcast share one payload.
		if i == 0 || m.Args != e.Sends[i-1].Args {
			bytes += len(m.Args)
		}
	}
	c.spend(bytes)
	return known
}

// own returns a copy of a slice whose memory the machine reuses.
func own[T any](s []T) []T { return append([]T(nil), s...) }

func inputBytes(inputs []Input) (bytes int) {
	for _, in := range inputs {
		bytes += int(unsafe.Sizeof(in)) + len(in.Args)
	}
	return bytes
}

// inspect is [Machine.Inspect].
func (sys *System) inspect(p Process, core Core) (_ Facts, err error) {
	c := sys.cache
	if c == nil {
		return sys.machines[p-1].Inspect(core)
	}

	var known *knownCore
	if last := c.lastEffect; last != nil && last.to.at == p && last.to.core == core {
		known = last.to
	} else {
		known = c.core(p, core)
	}
	c.current[p-1] = known

	if !known.inspected {
		known.facts, err = sys.machines[p-1].Inspect(core)
		known.inspected = err == nil
		c.spend(inputBytes(known.facts.Enabled) + len(known.facts.View))
	}
	return known.facts, err
}

func (c *cache) world(w World) *knownWorld {
	known := c.worlds[w]
	if known == nil {
		known = &knownWorld{World: w}
		c.spend(2*int(unsafe.Sizeof(*known)) + len(w.History) + len(w.Ideals))
		c.worlds[w] = known
	}
	return known
}

// record is [System.Record].
func (sys *System) record(w World, p Process, outputs []Input, view string) (World, error) {
	c := sys.cache
	if c == nil {
		return sys.Record(w, p, outputs, view)
	}

	hash := maphash.Comparable(c.seed, w) + uint64(p)<<32 + maphash.String(c.seed, view)
	for i := range outputs {
		hash = c.hash(hash, &outputs[i])
	}

	known := c.records[hash]
	if known == nil || known.from != w || known.at != p || known.view != view || !slices.Equal(known.outputs, outputs) {
		to, err := sys.Record(w, p, outputs, view)
		if err != nil {
			return to, err
		}
		known = &knownRecord{from: w, at: p, outputs: own(outputs), view: view, to: c.world(to)}
		c.spend(int(unsafe.Sizeof(*known)) + inputBytes(outputs))
		c.records[hash] = known
	}
	c.lastRecord = known
	return known.to.World, nil
}

// judge is [System.Judge]. The judgement must not be changed.
func (sys *System) judge(w World) (*Judgement, error) {
	c := sys.cache
	if c == nil {
		return sys.Judge(w)
	}

	var known *knownWorld
	if last := c.lastRecord; last != nil && last.to.World == w {
		known = last.to
	} else {
		known = c.world(w)
	}

	if known.judgement == nil {
		j, err := sys.Judge(w)
		if err != nil {
			return j, err
		}
		known.judgement = j
		c.spend(judgementBytes(j))
	}
	return known.judgement, nil
}

func judgementBytes(j *Judgement) int {
	const reasonBytes = 64 // most reasons are nil, and the others are a short sentence
	bytes := int(unsafe.Sizeof(*j)) + reasonBytes*len(j.Reasons)
	for _, offers := range j.Offers {
		bytes += int(unsafe.Sizeof(offers))
		for _, o := range offers {
			bytes += int(unsafe.Sizeof(o)) + len(o.Args)
		}
	}
	return bytes
}
