package explore

import (
	"testing"

	"github.com/uponcheck/upon/algorithms"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
)

func TestABudgetThatACommandLeavesOutStillCounts(t *testing.T) {
	catalogue := semantics.Catalogue{Entries: algorithms.All()}
	entry, _ := catalogue.Entry("fifo-broadcast")
	sys, err := catalogue.Configure(entry)
	if err != nil {
		t.Fatal(err)
	}

	command := sys.Command("upon", "check")
	for messages, want := range map[int]bool{2: false, 3: true} {
		stored := &Checkpoint{Command: command, Settings: &model.Settings{Workload: map[string]int{"messages": messages}}}
		if got := sameCheck(stored, command, sys); got != want {
			t.Errorf("with %d messages stored, sameCheck is %v", messages, got)
		}
	}
}
