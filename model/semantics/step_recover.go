package semantics

// A crashed process starts again from its stable storage. That is always a restart,
// whose row lists the events.
var recoverRow = row{
	kind:  Recover,
	words: Wording{Phrase: "recovers", Mark: "recovers", Class: "fault"},
}
