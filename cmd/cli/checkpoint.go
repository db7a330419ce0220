package cli

import (
	"fmt"
	"maps"
	"slices"

	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/properties"
)

// A checkpoint names its check by a command, which leaves out what was then the
// default. These tables have the defaults of the first release that have changed.
var (
	// formerBudgets were 2 in these specifications, and in all that meet them.
	formerBudgets = map[*model.Spec]string{
		properties.FIFOBroadcast:             "messages",
		properties.BestEffortCausalBroadcast: "messages",
		properties.CausalWordings:            "messages",
		properties.TotalOrderBroadcast:       "messages",
		properties.EpochConsensus:            "epochs",
	}
	// formerlyThree are the entries whose N was 3.
	formerlyThree = []string{
		"causal-past-broadcast/uniform", "causal-vector-broadcast/uniform", "causal-gc-broadcast", "causal-gc-broadcast/uniform",
		"total-order-broadcast", "total-order-broadcast/notes", "total-order-broadcast/one-at-a-time",
		"uniform-total-order-broadcast", "uniform-total-order-broadcast/2002", "causal-total-order-broadcast",
	}
)

// formerDefaults returns the flags that give sys the defaults of the first release.
func formerDefaults(sys *semantics.System) (args []semantics.Arg) {
	if slices.Contains(formerlyThree, sys.Algorithm.Name) && sys.Algorithm.Defaults.N == 2 {
		args = append(args, semantics.Arg{Flag: "n", Value: "3"})
	}

	for spec, budget := range formerBudgets {
		_, entrySetsIt := sys.Algorithm.Defaults.Workload[budget]
		if !entrySetsIt && sys.Settings.Spec != nil && sys.Settings.Spec.Meets(spec) {
			return append(args, semantics.Arg{Flag: budget, Value: "2"})
		}
	}
	return args
}

// keepFormerDefaults lets the command that began a search under the defaults of the
// first release go on with it. Flags that were typed stand. Any error is left for the
// search to report.
func (s *settings) keepFormerDefaults(name, checkpoint string) {
	stored, err := explore.ReadCheckpoint(checkpoint)
	if err != nil {
		return
	}
	current, err := s.system(name)
	if err != nil {
		return
	}

	args := append(formerDefaults(current), s.args...)
	former, err := s.catalogue.Configure(current.Algorithm, args...)
	if err != nil || sameSize(&former.Settings, &current.Settings) {
		return
	}

	// Only the first release stored no settings.
	if stored.Settings == nil || sameSize(stored.Settings, &former.Settings) {
		s.args = args
		fmt.Fprintf(s.log, "The checkpoint has the size that was once the default, so this is: %s\n", former.Command(s.program, "check"))
	}
}

func sameSize(a, b *model.Settings) bool {
	return a.N == b.N && maps.Equal(a.Workload, b.Workload)
}
