package properties

import "github.com/uponcheck/upon/model"

// All returns every specification, grouped by port.
func All() []*model.Spec {
	return []*model.Spec{
		RegularConsensus, UniformConsensus, ConsensusSafety, EpochChange, EpochConsensus,
		BestEffortBroadcast, ReliableBroadcast, UniformReliableBroadcast, FIFOBroadcast,
		CausalBroadcast, UniformCausalBroadcast, BestEffortCausalBroadcast, AnsweredCausalBroadcast, CausalWordings,
		TotalOrderBroadcast, UniformTotalOrderBroadcast, CausalTotalOrderBroadcast, UniformCausalTotalOrderBroadcast,
		ByzantineConsistentBroadcast, ByzantineReliableBroadcast,
		TerminatingBroadcast, UniformTerminatingBroadcast,
		SafeRegister, RegularRegister, AtomicRegister,
		AtomicCommit, NonUniformCommit, WeakCommit, VeryWeakCommit,
		LeaderElection, WeakLeaderElection, StableLeaderElection,
		GroupMembership, ViewSynchrony, UniformViewSynchrony,
		FairLossLink, StubbornLink, PerfectLink, OrderedLink, AuthenticatedLink, LoggedLink,
		PerfectDetector, EventuallyPerfectDetector, EventualLeader, LogicalTime, ConverseLogicalTime,
		Lease, ClockSynchronisation,
	}
}
