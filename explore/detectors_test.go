package explore_test

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/explore/internal/reference"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
)

// alarms passes on what each of three detector ports says.
type alarms struct{ Crash, Suspect, Trust model.Event[model.Process] }

var threeDetectors = &model.Algorithm{
	Name:      "three-detectors",
	Tolerates: func(int) int { return 1 },
	Listing: model.Implement(func(m *model.Module, up alarms) {
		model.UseDetector(m).Crash.Upon(up.Crash.Trigger)
		model.UseEventualDetector(m).Suspect.Upon(up.Suspect.Trigger)
		model.UseLeaderDetector(m).Trust.Upon(up.Trust.Trigger)
	}),
	Spec: model.Specify("alarms", func(j *model.Judge, up alarms) {
		judgeAlarm(j, "pfd", up.Crash)
		judgeAlarm(j, "epfd", up.Suspect)

		// A true leader changes only by crashing.
		trusted := model.State(j, model.Option[model.Process]{})
		steady := j.Safety("omega-steady", nil)
		up.Trust.Watch(func(_, p model.Process) {
			trusted.SetOnce(p)
			if trusted.Value != p && j.Crashed().Empty() {
				steady.Failf("%v and %v are both trusted", trusted.Value, p)
			}
		})
	}),
}

func judgeAlarm(j *model.Judge, port string, alarm model.Event[model.Process]) {
	told := model.State(j, model.Set[model.Process]{})
	accurate := j.Safety(port+"-accurate", nil)
	alarm.Watch(func(at, p model.Process) {
		told.Add(at)
		if !j.Crashed().Has(p) {
			accurate.Failf("%v is alive", p)
		}
	})
	j.Liveness(port+"-complete", func() error {
		if !j.Crashed().Empty() && !j.Correct().SubsetOf(*told) {
			return errors.New("a crash is not reported")
		}
		return nil
	})
}

func withDetectors(values string) (*semantics.System, error) {
	args := []semantics.Arg{{Flag: "n", Value: "2"}}
	for value := range strings.FieldsSeq(values) {
		args = append(args, semantics.Arg{Flag: "detector", Value: value})
	}
	return semantics.Catalogue{}.Configure(threeDetectors, args...)
}

func failed(r *explore.Result) string {
	var names []string
	for _, v := range r.Failed() {
		names = append(names, v.Name)
	}
	return strings.Join(names, " ")
}

func TestEachPortGetsItsOwnKindOfDetector(t *testing.T) {
	for detectors, fails := range map[string]string{
		"perfect":                          "",
		"eventual pfd=perfect":             "epfd-accurate omega-steady",
		"perfect epfd=eventual":            "epfd-accurate",
		"pfd=inaccurate perfect":           "pfd-accurate",
		"epfd=incomplete omega=eventual":   "epfd-complete omega-steady",
		"incomplete epfd=inaccurate":       "pfd-complete epfd-accurate",
		"perfect pfd=eventual pfd=perfect": "",
	} {
		t.Run(detectors, func(t *testing.T) {
			sys, err := withDetectors(detectors)
			if err != nil {
				t.Fatal(err)
			}
			checked, err := explore.Check(t.Context(), threeDetectors, sys.Settings, explore.Options{Workers: 1})
			if err != nil || failed(checked) != fails {
				t.Fatalf("check: want %q to fail, but got %v, %v", fails, checked, err)
			}
			fuzzed, err := explore.Fuzz(t.Context(), threeDetectors, sys.Settings, explore.FuzzOptions{Seed: 1, Runs: 500, Workers: 1})
			if err != nil || failed(fuzzed) != fails {
				t.Errorf("fuzz: want %q to fail, but got %v, %v", fails, fuzzed, err)
			}
			for _, v := range checked.Failed() {
				replayFromFile(t, v.Counterexample.Trace)
			}

			want, err := reference.Check(threeDetectors, sys.Settings, 100_000)
			if err != nil {
				t.Fatal(err)
			}
			ways := everyWayToReduce()
			for _, o := range []explore.Options{ways[0], ways[len(ways)-1]} {
				err := disagreement(threeDetectors, sys.Settings, explore.Unconfirmed(o), want)
				if err != nil {
					t.Errorf("without %v: %v", o.Without, err)
				}
			}
		})
	}
}

