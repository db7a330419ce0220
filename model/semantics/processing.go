package semantics

import "slices"

// chores lists the steps that a live process owes of its own accord: its start,
// its enabled conditions and its timeouts. Each may take [model.Settings.Processing]
// ticks. A step that takes time is one that waits, and then happens all at once.
func (l *Local) chores() []Input {
	if !l.Core.Started() {
		return []Input{{Kind: Start}}
	}
	return slices.Concat(l.Facts.Enabled, l.Facts.Due)
}

// waited returns how many ticks have passed since a chore fell due.
func (l *Local) waited(chore Input) int {
	i := position(l.putOff, &chore)
	if i < 0 {
		return 0
	}
	return l.putOff[i].Age
}

// mustAct reports whether a live process has a chore that cannot wait for another tick.
func (sys *System) mustAct(l *Local) bool {
	return slices.ContainsFunc(l.chores(), func(chore Input) bool { return l.waited(chore) >= sys.Settings.Processing })
}

// ageChores notes that a tick passes before a live process does its chores.
func (l *Local) ageChores() {
	var aged []Mail
	for _, chore := range l.chores() {
		aged = append(aged, Mail{Input: chore, Age: l.waited(chore) + 1})
	}
	l.putOff = aged
}

// dropChores forgets the chores that a step has done or called off. One that is due
// again at once has its whole time anew.
func (l *Local) dropChores(e *Event, o *Outcome) {
	if len(l.putOff) == 0 {
		return
	}

	chores := l.chores()
	l.putOff = slices.DeleteFunc(slices.Clone(l.putOff), func(chore Mail) bool {
		done := chore.Input == e.Input || position(o.Handled, &chore.Input) >= 0
		return done || !slices.Contains(chores, chore.Input)
	})
}
