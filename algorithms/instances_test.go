package algorithms_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/uponcheck/upon/algorithms"
	"github.com/uponcheck/upon/algorithms/layered"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/properties"
)

type batchConsensus = properties.Consensus[layered.Batch[model.Value]]

func totalOrderWith(difference func(*model.Module)) *model.Algorithm {
	listing := func(m *model.Module, tob properties.Broadcast[model.Value]) {
		layered.TotalOrder(m, tob)
		difference(m)
	}
	return algorithms.Named("total-order-broadcast").Variant("outside", model.Algorithm{Listing: model.Implement(listing)})
}

func TestAVariantChangesTheHandlersOfInstances(t *testing.T) {
	for ignored, fails := range map[int]bool{1: true, 2: true, 99: false} {
		a := totalOrderWith(func(m *model.Module) {
			model.InstancesOf(m, "c", func(round int, c batchConsensus) {
				c.Decide.Only(func(layered.Batch[model.Value]) bool { return round != ignored })
			})
		})
		if got := slices.Contains(failed(check(t, a, a.Settings(1))), "validity"); got != fails {
			t.Errorf("without the decision of round %d, validity fails: %v, want %v", ignored, got, fails)
		}
	}
}

func TestInstancesOfRefusesWhatTheListingLacks(t *testing.T) {
	for want, difference := range map[string]func(*model.Module){
		`no instances named "uc"`:  func(m *model.Module) { model.InstancesOf[int, batchConsensus](m, "uc", nil) },
		"have another key or port": func(m *model.Module) { model.InstancesOf[string, batchConsensus](m, "c", nil) },
		"the types that the":       func(m *model.Module) { model.InstancesOf[int, properties.Consensus[int]](m, "c", nil) },
	} {
		a := totalOrderWith(difference)
		if _, err := semantics.New(a, a.Settings(2)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestNamedSuggestsAName(t *testing.T) {
	defer func() {
		if text, _ := recover().(string); !strings.Contains(text, "paxos") {
			t.Errorf("got %q, want a panic that suggests paxos", text)
		}
	}()
	algorithms.Named("paxso")
}
