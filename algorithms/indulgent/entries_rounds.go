package indulgent

import (
	"github.com/uponcheck/upon/algorithms/internal/cite"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

func fastFirstRound(a *model.Algorithm, listing model.Listing, name string) *model.Algorithm {
	return a.Variant("fast-first-round", model.Algorithm{
		Listing: listing, Code: code(name), Summary: "p1 proposes its own value in round 1 without asking for estimates",
		Source: cite.Draft + ", exercise 4.8", Bounded: a.Bounded,
	})
}

var trafficLightEntry = &model.Algorithm{
	Name: "traffic-light-consensus", Family: family, Spec: properties.UniformConsensus,
	Listing: model.Implement(TrafficLight[model.Value]), Code: code("Tally", "UseDecision", "LightState", "TrafficLight"),
	Summary: "Each process in turn gets a round in which to impose the latest value of a majority",
	Source:  cite.Draft + ", Algorithm 4.5, repaired",
	Notes: "p1 leads round 1, and a late proposal does not replace an adopted value. " +
		"A leader stays in its round until a majority has acknowledged or, once it has proposed, a NACK comes. " +
		"A process sends its estimate before it gives a round up. With one mistake no run reaches the bound on rounds.",
	Tolerates: model.Minority, Defaults: noisy(4),
}

// UseTrafficLight puts under m a uniform consensus that needs an eventually perfect
// detector and a correct majority.
func UseTrafficLight[V any](m *model.Module, name string) properties.Consensus[V] {
	return model.Use[properties.Consensus[V]](m, name, trafficLightEntry)
}

func trafficLightEntries() []*model.Algorithm {
	const reading = " Estimates and acknowledgements are counted by sender, and a leader proposes once in a round. " +
		"It takes the value that it proposes as its own only when that proposal reaches it."
	plain := trafficLightEntry
	return []*model.Algorithm{
		plain,
		plain.Variant("2002", model.Algorithm{
			Listing: model.Implement(trafficLight2002[model.Value]), Code: code("trafficLightOneFormula", "trafficLight2002"),
			Summary: "As printed: estimates go to one process, and another waits for them", Source: cite.Draft + ", Algorithm 4.5",
			Notes: "The listing names the leader both ps[round mod N] and ps[round mod N + 1]. Each is taken where it stands, and ps[0] is the last process." + reading,
			Fails: []model.Failure{{Property: "termination", N: 2}},
		}),
		plain.Variant("2002-one-formula", model.Algorithm{
			Listing: model.Implement(trafficLightOneFormula[model.Value]), Code: code("trafficLightOneFormula"),
			Summary: "As printed, but with one formula for the leader", Source: cite.Draft + ", Algorithm 4.5",
			Notes: "A leader that gets a NACK leaves its round without having proposed, and a process that does not suspect it waits there for ever. " +
				"A leader also leaves its round before its own acknowledgement arrives. So with two processes none ever decides, " +
				"which shows as a storm of rounds and not as a failure." + reading,
			Fails: []model.Failure{{Property: "termination", N: 3}}, Defaults: noisy(2),
		}),
		fastFirstRound(plain, model.Implement(trafficLightFast[model.Value]), "trafficLightFast"),
		halfQuorum(plain, model.Implement(trafficLightHalf[model.Value]), "trafficLightHalf"),
	}
}

func roundAboutEntries() []*model.Algorithm {
	const departures = " Our copy of the draft has lost the line `repeat` in the handler of a NACK, which is restored from the `until` that closes the loop. " +
		"A NACK that names no higher round is ignored, where the printed loop begins a new round. " +
		"A leader counts acknowledgements and announces even if it no longer takes itself as leader."
	plain := &model.Algorithm{
		Name: "round-about-consensus", Family: family, Spec: properties.UniformConsensus,
		Listing: model.Implement(RoundAbout[model.Value]), Code: code("Tally", "UseDecision", "AboutState", "RoundAbout"),
		Summary: "Whoever believes that it is leader tries a round of its own",
		Source:  cite.Draft + ", Algorithm 4.6, repaired",
		Notes: "A process adopts the value that it acknowledges, with the round as its timestamp, as the draft's prose says. " +
			"Two leaders can overtake each other until a false suspicion is withdrawn, so some runs are always cut." + departures,
		Tolerates: model.Minority, Defaults: noisy(3), Bounded: true,
	}

	return []*model.Algorithm{
		plain,
		plain.Variant("2002", model.Algorithm{
			Listing: model.Implement(roundAbout2002[model.Value]), Code: code("roundAbout2002"),
			Summary: "The draft's listing, with a lost line restored: acknowledges a value without adopting it", Source: cite.Draft + ", Algorithm 4.6",
			Notes: "Estimates have no timestamps, so the highest is read as the largest value. A process leads only once it has a proposal." + departures,
			Fails: []model.Failure{{Property: "uniform-agreement", N: 2}},
		}),
		fastFirstRound(plain, model.Implement(roundAboutFast[model.Value]), "roundAboutFast"),
		halfQuorum(plain, model.Implement(roundAboutHalf[model.Value]), "roundAboutHalf"),
	}
}

func rotatingEntries() []*model.Algorithm {
	plain := &model.Algorithm{
		Name: "rotating-leader-consensus", Family: family, Spec: properties.UniformConsensus,
		Listing: model.Implement(RotatingLeader[model.Value]), Code: code("Tally", "UseDecision", "RotatingState", "RotatingLeader"),
		Summary: "Stays in a round until someone suspects its leader",
		Source:  cite.Notes + ", Uniform Consensus in the Fail-Noisy Model",
		Notes: "The source has prose only. There a process that suspects the leader tells the leader; here it tells all, and so does each that follows it. " +
			"With one mistake no run reaches the bound on rounds.",
		Tolerates: model.Minority, Defaults: noisy(4),
	}

	return []*model.Algorithm{plain, halfQuorum(plain, model.Implement(rotatingLeaderHalf[model.Value]), "rotatingLeaderHalf")}
}
