package vet

// A context tells apart the calls of one function. site is the last call that the
// analysed package made on the way, and so the place to report what an imported
// function does.
type context struct {
	callee *object
	phase  phase
	site   *op
}

// A frame stands for all the calls of a function in one context.
type frame struct {
	context
	function  *function
	registers []value
	queued    bool
}

// An event is one op in one frame.
type event struct {
	frame *frame
	op    *op
}

// A solver finds what each register may point to. It is an inclusion-based
// points-to analysis that tells fields and contexts apart, but not control flow.
type solver struct {
	functions map[string]*function
	own       map[*function]bool
	effects   map[string]effect

	frames   map[context]*frame
	latest   map[*function]phase // in which each function has run
	queue    []*frame
	current  *frame
	objects  map[objectKey]*object
	memory   []*object // in the order made
	state    *object
	interior *object
	// carried holds the dynamic types that states and events may have in them.
	carried value

	observations []observation
	observed     map[observation]bool
}

type objectKey struct {
	kind   objectKind
	name   string
	origin event
}

// solve runs every function of a package that could be called from outside it.
func solve(own []*function, functions map[string]*function) *solver {
	s := &solver{
		functions: functions,
		own:       map[*function]bool{},
		effects:   map[string]effect{},
		frames:    map[context]*frame{},
		latest:    map[*function]phase{},
		objects:   map[objectKey]*object{},
		state:     &object{kind: stateVariable},
		interior:  &object{kind: stateInterior},
		observed:  map[observation]bool{},
	}
	for _, f := range own {
		s.own[f] = true
	}

	// A function is best run from its callers, which give it its phase and its
	// arguments. So those that nothing here calls come first, and then what is left.
	used := map[string]bool{}
	for _, f := range own {
		for _, o := range f.Ops {
			used[o.Name] = used[o.Name] || o.Kind == opFunc && o.Name != f.Name
		}
	}
	for _, f := range own {
		if !used[f.Name] {
			s.start(f)
		}
	}
	for _, f := range own {
		s.start(f)
	}
	return s
}

// start runs a function with unknown arguments, unless it has run in a fitting phase.
func (s *solver) start(f *function) {
	latest, hasRun := s.latest[f]
	callee := s.shared(functionValue, f.Name)
	if f.Declares && latest < declaring {
		s.frame(context{callee: callee, phase: declaring})
	} else if !f.Nested && !hasRun {
		s.frame(context{callee: callee, phase: setup})
	}

	for len(s.queue) > 0 {
		next := s.queue[0]
		s.queue = s.queue[1:]
		next.queued = false
		s.run(next)
	}
}

func (s *solver) frame(c context) *frame {
	if s.frames[c] == nil {
		function := s.functions[c.callee.name]
		s.frames[c] = &frame{context: c, function: function, registers: make([]value, function.Registers+1)}
		s.latest[function] = max(s.latest[function], c.phase)
		s.enqueue(s.frames[c])
	}
	return s.frames[c]
}

func (s *solver) enqueue(f *frame) {
	if !f.queued {
		f.queued = true
		s.queue = append(s.queue, f)
	}
}

// read returns what v holds, and has the current frame run again if that grows.
func (s *solver) read(v *value) []reference {
	if !v.readers[s.current] {
		if v.readers == nil {
			v.readers = map[*frame]bool{}
		}
		v.readers[s.current] = true
		v.order = append(v.order, s.current)
	}
	return v.references
}

func (s *solver) add(v *value, references []reference) {
	before := len(v.references)
	for _, r := range references {
		if v.has[r] {
			continue
		}
		if v.has == nil {
			v.has = map[reference]bool{}
		}
		v.has[r] = true
		v.references = append(v.references, r)
	}

	if len(v.references) > before {
		for _, reader := range v.order {
			s.enqueue(reader)
		}
	}
}

// set adds to a register. Only its own frame reads a register, but for the result.
func (s *solver) set(f *frame, r register, references []reference) {
	if r == 0 {
		return
	}

	v := &f.registers[r]
	before := len(v.references)
	s.add(v, references)
	if len(v.references) > before {
		s.enqueue(f)
	}
}

// made returns the object that an event makes.
func (s *solver) made(kind objectKind, name string, e event) *object {
	key := objectKey{kind: kind, name: name, origin: e}
	if s.objects[key] == nil {
		o := &object{kind: kind, name: name, origin: e}
		if e.frame != nil {
			o.born = e.frame.phase
		}
		s.objects[key] = o
		s.memory = append(s.memory, o)
	}
	return s.objects[key]
}

// shared returns an object of which the program has only one.
func (s *solver) shared(kind objectKind, name string) *object { return s.made(kind, name, event{}) }

