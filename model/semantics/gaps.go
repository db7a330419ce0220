package semantics

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"sync"

	"github.com/uponcheck/upon/model/internal/stack"
	"github.com/uponcheck/upon/model/internal/value"
)

// A Gap is a sign that a forger could do more than the search lets it.
type Gap struct {
	About string `json:"about"` // of the gaps about one thing, only one is kept
	Text  string `json:"text"`
	// Fatal is set if no property can be said to hold. Other gaps are warnings.
	Fatal bool `json:"fatal,omitempty"`
}

var tooManySeals = Gap{About: "seals", Fatal: true,
	Text: fmt.Sprintf("a process keeps or passes on authenticators that it has not verified, and there are more than %d ways to make them up: "+
		"state fewer messages with model.Forgeable, take fewer processes, or fuzz", mostSeals)}

// A gapLog is safe for concurrent use, and does not depend on the order of additions.
type gapLog struct {
	lock sync.Mutex
	gaps map[string]Gap
}

// AddGaps adds to the [System.Gaps], such as those that a checkpoint has kept.
func (sys *System) AddGaps(gaps ...Gap) {
	log := &sys.forger.gapLog
	log.lock.Lock()
	defer log.lock.Unlock()

	if log.gaps == nil {
		log.gaps = map[string]Gap{}
	}
	for _, gap := range gaps {
		old, known := log.gaps[gap.About]
		// The shortest text stands, whichever worker came first.
		if !known || cmp.Or(len(gap.Text)-len(old.Text), cmp.Compare(gap.Text, old.Text)) < 0 {
			log.gaps[gap.About] = gap
		}
	}
}

// Gaps lists where the made-up messages fall short, as far as the types and the
// steps so far have shown.
func (sys *System) Gaps() []Gap {
	if sys.Settings.Domain == 0 || sys.plain != nil {
		return nil
	}
	for _, w := range sys.survey().wiring {
		for _, t := range w.Unknown {
			name := typeName(t)
			sys.AddGaps(Gap{About: "interface " + name, Fatal: true, Text: fmt.Sprintf(
				"a made-up message can hold any type behind the interface %s, and upon knows only those that honest processes send: "+
					"list a value of each type in the listing, as in model.Forgeable[%s](m, a{}, b{0}, b{1})", name, name)})
		}
		for _, t := range w.Crowded {
			if !w.drawn {
				sys.AddGaps(Gap{About: "crowded " + typeName(t), Text: fmt.Sprintf(
					"what honest processes send gives %s more than %d values, so it is made up only as a copy of their messages, not mixed anew: "+
						"state the values that matter with model.Forgeable", typeName(t), stack.MaxRepertoire)})
			}
		}
	}

	log := &sys.forger.gapLog
	log.lock.Lock()
	defer log.lock.Unlock()
	return slices.SortedFunc(maps.Values(log.gaps), func(a, b Gap) int { return cmp.Compare(a.About, b.About) })
}

func typeName(t reflect.Type) string {
	if t == reflect.TypeFor[any]() {
		return "any"
	}
	return Printable(cmp.Or(value.GoName(t), t.String()))
}

// Witness shows the system a message that an honest process sends in some run.
// [System.Step] does so by itself.
func (sys *System) Witness(m Message) {
	if sys.Settings.Domain > 0 {
		sys.witness(testimony{Message: m})
	}
}

// A testimony is a message of an honest process.
type testimony struct {
	Message
	misled bool // it may have values that a forger took from outside the domain
}

// witness returns the authenticators in the message.
func (sys *System) witness(t testimony) []stack.Authenticator {
	t.From = 0
	f := &sys.forger
	m := t.Message
	if carried, known := f.witnessed[t]; known {
		return carried
	}

	carried := sys.genuine(m)
	remember(&f.witnessed, t, carried)
	if f.surveyor != nil {
		f.surveyor.witness(m)
		return carried
	}

	f.relayed = f.relayed || relays(m.To, carried)
	found := sys.survey()
	w := found.wiring[m.To-1]
	shouldCover := !t.misled && len(w.Crowded) == 0
	if shouldCover && !w.has[Input{Kind: Forge, Port: m.Port, Args: m.Args}.Unsealed()] {
		sys.AddGaps(sys.stray(m, found))
	}
	return carried
}

// stray describes an honest message that no forger can make up.
//
// Numbers can grow without end, and the author may have left a value out on
// purpose, so that is only a warning. A string or a type that the survey has
// missed is a kind of message that was never tried.
func (sys *System) stray(m Message, found *survey) Gap {
	message := m.Values()[0]
	var missed reflect.Type
	learner := value.Learner{
		Skips: found.lore.Skips,
		Wants: func(v reflect.Value) bool { return v.Kind() == reflect.String && v.Len() > 0 && !found.endless },
		Met: func(v any) {
			t, isType := v.(reflect.Type)
			switch {
			case found.learnt[v] || missed != nil:
			case !isType:
				missed = reflect.TypeOf(v)
			case !found.wiring[m.To-1].Types[t] && !found.statesInterface():
				missed = reflect.TypeFor[any]()
			}
		},
	}
	learner.Learn(new(value.Usage), message)

	about := fmt.Sprintf("%s %T", m.Port, message)
	text := fmt.Sprintf("an honest process sends %s via %s, which is outside the domain of made-up messages",
		m.Unsealed().Arguments(), Printable(m.Port))
	// In random search the workload itself may be arbitrary.
	if missed != nil && sys.payloadSeed() == 0 {
		name := typeName(missed)
		advice := fmt.Sprintf("state every %s that matters with model.Forgeable[%s]", name, name)
		return Gap{About: "missed " + about, Text: text + ": " + advice, Fatal: true}
	}
	return Gap{About: "stray " + about, Text: text + ": widen it with --domain or model.Forgeable"}
}

// statesInterface reports whether the author has said what an interface can hold.
func (s *survey) statesInterface() bool {
	return slices.ContainsFunc(s.lore.StatedTypes(), func(t reflect.Type) bool { return t.Kind() == reflect.Interface })
}

// watchStatement warns of a value that a forger could have vouched for in advance,
// had the survey met it.
func (sys *System) watchStatement(q stack.Query) {
	statement := stack.Statement(q.Wanted)
	if _, known := slices.BinarySearch(sys.survey().statements, statement); known || q.Made || sys.Settings.Byzantine == 0 {
		return
	}
	sys.AddGaps(Gap{About: "statement", Text: fmt.Sprintf(
		"an honest process verifies an authenticator of %s, which a Byzantine process makes only if its receiver verifies it at once",
		Input{Args: statement}.Arguments())})
}
