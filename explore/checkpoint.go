package explore

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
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
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
	"github.com/uponcheck/upon/model/trace"
)

// A checkpoint file is the magic line, a [Checkpoint] as one line of JSON, the
// tables, and a CRC-32C of all that.
const (
	checkpointMagic   = "upon checkpoint\n"
	checkpointVersion = 1
	maxHeader         = 64 << 20

	// A save is followed by at least so many times its own duration of search.
	searchPerSave = 30
	// grace is how long a search that is asked to stop may take to reach a point at
	// which it can be saved.
	grace = 20 * time.Second
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// A Checkpoint is the part of a checkpoint file that every release can read. The
// tables behind it number the states of one program. Any other build keeps the
// counterexamples, and searches again.
type Checkpoint struct {
	Version int    `json:"version"`
	Command string `json:"command"` // the check that it belongs to
	Build   string `json:"build"`   // a hash of the program that wrote it
	States  int64  `json:"states"`
	Covered Depth  `json:"covered"`
	// Settings have the defaults that Command leaves out. The first release stored none.
	Settings *model.Settings `json:"settings,omitempty"`
	// Seconds is how long the search has taken, over all the times that it was resumed.
	Seconds float64 `json:"seconds"`
	// Found has the counterexamples so far, and Done the finished parts of a shard.
	Found []*Counterexample `json:"found,omitempty"`
	Done  []*Result         `json:"done,omitempty"`
	Types []uint32          `json:"types,omitempty"` // the tags of the Go types in the states
	// Gaps says where made-up messages have fallen short so far.
	Gaps []semantics.Gap `json:"gaps,omitempty"`
	// Inherited has the counterexamples that another build found, and this one has replayed.
	Inherited []*Counterexample `json:"inherited,omitempty"`
}

// ReadCheckpoint checks a checkpoint file, and says what it holds.
func ReadCheckpoint(path string) (*Checkpoint, error) {
	header, _, f, err := openCheckpoint(path)
	if err == nil {
		f.Close()
	}
	return header, err
}

func openCheckpoint(path string) (_ *Checkpoint, _ *snapshot.Codec, _ *os.File, err error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, nil, nil, err
	}
	info, err := f.Stat()
	var header *Checkpoint
	var tables *snapshot.Codec
	if err == nil {
		header, tables, err = parseCheckpoint(f, info.Size())
	}
	if err != nil {
		f.Close()
		return nil, nil, nil, fmt.Errorf("cannot use %q as a checkpoint: %w", path, err)
	}
	return header, tables, f, nil
}

func parseCheckpoint(f io.ReaderAt, size int64) (*Checkpoint, *snapshot.Codec, error) {
	body := max(0, size-crc32.Size)
	head := bufio.NewReader(io.NewSectionReader(f, 0, min(body, maxHeader)))
	if magic, _ := head.Peek(len(checkpointMagic)); string(magic) != checkpointMagic {
		return nil, nil, errors.New("it is another kind of file")
	}
	sum, stored := crc32.New(castagnoli), make([]byte, crc32.Size)
	if _, err := io.Copy(sum, io.NewSectionReader(f, 0, body)); err != nil {
		return nil, nil, err
	}
	if _, err := f.ReadAt(stored, body); err != nil || !bytes.Equal(stored, sum.Sum(nil)) {
		return nil, nil, errors.New("it is damaged or cut short: its checksum is wrong")
	}
	_, _ = head.Discard(len(checkpointMagic)) // it has been peeked at
	line, err := head.ReadBytes('\n')
	header := new(Checkpoint)
	if err != nil || json.Unmarshal(line, header) != nil || header.Version < 1 {
		return nil, nil, errors.New("its header is damaged")
	} else if header.Version > checkpointVersion {
		return nil, nil, fmt.Errorf("it has format version %d, and this upon reads up to %d", header.Version, checkpointVersion)
	}
	from := int64(len(checkpointMagic) + len(line))
	return header, snapshot.Reader(bufio.NewReaderSize(io.NewSectionReader(f, from, body-from), 1<<20), body-from), nil
}

// build returns a hash of the running program. Any change to a listing changes it.
var build = sync.OnceValues(func() (string, error) {
	path, err := os.Executable()
	if err != nil {
		return "", err
	}
	program, err := os.ReadFile(path)
	return fmt.Sprintf("%x", sha256.Sum256(program)), err
})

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
	s.Version, s.Command, s.due = checkpointVersion, o.command(sys), time.Now().Add(s.every)
	s.Settings = &sys.Settings
	if s.Build, err = build(); err != nil {
		return nil, fmt.Errorf("cannot keep a checkpoint, since the program cannot read itself: %w", err)
	}
	found, tables, file, err := openCheckpoint(s.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return s, trace.Writable(s.path)
	case err != nil:
		return nil, err
	case found.Build == s.Build && found.Command == s.Command:
		s.Checkpoint, s.tables, s.file = *found, tables, file
		s.Inherited = stillViolating(sys, found.Inherited)
		return s, nil
	}

	file.Close()
	if found.Build == s.Build || !sameCheck(found, s.Command, sys) {
		return nil, fmt.Errorf("the checkpoint %q belongs to other settings: %s", s.path, found.wholeCommand(sys))
	}
	s.inherit(found, sys, "was written by another build of the program")
	return s, trace.Writable(s.path)
}

func (s *saver) close() {
	if s.syncing.Wait(); s.file != nil {
		s.file.Close()
		s.tables, s.file = nil, nil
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
		defer release()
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
	w := bufio.NewWriterSize(io.MultiWriter(f, sum), 1<<20)
	_, _ = w.WriteString(checkpointMagic) // Flush reports any error
	err := json.NewEncoder(w).Encode(s.Checkpoint)
	c := snapshot.Writer(w)
	tables(c)
	return cmp.Or(err, c.Err(), w.Flush(), binary.Write(f, binary.BigEndian, sum.Sum32()))
}

// finish removes the checkpoint of a search that is done, and says what became of it.
func (s *saver) finish(r *Result) {
	s.bequeath(r)
	s.syncing.Wait()
	if s.failure != nil {
		r.Notes = append(r.Notes, fmt.Sprintf("the last checkpoint was not saved, and any earlier one is kept: %v", s.failure))
	}
	if _, err := os.Stat(s.path); err == nil && r.Stopped != "" {
		r.Notes = append(r.Notes, fmt.Sprintf("the same command resumes from the checkpoint %q", s.path))
	} else if r.Stopped == "" {
		os.Remove(s.path)
	}
}
