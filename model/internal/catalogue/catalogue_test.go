package catalogue

import (
	"reflect"
	"strings"
	"testing"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/internal/flags"
)

var (
	top   = &model.Algorithm{Name: "top"}
	basic = &model.Algorithm{Name: "basic"}
	relay = &model.Algorithm{Name: "relay"}
	names = Catalogue{Entries: []*model.Algorithm{top, basic, relay}, Builder: twoLayers{}}
)

// twoLayers gives an algorithm the port rb, and under it beb once relay is bound there.
type twoLayers struct{ Builder }

func (twoLayers) Ports(_ *model.Algorithm, s model.Settings) ([]Port, error) {
	takes := func(a *model.Algorithm) bool { return a != top }
	ports := []Port{{Path: "rb", Standard: basic, Bound: basic, Takes: takes}}
	if s.Use["rb"] == relay {
		ports = append(ports, Port{Path: "rb/beb", Standard: basic, Bound: basic, Takes: takes})
	}
	return ports, nil
}

func (twoLayers) WithModuleDetectors(_ *model.Algorithm, s model.Settings) model.Settings { return s }

func configure(line string) (model.Settings, error) {
	var args []flags.Arg
	for arg := range strings.FieldsSeq(line) {
		name, value, _ := strings.Cut(arg, "=")
		args = append(args, flags.Arg{Flag: name, Value: value})
	}
	return names.Configure(top, args)
}

func TestConfigure(t *testing.T) {
	s, err := configure("use=beb=basic use=rb=relay n=2 n=5 crashes=2 crashes=1 reads=3 budget=seed=4")
	if err != nil {
		t.Fatal(err)
	}

	if s.N != 5 || s.Crashes != 1 {
		t.Errorf("got n=%d and crashes=%d, but the later flags must stand", s.N, s.Crashes)
	}
	if s.Use["rb"] != relay || s.Use["beb"] != basic {
		t.Errorf("an inner port that is named before the outer one is not bound: %v", s.Use)
	}
	if !reflect.DeepEqual(s.Workload, map[string]int{"reads": 3, "seed": 4}) {
		t.Errorf("the workload is %v", s.Workload)
	}
}

func TestErrorsNameTheCause(t *testing.T) {
	for line, want := range map[string]string{
		"n=0":           "must be at least 1",
		"use=rb":        "does not have the form PORT=NAME",
		"use=beb=basic": "rb takes basic or relay",
		"use=rb=top":    "top does not fit port rb",
		"use=rb=ideal":  "has no ideal module",
		"use=rb=other":  `unknown algorithm "other"`,
	} {
		if _, err := configure(line); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", line, err, want)
		}
	}
}
