package memo

import (
	"reflect"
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
		{Timing: model.Synchronous},
		{Timing: model.PartiallySynchronous},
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
	for _, test := range []struct {
		settings model.Settings
		want     Reductions
	}{
		{model.Settings{N: 3, Crashes: 1, Links: model.LossyLinks, LinkFaults: 1}, everyReduction},
		{model.Settings{Detector: model.Eventual, Mistakes: 1, Requests: model.RequestsFirst}, everyReduction},
		{model.Settings{Links: model.FIFOLinks}, Reductions{Fuse: true, Dead: true, Symmetry: true}},
		{model.Settings{InFlight: model.UntilDetected}, Reductions{Fuse: true, Dead: true, Symmetry: true}},
		{model.Settings{InFlight: model.LastStep}, Reductions{Fuse: true, Dead: true, Symmetry: true}},
		{model.Settings{Conditions: model.Lazy}, Reductions{Fuse: true, Dead: true, Park: true, Symmetry: true}},
		{model.Settings{Omissions: 1}, Reductions{Fuse: true, Park: true, Symmetry: true}},
		{model.Settings{Recoveries: 1}, Reductions{Fuse: true, Dead: true, Park: true, Echo: true}},
		{model.Settings{Byzantine: 1}, Reductions{Fuse: true, Dead: true, Park: true, Echo: true}},
		{model.Settings{MaxTimeouts: 1, MaxLead: 1}, Reductions{Fuse: true, Dead: true, Echo: true, Symmetry: true}},
		{model.Settings{MaxInFlight: 1}, Reductions{Symmetry: true}},
		{model.Settings{Links: "unheard"}, Reductions{}},
	} {
		if got := everyReduction.soundFor(&semantics.System{Settings: test.settings}); got != test.want {
			t.Errorf("%+v allows %+v, want %+v", test.settings, got, test.want)
		}
	}

	if got := (Reductions{Echo: true}).soundFor(new(semantics.System)); got.Echo {
		t.Error("echoes are dropped where dead messages are not")
	}
}
