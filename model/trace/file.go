package trace

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/model/semantics"
)

// MaxFileSize is the size of the largest trace file, in bytes.
const MaxFileSize = 16 << 20

var errTooLarge = fmt.Errorf("a trace or a result has at most %d MiB, and this one is larger", MaxFileSize>>20)

// Encode returns the contents of the trace's file: JSON, with a line for each move.
func (t *Trace) Encode() ([]byte, error) {
	head := *t
	head.Moves = nil

	var buf bytes.Buffer
	e := json.NewEncoder(&buf)
	e.SetEscapeHTML(false)
	e.SetIndent("", "  ")
	if err := e.Encode(head); err != nil {
		return nil, err
	}

	// The head is indented. The moves, each on one line, take the place of their null in it.
	before, after, _ := bytes.Cut(bytes.Clone(buf.Bytes()), []byte("\n  \"moves\": null"))
	buf.Truncate(len(before))
	buf.WriteString("\n  \"moves\": [")
	e.SetIndent("", "")
	for i, move := range t.Moves {
		if i > 0 {
			buf.WriteByte(',')
		}
		buf.WriteString("\n    ")
		if err := e.Encode(move); err != nil {
			return nil, err
		}
		buf.Truncate(buf.Len() - 1) // the encoder's newline
	}
	buf.WriteString("\n  ]")
	buf.Write(after)

	if buf.Len() > MaxFileSize {
		return nil, errTooLarge
	}
	return buf.Bytes(), nil
}

// Save writes the trace to a file, whole or not at all.
func (t *Trace) Save(path string) error {
	data, err := t.Encode()
	if err != nil {
		return fileError("write", path, err)
	}
	return WriteWhole(path, data)
}

// Load reads a trace file. See [Read].
func Load(path string) (*Trace, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, fileError("read", path, err)
	}
	defer f.Close()

	t, err := Read(f)
	return t, fileError("read", path, err)
}

// Read reads a trace in UTF-8 or UTF-16, with or without a byte-order mark. Call
// [Trace.Resolve] before replaying it.
func Read(r io.Reader) (*Trace, error) {
	data, err := ReadText(r)
	if err != nil {
		return nil, err
	}
	return decode(data)
}

// ReadText reads up to [MaxFileSize] bytes of UTF-8 or UTF-16, and returns them as
// UTF-8 with no byte-order mark.
func ReadText(r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, MaxFileSize+1))
	if err != nil {
		return nil, err
	}
	if len(data) > MaxFileSize {
		return nil, errTooLarge
	}
	return toUTF8(data)
}

// Resolve looks up the specification and the modules that a stored trace names,
// for [Replay] on a, and returns the system that they make. Most often a is the
// entry named t.Algorithm, but it can be a repair of it.
func (t *Trace) Resolve(a *model.Algorithm, c semantics.Catalogue) (_ *semantics.System, err error) {
	if a == nil {
		return nil, errors.New("there is no algorithm to replay the trace on")
	}

	s := t.Settings
	if t.Spec != "" {
		s.Spec, err = c.Spec(a, t.Spec)
		if err != nil {
			return nil, err
		}
	}

	sys, err := c.Bind(a, s, t.Use)
	if err == nil {
		t.Settings = sys.Settings
	}
	return sys, err
}
