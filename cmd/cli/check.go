package cli

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/uponcheck/upon/algorithms"
	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
)

func (a *app) check() *cobra.Command {
	var s *search
	var o explore.Options
	c := a.command(&cobra.Command{
		Use:   "check NAME",
		Short: "Explore every run, and prove each property or show its minimal counterexample",
		Example: a.examples("check flooding-uniform-consensus/2011 -n 3",
			"check hierarchical-consensus -n 2 --spec uniform-consensus --trace run.json",
			"check lazy-broadcast --detector inaccurate --messages 1",
			"check non-blocking-commit -n 2 --use uc=hierarchical-consensus"),
	}, func(ctx context.Context, args []string) error {
		if o.Checkpoint != "" {
			s.keepFormerDefaults(args[0], o.Checkpoint)
		}
		return s.run(ctx, args[0], func(ctx context.Context, sys *semantics.System, progress func(explore.Progress)) (*explore.Result, error) {
			o.Properties, o.First, o.Workers, o.Progress = s.properties, s.first, s.workers, progress
			o.Witness = s.witness
			r, err := explore.Check(ctx, sys.Algorithm, sys.Settings, o)
			if err == nil {
				a.noteBlindSpots(r, sys)
			}
			return r, err
		})
	})
	s = a.search(c)
	var reductions []string
	for _, r := range explore.Reductions() {
		reductions = append(reductions, string(r))
	}
	c.Flags().Func("reduce", "the reductions to make: all, none, or a `LIST` with commas of "+semantics.Either(reductions)+" (default: all)",
		func(text string) (err error) { o.Without, err = parseReductions(text); return err })
	a.completeFlag(c, "reduce", func(*semantics.System) []string { return append(reductions, "all", "none") })
	memoryFlag(c, &o.MaxMemory)
	c.Flags().StringVar(&o.Checkpoint, "checkpoint", "", "save the search in `FILE` at intervals and when it is stopped, and resume from there")
	c.Flags().DurationVar(&o.CheckpointEvery, "checkpoint-every", time.Minute, "the least time `D` between two saves")
	shardFlag(c, &o.Shard)
	return c
}

// blindSpots leaves out the variants of upon's own entry if the user has given its name to another.
func (a *app) blindSpots(sys *semantics.System) []semantics.BlindSpot {
	// The catalogue makes some entries anew for each caller, so they are told by their words.
	isUpons := func(e *model.Algorithm) bool {
		return e.Name == sys.Algorithm.Name && e.Summary == sys.Algorithm.Summary
	}

	known := a.catalogue
	if slices.Contains(a.own, sys.Algorithm) && !slices.ContainsFunc(algorithms.All(), isUpons) {
		known.Entries = a.own
	}
	return known.BlindSpots(sys)
}

// noteBlindSpots tells a reader who sees no violation which known flaws take other settings.
func (a *app) noteBlindSpots(r *explore.Result, sys *semantics.System) {
	if len(r.Failed()) > 0 || len(r.Unreached()) > 0 {
		return
	}
	for _, spot := range a.blindSpots(sys) {
		r.Notes = append(r.Notes, spot.String())
	}
}

func memoryFlag(c *cobra.Command, bytes *int64) {
	c.Flags().Func("max-memory", "stop rather than take more memory than `SIZE`, such as 4GiB (default: 60% of what is available)",
		func(text string) (err error) {
			*bytes, err = parseSize(text)
			return err
		})
}

func shardFlag(c *cobra.Command, shard *explore.Shard) {
	c.Flags().Func("shard", "do only part `K/M` of the search, for the merge command",
		func(text string) (err error) { *shard, err = explore.ParseShard(text); return err })
}

func (a *app) fuzz() *cobra.Command {
	var s *search
	var o explore.FuzzOptions
	var c *cobra.Command
	c = a.command(&cobra.Command{
		Use:   "fuzz NAME",
		Short: "Make random runs at a size that check cannot reach, and shrink those that fail",
		Example: a.examples("fuzz flooding-consensus/2011 -n 4",
			"fuzz hierarchical-consensus -n 9 --spec uniform-consensus --seed 1",
			"fuzz eager-broadcast -n 32 --timeout 10s --junit report.xml"),
	}, func(ctx context.Context, args []string) error {
		if o.Shard.Of > 0 && !c.Flags().Changed("seed") {
			return errors.New("--shard needs --seed, the same for all shards")
		} else if o.Runs < 1 {
			return fmt.Errorf("--runs is %d, but must be at least 1", o.Runs)
		}
		return s.run(ctx, args[0], func(ctx context.Context, sys *semantics.System, progress func(explore.Progress)) (*explore.Result, error) {
			if !c.Flags().Changed("seed") {
				o.Seed = uint64(rand.Uint32())
				fmt.Fprintf(a.log, "Seed %d\n", o.Seed) // in case the search never gets to say it
			}
			o.Properties, o.First, o.Workers, o.Progress = s.properties, s.first, s.workers, progress
			o.Witness = s.witness
			return explore.Fuzz(ctx, sys.Algorithm, sys.Settings, o)
		})
	})
	c.Flags().Uint64Var(&o.Seed, "seed", 0, "make the runs of the seed `S` (default: a new one)")
	c.Flags().Int64Var(&o.Runs, "runs", explore.DefaultRuns, "make `R` runs")
	c.Flags().StringVar(&o.Corpus, "corpus", "", "begin with the traces in `DIR`, and add the runs that reach rare situations")
	s = a.search(c)
	memoryFlag(c, &o.MaxMemory)
	shardFlag(c, &o.Shard)
	return c
}
