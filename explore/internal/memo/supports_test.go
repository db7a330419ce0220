package memo

import (
	"reflect"
	"strings"
	"testing"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
)

func TestEveryFieldOfSettingsIsClassified(t *testing.T) {
	settings := reflect.TypeFor[model.Settings]()
	for field := range settings.Fields() {
		if classifiers[field.Name] == nil {
			t.Errorf("Settings.%s has no row in supports.go: give it always(plainOnly) until the tables know its rule", field.Name)
		}
	}

	for name := range classifiers {
		if _, exists := settings.FieldByName(name); !exists {
			t.Errorf("supports.go has a row for %s, which is no field of Settings", name)
		}
	}
}

func TestUnknownFieldFallsBack(t *testing.T) {
	type later struct{ N, Unheard int }

	if got := allowed(reflect.ValueOf(later{N: 3})); got&useTables == 0 {
		t.Error("an unknown field that is not set turns the tables off")
	}
	if got := allowed(reflect.ValueOf(later{N: 3, Unheard: 1})); got != plainOnly {
		t.Errorf("an unknown field that is set allows %b", got)
	}
}

func TestSupportsRefusesAFieldWithoutARow(t *testing.T) {
	sys := system(t, "flooding-consensus", 2)
	if !Supports(sys) {
		t.Fatal("the tables do not support a crash")
	}

	crashes := classifiers["Crashes"]
	delete(classifiers, "Crashes")
	defer func() { classifiers["Crashes"] = crashes }()
	if Supports(sys) {
		t.Error("the tables support a field that has no row")
	}
}

func TestUnknownRulesFallBack(t *testing.T) {
	for _, s := range []model.Settings{
		{Links: "unheard"},
		{Detector: "unheard"},
		{Detectors: map[string]model.DetectorKind{"a": model.Perfect, "b": "unheard"}},
		{InFlight: "unheard"},
		{Conditions: "unheard"},
		{Requests: "unheard"},
		{Timing: "unheard"},
		{Links: model.FairLossLinks},
		{Timing: model.Synchronous, Drift: 2},
		{Timing: model.Synchronous, Processing: 1},
		{Timing: model.Synchronous, Links: model.FIFOLinks},
		{Timing: model.Synchronous, InFlight: model.LastStep},
		{Timing: model.Synchronous, Requests: model.RequestsFirst},
		{Timing: model.Synchronous, MaxInFlight: 1},
		{Timing: model.PartiallySynchronous, Recoveries: 1},
		{Injections: 1},
		{CutLinks: 1},
		{Partitions: 1},
		{Links: model.FIFOLinks, Recoveries: 1},
	} {
		if Supports(&semantics.System{Settings: s}) {
			t.Errorf("the tables support %+v", s)
		}
	}
}

func TestReductionsKeepToTheirModels(t *testing.T) {
	const all = "fuse dead park echo symmetry forget mute"
	asked := Reductions{Fuse: true, Dead: true, Park: true, Echo: true, Symmetry: true, Forget: true, Mute: true, Slack: true}

	for _, test := range []struct {
		settings model.Settings
		want     string
	}{
		{model.Settings{N: 3, Crashes: 1, Links: model.LossyLinks, LinkFaults: 1}, all + " slack"},
		{model.Settings{Detector: model.Eventual, Mistakes: 1, Requests: model.RequestsFirst}, all},
		{model.Settings{Links: model.FIFOLinks}, "fuse dead symmetry forget"},
		{model.Settings{Crashes: 1, InFlight: model.UntilDetected}, "fuse dead symmetry forget"},
		{model.Settings{Crashes: 1, InFlight: model.LastStep}, "fuse dead symmetry"},
		{model.Settings{Conditions: model.Lazy}, "fuse dead park symmetry forget"},
		{model.Settings{Omissions: 1}, "fuse park symmetry forget"},
		{model.Settings{Crashes: 1, Recoveries: 1}, all},
		{model.Settings{Byzantine: 1}, "fuse dead park echo symmetry mute"},
		{model.Settings{Crashes: 1, Timing: model.PartiallySynchronous, Delay: 2, Late: 1}, "fuse dead symmetry forget"},
		{model.Settings{MaxTimeouts: 1, MaxLead: 1}, "fuse dead echo symmetry forget mute"},
		{model.Settings{MaxInFlight: 1}, "symmetry forget"},
		{model.Settings{Links: "unheard"}, ""},
	} {
		if got := namesOf(asked.soundFor(&semantics.System{Settings: test.settings})); got != test.want {
			t.Errorf("%+v allows %q, want %q", test.settings, got, test.want)
		}
	}

	if got := (Reductions{Echo: true, Mute: true}).soundFor(new(semantics.System)); got.Echo || got.Mute {
		t.Error("replies are taken for dead where dead messages are not dropped")
	}
	recovering := &semantics.System{Settings: model.Settings{Crashes: 1, Recoveries: 1}}
	if got := (Reductions{Slack: true, SafetyOnly: true}).soundFor(recovering); !got.Slack {
		t.Error("a check of safety alone records which messages a recovery has released")
	}
}

func namesOf(r Reductions) string {
	var names []string
	for field, made := range reflect.ValueOf(r).Fields() {
		if made.Bool() {
			names = append(names, strings.ToLower(field.Name))
		}
	}
	return strings.Join(names, " ")
}
