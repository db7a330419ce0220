// Package memo presents a system of processes to the search as a graph of
// integers. User code runs once for each local state and input; everything else
// is looked up in tables.
//
// A state of the graph is a world for each part of the environment and the monitors, and a
// node for each process. A core is a local state, and a node is a core with its inbox. A step
// is owed if weak fairness demands it, and a run is at rest, or quiescent, when nothing is owed.
//
// The files build on each other:
//
//   - supports.go says for which settings the tables and each reduction are right.
//   - process.go, reactions.go and labels.go number what the listing does.
//   - world.go, parts.go and actions.go do that for the specification and the ideal modules.
//   - nodes.go numbers a core with its inbox, and changes.go applies what others do to it.
//   - events.go lists the steps of a node, step.go follows one, and outcome.go records its ends.
//   - moves.go fuses steps into moves. expand.go, successor.go and tick.go put the processes together.
//   - learn.go fills the tables between two batches of the search.
//   - review.go audits the guesses after each level, and scout.go makes wrong ones show early.
//   - trace.go turns a path back into a run of the plain semantics.
//   - census.go counts the values in the tables of a search that was stopped.
//
// The argument for each reduction stands in the file that makes it: fuse in moves.go, dead in
// dead.go, park in step.go, echo in echo.go, mute in mute.go, slack in slack.go, forget in
// forget.go, symmetry in group.go, and the shift of counters in shift.go.
package memo
