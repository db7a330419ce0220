package explore

import (
	"context"
	"fmt"
	"math/bits"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
)

const (
	shardVersion = 1
	idleShard    = "this shard has nothing to do"
	// MaxShards is the most parts that a search can be split into.
	MaxShards = 100_000
)

// A Shard is one of several independent parts of a search. The zero Shard is all of it.
type Shard struct {
	Index int `json:"index"` // from 1
	Of    int `json:"of"`
}

// ParseShard reads a shard such as "3/16".
func ParseShard(text string) (s Shard, err error) {
	index, of, _ := strings.Cut(text, "/")
	s.Index, _ = strconv.Atoi(index)
	if s.Of, _ = strconv.Atoi(of); s == (Shard{}) {
		s.Of = -1
	}
	return s, s.check()
}

func (s Shard) check() error {
	if s != (Shard{}) && (s.Index < 1 || s.Index > s.Of || s.Of > MaxShards) {
		return fmt.Errorf("a shard is K/M, such as 3/16, with K from 1 to M and M at most %d", MaxShards)
	}
	return nil
}

// String prints the shard as in "3/16".
func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Of) }

// A Part says that a result covers only one shard of a search. See [Merge].
type Part struct {
	Version int `json:"version"`
	Shard
	Whole string `json:"whole"` // the command of the whole search
	// Build is a hash of the program that made the search. The first release has none.
	Build string `json:"build,omitempty"`
}

func newPart(shard Shard, whole string) (*Part, error) {
	hash, err := build()
	if err != nil {
		return nil, fmt.Errorf("cannot make a shard, since the program cannot read itself: %w", err)
	}
	return &Part{Version: shardVersion, Shard: shard, Whole: whole, Build: hash}, nil
}

// pieces splits the runs of a system into sets that together have them all: by the
// vector of inputs, and if those are fewer than wanted, by who may crash.
func pieces(sys *semantics.System, wanted int) []model.Settings {
	all, s := []model.Settings{sys.Settings}, sys.Settings
	if vectors := inputVectors(sys); vectors != nil && wanted > 1 {
		all = vectors
	}
	// With recoveries, more processes can crash in a run than are down at a time.
	if len(all) >= wanted || s.Crashes == 0 || s.Recoveries > 0 || len(s.Spared) > 0 {
		return all
	}
	var finer []model.Settings
	for _, piece := range all {
		for mask := range uint(1) << s.N {
			if piece.Spared = nil; bits.OnesCount(mask) == s.N-s.Crashes {
				for rest := mask; rest != 0; rest &= rest - 1 {
					piece.Spared = append(piece.Spared, model.Process(bits.TrailingZeros(rest)+1))
				}
				finer = append(finer, piece)
			}
		}
	}
	return finer
}

// inputVectors returns settings for each vector of 0 and 1, if the workload is made
// by [model.OfferInputs]. Each differs from the whole only in offering one of a
// process's two inputs. To set Inputs would not do, since a specification may do
// anything with those.
func inputVectors(sys *semantics.System) (pieces []model.Settings) {
	if !sys.UsesInputs() || sys.Settings.Inputs != nil {
		return nil
	}
	vectors := make([][]int, 1<<sys.N())
	for ones := range vectors {
		for p := range sys.N() {
			vectors[ones] = append(vectors[ones], ones>>p&1)
		}
	}
	// Vectors with as many ones cost about the same, so dealing them out in this order balances the shards.
	slices.SortStableFunc(vectors, func(a, b []int) int { return sum(a) - sum(b) })

	for _, vector := range vectors {
		piece := sys.Settings
		piece.Spec = piece.Spec.Narrowed(vector)
		pieces = append(pieces, piece)
	}
	if firstOffers(sys.Algorithm, pieces[0]) == firstOffers(sys.Algorithm, sys.Settings) {
		return nil // every piece would be the whole
	}
	return pieces
}

// firstOffers counts what the workload offers at the start. It leaves errors to the search.
func firstOffers(a *model.Algorithm, s model.Settings) (offers int) {
	sys, err := semantics.New(a, s)
	if err != nil {
		return 0
	}
	initial, err := sys.Initial()
	if err != nil {
		return 0
	}
	for _, own := range initial.Judgement.Offers {
		offers += len(own)
	}
	return offers
}

func sum(numbers []int) (total int) {
	for _, n := range numbers {
		total += n
	}
	return total
}

// shard checks every piece that falls to the options' shard.
func (c *check) shard(ctx context.Context) (*Result, error) {
	whole := c.Options
	whole.Shard = Shard{}
	part, err := newPart(c.Shard, whole.command(c.sys))
	if err != nil {
		return nil, err
	}

	var done []*Result
	if c.saver != nil {
		done = c.saver.Done
	}
	all, own, options := pieces(c.sys, c.Shard.Of), 0, c.Options
	if c.sys.Plain() != nil && c.Shard.Of > 1 {
		all = slices.Repeat(all, c.Shard.Of) // the search splits itself; see search.Config.Keep
		// All shards must deal out the same states, and a symmetry may be refuted in only one.
		options.Without = append(slices.Clone(c.Without), Symmetry)
	}
	for i := c.Shard.Index - 1; i < len(all); i += c.Shard.Of {
		if own++; own <= len(done) {
			if err := done[own-1].Revive(c.sys); err != nil {
				return nil, err
			}
			continue
		}
		sys, err := c.sys.Derive(all[i])
		if err != nil {
			return nil, err
		}
		piece := &check{Options: options, sys: sys, wanted: c.wanted, liveness: c.liveness, began: c.began, saver: c.saver}
		r, err := piece.whole(ctx)
		if err != nil {
			return nil, err
		}
		if err := r.widen(c.sys); err != nil {
			return nil, err
		}
		done = append(done, r)
		if r.Stopped != "" {
			break
		} else if c.saver != nil {
			c.saver.Done = done
		}
	}
	r := c.nothing()
	for _, piece := range done {
		r.absorb(piece)
	}
	// A piece can be stopped after it has all its verdicts, which say nothing of the next piece.
	if c.Shard.Index-1+len(done)*c.Shard.Of < len(all) {
		r.leaveOpen()
	}
	r.settle()
	r.Part = part
	r.Seconds = time.Since(c.began).Seconds()
	if own == 0 {
		r.Notes = append(r.Notes, fmt.Sprintf("the search splits into only %s, so %s", semantics.Count(len(all), "piece", "pieces"), idleShard))
	}
	return r, nil
}

// widen replays the runs of a piece as runs of the whole system, so that no trace
// keeps the settings that narrowed the piece.
func (r *Result) widen(whole *semantics.System) error {
	for _, v := range r.Failed() {
		v.Counterexample.Trace.Settings = whole.Settings
	}
	if r.Cut != nil {
		r.Cut.Trace.Settings = whole.Settings
	}
	return r.Revive(whole)
}

// nothing returns the result of covering no run.
func (c *check) nothing() *Result {
	r := newResult(c.sys)
	r.Status, r.NeverRan = Holds, c.sys.Handlers()
	for mask := c.wanted; mask != 0; mask &= mask - 1 {
		p := c.sys.Properties()[bits.TrailingZeros64(mask)]
		r.Properties = append(r.Properties, untried(p.Name, p.Kind()))
	}
	return r
}
