package cli

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/model/trace"
)

func (a *app) merge() *cobra.Command {
	var save string
	var strict bool
	c := a.command(&cobra.Command{
		Use: "merge FILE...", Short: "Join the JSON results of shards into one result",
		Example: a.examples("check flooding-consensus -n 4 --shard 1/2 --json > 1.json",
			"check flooding-consensus -n 4 --shard 2/2 --json > 2.json", "merge 1.json 2.json"),
	}, func(_ context.Context, paths []string) error {
		shards, err := a.readShards(paths)
		if err != nil {
			return err
		}
		r, err := explore.Merge(shards...)
		if err == nil {
			err = a.revive(r)
		}
		if err != nil {
			return err
		}
		err = a.deliver(r, strict)
		if err == nil && save != "" && r.FirstRun() != nil {
			err = r.FirstRun().Trace.Save(save)
		}
		return err
	})
	c.Flags().StringVar(&save, "trace", "", "save the first counterexample in `FILE`")
	strictFlag(c, &strict)
	return c
}

// readShards takes an empty file for a shard that was killed before it could print.
func (a *app) readShards(paths []string) (shards []*explore.Result, _ error) {
	for _, path := range paths {
		f, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		info, err := f.Stat()
		if err == nil && info.Mode().IsRegular() && info.Size() == 0 {
			fmt.Fprintf(a.log, "%q is empty, so its shard counts as missing.\n", path)
			f.Close()
			continue
		}
		r, err := explore.ReadShard(f)
		if f.Close(); err != nil {
			return nil, fmt.Errorf("cannot read %q: %w", path, err)
		}
		shards = append(shards, r)
	}
	if len(shards) == 0 {
		return nil, errors.New("no file holds the result of a shard")
	}
	return shards, nil
}

// revive replays a merged result's runs, so that none is shown on a file's word.
func (a *app) revive(r *explore.Result) error {
	var t *trace.Trace
	if failed := r.Failed(); len(failed) > 0 {
		t = failed[0].Counterexample.Trace
	} else if r.Cut != nil {
		t = r.Cut.Trace
	} else {
		return nil
	}
	entry, err := a.catalogue.Entry(r.Algorithm)
	if err != nil {
		return err
	}
	sys, err := t.Resolve(entry, a.catalogue)
	if err != nil {
		return err
	}
	return r.Revive(sys)
}
