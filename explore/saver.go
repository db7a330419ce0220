package explore

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"sync"
	"time"

	"github.com/uponcheck/upon/explore/internal/snapshot"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
)

const (
	// A save is followed by at least so many times its own duration of search.
	searchPerSave = 30
	// timeToSave is how long a search that is asked to stop may take to reach a point at
	// which it can be saved.
	timeToSave = 20 * time.Second
)

// A saver keeps the checkpoint of one call of Check.
type saver struct {
	Checkpoint
	path  string
	every time.Duration
	due   time.Time
	asked context.Context // ends when the search is to save and stop
	// tables are those of the file that was found, until a search has taken them.
	tables  *snapshot.Codec
	file    *os.File
	syncing sync.WaitGroup // the last save, until the disk has all of it
	failure error          // of the last save
	notice  string         // why the tables of the file that was found are of no use
}

func newSaver(ctx context.Context, sys *semantics.System, o Options) (_ *saver, err error) {
	s := &saver{path: o.Checkpoint, every: cmp.Or(o.CheckpointEvery, time.Minute), asked: ctx}
	s.due = time.Now().Add(s.every)
	s.Version = checkpointVersion
	s.Command = o.command(sys)
	s.Settings = &sys.Settings
	s.Build, err = build()
	if err != nil {
		return nil, fmt.Errorf("cannot keep a checkpoint, since the program cannot read itself: %w", err)
	}

	found, tables, file, err := openCheckpoint(s.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return s, trace.Writable(s.path)
	case err != nil:
		return nil, err
	case found.Build == s.Build && found.Command == s.Command:
		s.Checkpoint = *found
		s.tables = tables
		s.file = file
		s.Inherited = stillViolating(sys, found.Inherited)
		return s, nil
	}

	// The tables are of no use. Only another build of the same check may replace the file.
	file.Close()
	if found.Build == s.Build || !sameCheck(found, s.Command, sys) {
		return nil, fmt.Errorf("the checkpoint %q belongs to other settings: %s", s.path, found.wholeCommand(sys))
	}
	s.inherit(found, sys, "was written by another build of the program")
	return s, trace.Writable(s.path)
}

func (s *saver) close() {
	s.syncing.Wait()
	if s.file != nil {
		s.file.Close()
		s.file = nil
		s.tables = nil
	}
}

// save replaces the file. If that fails, the last good one stays and the search goes
// on. It returns once the tables are written, so that the search need not wait for the disk.
func (s *saver) save(tables func(*snapshot.Codec)) {
	began := time.Now()
	s.syncing.Wait()
	s.Types = semantics.BoxedTypes()

	written := make(chan struct{})
	release := sync.OnceFunc(func() { close(written) })
	s.syncing.Go(func() {
		defer release() // in case the file cannot even be made
		s.failure = trace.StreamWhole(s.path, func(f io.Writer) error {
			defer release()
			return s.write(f, tables)
		})
	})

	<-written
	s.due = time.Now().Add(max(s.every, searchPerSave*time.Since(began)))
}

func (s *saver) write(f io.Writer, tables func(*snapshot.Codec)) error {
	sum := crc32.New(castagnoli)
	w := bufio.NewWriterSize(io.MultiWriter(f, sum), fileBuffer)

	_, _ = w.WriteString(checkpointMagic) // Flush reports any error
	err := json.NewEncoder(w).Encode(s.Checkpoint)
	c := snapshot.Writer(w)
	tables(c)

	// The flush must come before the sum is read.
	return cmp.Or(err, c.Err(), w.Flush(), binary.Write(f, binary.BigEndian, sum.Sum32()))
}

// finish removes the checkpoint of a search that is done, and says what became of it.
func (s *saver) finish(r *Result) {
	s.bequeath(r)
	s.syncing.Wait()
	if s.failure != nil {
		r.Notes = append(r.Notes, fmt.Sprintf("the last checkpoint was not saved, and any earlier one is kept: %v", s.failure))
	}

	if r.Stopped == "" {
		os.Remove(s.path)
		return
	}
	if _, err := os.Stat(s.path); err == nil {
		r.Notes = append(r.Notes, fmt.Sprintf("the same command resumes from the checkpoint %q", s.path))
	}
}
