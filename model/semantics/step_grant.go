package semantics

// An ideal module makes an indication. Its events are among the offers of requestRow.
var grantRow = row{
	kind:   Grant,
	admits: func(core Core, _ Input) bool { return core.Listens() },
	words:  Wording{Phrase: "gets {event} from the ideal module", Mark: "{event}", Class: "inner"},
}
