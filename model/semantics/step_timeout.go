package semantics

// A timer that is due owes its timeout. To cancel it or start it again ends that debt.
var timeoutRow = row{
	kind: Timeout,
	local: func(_ *System, s *State, p Process, events []Event) []Event {
		return appendOwed(events, p, s.Locals[p-1].Facts.Due)
	},
	excuses: true,
	words:   Wording{Phrase: "times out on {port}", Mark: "timeout", Class: "inner"},
}