func (s *solver) run(f *frame) {
	s.current = f
	for i, captured := range f.callee.captured {
		references := s.read(captured)
		s.set(f, f.function.Captured[i], references)
		if f.function.Bound {
			s.observeStale(event{frame: f}, references)
		}
	}

	for i := range f.function.Ops {
		e := event{frame: f, op: &f.function.Ops[i]}
		s.set(f, e.op.To, s.evaluate(e))
	}

	if f.function.Plain && f.phase == declaring {
		s.runTransitions(f)
	}
}

func (e event) operand(i int) []reference { return e.frame.registers[e.op.From[i]].references }

func (s *solver) evaluate(e event) (result []reference) {
	switch o := e.op; o.Kind {
	case opNew:
		return addressOf(s.made(plainMemory, o.Name, e))
	case opGlobal:
		return s.global(e)
	case opFunc:
		return s.closure(e)
	case opType:
		marker := s.shared(dynamicType, o.Name)
		marker.methods = o.Methods
		return addressOf(marker)

	case opCopy:
		for i := range o.From {
			result = append(result, e.operand(i)...)
		}
	case opPack:
		return pack(e.operand(0), o.Name)
	case opPick:
		return pick(e.operand(0), o.Name)
	case opField:
		for _, r := range e.operand(0) {
			r.at += o.Name
			if r.object.isMemory() && r.in == "" && len(r.at) <= maxPath {
				result = append(result, r)
			}
		}

	case opLoad:
		return s.load(e, e.operand(0))
	case opStore:
		s.store(e, e.operand(0), e.operand(1))
	case opCall, opInvoke:
		return s.call(e)

	case opCap:
		for _, r := range e.operand(0) {
			if r.object == s.interior {
				s.observe(observation{event: e, kind: usesCapacity})
			}
		}
	case opMapOrder:
		s.observe(observation{event: e, kind: usesMapOrder})
	case opSelect:
		s.observe(observation{event: e, kind: usesConcurrency, name: "select"})
	}
	return result
}

func (s *solver) global(e event) []reference {
	if e.op.Name == "crypto/rand.Reader" {
		s.observe(observation{event: e, kind: usesChance, name: e.op.Name})
	}

	init := s.functions[e.op.Init]
	if init == nil {
		return nil // such as os.Stderr, which is no memory of the program's
	}
	if !s.own[init] {
		s.frame(context{callee: s.shared(functionValue, init.Name), phase: loading})
	}
	return addressOf(s.shared(globalVariable, e.op.Name))
}

func (s *solver) closure(e event) []reference {
	if len(e.op.From) == 0 {
		return addressOf(s.shared(functionValue, e.op.Name))
	}

	closure := s.made(functionValue, e.op.Name, e)
	for i := range e.op.From {
		if i == len(closure.captured) {
			closure.captured = append(closure.captured, &value{})
		}
		s.add(closure.captured[i], e.operand(i))
	}
	return addressOf(closure)
}

func (s *solver) load(e event, addresses []reference) (loaded []reference) {
	s.observeStale(e, addresses)
	for _, r := range addresses {
		if r.in != "" || !r.object.isMemory() {
			continue
		}

		inState := r.object == s.state || r.object == s.interior || r.object.kind == staleInterior
		switch {
		case !inState:
			s.observeAccess(e, reads, r)
			loaded = append(loaded, pick(s.read(&r.object.contents), r.at)...)
		case e.frame.phase >= stepping:
			loaded = append(loaded, s.stepValue()...)
		case r.object.kind == staleInterior:
			loaded = append(loaded, reference{object: r.object})
		case e.op.Shares:
			loaded = append(loaded, reference{object: s.made(staleInterior, "", e)})
			loaded = append(loaded, s.read(&s.carried)...)
		}
	}
	return loaded
}

// stepValue is what a step gets from its state or its event.
func (s *solver) stepValue() []reference {
	return append(addressOf(s.interior), s.read(&s.carried)...)
}

func (s *solver) store(e event, addresses, stored []reference) {
	s.observeStale(e, addresses)
	for _, r := range addresses {
		if r.in != "" {
			continue
		}

		switch r.object.kind {
		case plainMemory, globalVariable, libraryValue:
			s.observeAccess(e, writes, r)
			s.add(&r.object.contents, pack(stored, r.at))
		case stateVariable, stateInterior:
			s.carry(stored)
		}
	}
}

// carry notes the dynamic types in a value that goes into a state or an event.
func (s *solver) carry(references []reference) {
	for _, r := range references {
		if r.object.kind == dynamicType {
			s.add(&s.carried, addressOf(r.object))
		}
	}
}