func replayFromFile(t *testing.T, stored *trace.Trace) {
	t.Helper()
	file, err := stored.Encode()
	if err != nil {
		t.Fatal(err)
	}
	read, err := trace.Read(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	run, err := trace.Replay(threeDetectors, read)
	if err != nil || !run.Violated {
		t.Errorf("the stored trace does not show the failure (%v):\n%s", err, file)
	}
}

func TestTheModelNamesEachPortsDetector(t *testing.T) {
	sys, err := withDetectors("eventual pfd=perfect")
	if err != nil {
		t.Fatal(err)
	}
	want := "perfect detector at pfd, eventual detector at epfd and omega, at most 1 mistake"
	if !slices.Contains(sys.Model(), want) {
		t.Errorf("the model is %q, and lacks %q", sys.Model(), want)
	}
}

func TestAWrongDetectorIsRefused(t *testing.T) {
	for detectors, want := range map[string]string{
		"perfect pdf=eventual": `unknown detector port "pdf"`,
		"perfect pfd=evantual": "did you mean eventual?",
		"perfect pfd=":         "KIND or PORT=KIND",
		"perfect =eventual":    "KIND or PORT=KIND",
		"epfd=eventual":        "uses a detector that can be wrong",
	} {
		_, err := withDetectors(detectors)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: the error is %v, and lacks %q", detectors, err, want)
		}
	}
}

func TestABoundModuleBringsItsDetector(t *testing.T) {
	suspicious := &model.Algorithm{
		Name:     "suspicious",
		Listing:  model.Implement(func(m *model.Module, _ alarms) { model.UseEventualDetector(m) }),
		Defaults: model.Settings{Detector: model.Eventual, Rounds: 3},
	}
	silent := &model.Algorithm{Name: "silent", Listing: model.Implement(func(*model.Module, alarms) {})}
	user := &model.Algorithm{Name: "user", Spec: threeDetectors.Spec, Listing: model.Implement(func(m *model.Module, _ alarms) {
		model.UseDetector(m)
		model.Use[alarms](m, "below", silent)
	})}
	names := semantics.Catalogue{Entries: []*model.Algorithm{suspicious}}

	const both = "perfect detector at pfd, eventual detector at below/epfd, "
	for _, c := range []struct {
		arg    semantics.Arg
		words  string
		rounds int
	}{
		{arg: semantics.Arg{Flag: "n", Value: "2"}, words: both + "at most 1 mistake", rounds: 3},
		{arg: semantics.Arg{Flag: "mistakes", Value: "2"}, words: both + "at most 2 mistakes", rounds: 3},
		{arg: semantics.Arg{Flag: "mistakes", Value: "0"}, words: both + "no mistakes", rounds: 3},
		{arg: semantics.Arg{Flag: "rounds", Value: "0"}, words: both + "at most 1 mistake"},
		{arg: semantics.Arg{Flag: "detector", Value: "perfect"}, words: "perfect failure detector"},
	} {
		sys, err := names.Configure(user, semantics.Arg{Flag: "use", Value: "below=suspicious"}, c.arg)
		if err != nil {
			t.Fatal(err)
		}
		again, err := names.Configure(user, sys.Args()...)
		if err != nil || !slices.Equal(again.Model(), sys.Model()) {
			t.Errorf("%s does not make itself again: %v", sys.Command("upon", "check"), err)
		}
		if !slices.Contains(sys.Model(), c.words) || sys.Settings.Rounds != c.rounds {
			t.Errorf("with %v the model is %q", c.arg, sys.Model())
		}
	}

	s := user.Settings(2)
	s.Use["below"] = suspicious
	sys, err := semantics.New(user, s)
	if err != nil || !slices.Contains(sys.Model(), both+"at most 1 mistake") {
		t.Errorf("from Go, the module does not get its detector: %v", err)
	}
}
