package layered

import (
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

// consensusPort returns the name of the consensus port, and its ideal module.
func consensusPort(uniform bool) (string, *model.Algorithm) {
	if uniform {
		return "uc", properties.UniformConsensus.Ideal
	}
	return "c", properties.RegularConsensus.Ideal
}

// UseConsensus puts ideal consensus under m, at the port "uc" if it is uniform and "c" if not.
func UseConsensus[V any](m *model.Module, uniform bool) properties.Consensus[V] {
	name, ideal := consensusPort(uniform)
	return model.Use[properties.Consensus[V]](m, name, ideal)
}

// UseConsensusInstances is [UseConsensus] for numbered instances, each of which is passed to connect.
func UseConsensusInstances[V any](
	m *model.Module, uniform bool, connect func(int, properties.Consensus[V]),
) model.Instances[int, properties.Consensus[V]] {
	name, ideal := consensusPort(uniform)
	return model.UseInstances(m, name, ideal, connect)
}

// UseReliable puts reliable broadcast under m, at the port "urb" if it is uniform and "rb" if not.
func UseReliable[M any](m *model.Module, uniform bool) properties.Broadcast[M] {
	if uniform {
		return model.Use[properties.Broadcast[M]](m, "urb", properties.UniformReliableBroadcast.Ideal)
	}
	return model.Use[properties.Broadcast[M]](m, "rb", properties.ReliableBroadcast.Ideal)
}

// UseSurvivors returns the processes that the detector has not reported.
func UseSurvivors(m *model.Module) *model.Set[model.Process] {
	s := model.State(m, Survivors{m.All()})

	model.UseDetector(m).Crash.Upon(func(p model.Process) { s.Correct.Remove(p) })

	return &s.Correct
}

// Survivors holds the variables of [UseSurvivors].
type Survivors struct{ Correct model.Set[model.Process] }
