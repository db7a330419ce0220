package figures

import (
	"strings"
	"testing"
)

func TestAStepThatCannotHappenIsAnError(t *testing.T) {
	const (
		eager = "eager-broadcast/2002 -n 3 --crashes 1 --messages 2"
		lazy  = "lazy-broadcast/2002 -n 3 --crashes 1 --messages 1"
	)
	for _, c := range []struct{ name, system, script, want string }{
		{"a message that was not sent", eager, "p2: receive * from p1", `line 1 of the script, "p2: receive * from p1": that cannot happen at p2, where what can happen is [`},
		{"a message that has arrived", eager, "p1: Broadcast(*)\np2 p2: receive * from p1", "line 2 of the script"},
		{"a step after a crash", eager, "p1: crash\n\np1: Broadcast(*)", `line 3 of the script, "p1: Broadcast(*)": nothing can happen at p1`},
		{"a crash too many", eager, "p1 p2: crash", "cannot happen at p2"},
		{"a report of a live process", lazy, "p2: detect p1", "cannot happen at p2"},
		{"a part of an event", eager, "p1: Broadcast", "cannot happen at p1"},
		{"two events that fit", eager, "p1: Broadcast(m1.1)\np1: Broadcast(m1.2)\np2: receive * from p1", "at p2 that could be any of"},
		{"an unknown process", eager, "p4: crash", "there is no process p4 among p1 to p3"},
		{"no process", eager, "crash", `a step such as "p1: crash"`},
		{"no rest", "leader-election/restless -n 2 --crashes 0", "the rest", "not at rest after 500 more steps"},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, err := plan{system: c.system, script: c.script}.stage(lab)
			if err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got the error %v, want %q", err, c.want)
			}
		})
	}
}

func TestLivenessIsJudgedOnlyAtRest(t *testing.T) {
	p := plan{system: "best-effort-broadcast -n 2 --crashes 0 --messages 1", script: "p1: Broadcast(m1.1)"}
	early := staged(t, p)
	p.script += "\nthe rest"
	rested := staged(t, p)

	if strings.Contains(early.verdict(), "validity") || !strings.Contains(early.verdict(), "liveness is not judged") {
		t.Errorf("with messages on their way: %s", early.verdict())
	}
	if !strings.Contains(rested.verdict(), "keeps `validity`") || strings.Contains(rested.verdict(), "not judged") {
		t.Errorf("at rest: %s", rested.verdict())
	}
}
