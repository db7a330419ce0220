package stack

import "testing"

func TestEveryKindOfInputHasItsText(t *testing.T) {
	for kind, text := range inputTexts {
		if text == nil {
			t.Errorf("kind %d has no row in inputTexts", kind)
		}
	}
}

// Stored traces name their inputs by these texts.
func TestTheTextsOfInputsStayAsTracesHaveThem(t *testing.T) {
	const event = "rb/pl.Name(7, 8)"
	for kind, want := range map[Kind]string{
		Start:      "start",
		Request:    event,
		Deliver:    "receive 7, 8 from p2 via rb/pl",
		Report:     "detect p2 by the Name detector",
		Fire:       "when rb/pl.Name 7, 8",
		Downward:   event,
		Indication: event,
		Crash:      "crash Name",
		Restore:    "restore p2 by the Name detector",
		Trust:      "trust p2",
		Elect:      "become the true leader",
		Grant:      event,
		Join:       event,
		Cut:        event,
		Note:       event,
		Timeout:    "timeout of rb/pl",
		Tick:       "tick",
		Lose:       "lose 7, 8 from p2 via rb/pl",
		Recover:    "recover",
		Corrupt:    "turn Byzantine",
		Begin:      "begin",
		Forge:      "receive forged 7, 8 from p2 via rb/pl",
		Gain:       "gain a tick",
		Miss:       "miss the next tick",
	} {
		in := Input{Kind: kind, From: 2, Port: "rb/pl", Name: "Name", Args: Args2(7, 8).encode()}
		if got := in.String(); got != want {
			t.Errorf("kind %d prints as %q, want %q", kind, got, want)
		}
	}

	for want, in := range map[string]Input{
		"crash":      {Kind: Crash},
		"detect p2":  {Kind: Report, From: 2},
		"restore p2": {Kind: Restore, From: 2},
		"when ready": {Kind: Fire, Name: "ready"},
		"Stop()":     {Kind: Request, Name: "Stop"},
	} {
		if got := in.String(); got != want {
			t.Errorf("%q should be %q", got, want)
		}
	}
}
