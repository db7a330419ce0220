package semantics

// An eventual detector withdraws a suspicion. That is owed if the process is up. Its
// events are among the suspicions of reportRow.
var restoreRow = row{
	kind:   Restore,
	admits: func(core Core, in Input) bool { return core.Listens() && core.Suspects(in.Name)&in.From.Bit() != 0 },

	words:          Wording{Phrase: "stops suspecting {from}{by}", Tone: Doubtful, Mark: "restores {from}", Class: "detector"},
	aboutByzantine: Wording{Phrase: "wrongly stops suspecting {from}, which is Byzantine{by}"},
}
