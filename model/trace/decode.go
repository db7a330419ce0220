package trace

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/uponcheck/upon/model/semantics"
)

// toUTF8 undoes what editors and shells do to a text file. JSON starts with an
// ASCII character, so UTF-16 shows by a zero byte even without a byte-order mark.
func toUTF8(data []byte) ([]byte, error) {
	var order binary.ByteOrder
	switch {
	case len(data) < 4: // too short to tell, and to be a trace
	case data[0]|data[1] == 0 || data[2]|data[3] == 0:
		return nil, errors.New("it is not text in UTF-8 or UTF-16")
	case data[0] == 0xff && data[1] == 0xfe, data[1] == 0:
		order = binary.LittleEndian
	case data[0] == 0xfe && data[1] == 0xff, data[0] == 0:
		order = binary.BigEndian
	}

	if order != nil {
		units := make([]uint16, len(data)/2)
		for i := range units {
			units[i] = order.Uint16(data[2*i:])
		}
		data = []byte(string(utf16.Decode(units)))
	}

	if !utf8.Valid(data) {
		return nil, errors.New("it is not text in UTF-8 or UTF-16: save it again as UTF-8")
	}
	return bytes.TrimLeft(data, "\ufeff"), nil
}

// A decoder reads a trace field by field, so that it knows where damage lies.
type decoder struct {
	*json.Decoder
	trace  Trace
	fields map[string]json.RawMessage // all but the moves
	step   int                        // the move being read, from 1
}

func decode(data []byte) (*Trace, error) {
	text := bytes.TrimSpace(data)
	if len(text) == 0 {
		return nil, errors.New("it is empty")
	}
	if text[0] != '{' {
		return nil, errNoTrace
	}

	// A newer file may differ in any way, so its version is read before all else.
	var head struct{ Version *float64 }
	if json.Unmarshal(data, &head) == nil {
		if head.Version == nil {
			return nil, errNoTrace
		}
		if *head.Version > Version {
			return nil, fmt.Errorf("it has format version %v, and this program reads only up to version %d: replay it with a newer upon",
				*head.Version, Version)
		}
	}

	d := &decoder{Decoder: strict(data), fields: map[string]json.RawMessage{}}
	if err := d.object(); err != nil {
		return nil, d.damage(data, err)
	}
	if err := d.head(); err != nil {
		return nil, fmt.Errorf("it is damaged: %s", plainly(err))
	}
	return &d.trace, nil
}

var errNoTrace = errors.New(`it is not a trace, which is a JSON object with a "version": check --trace FILE writes one`)

// strict refuses unknown fields: to skip a setting would be to replay another run.
func strict(data []byte) *json.Decoder {
	d := json.NewDecoder(bytes.NewReader(data))
	d.DisallowUnknownFields()
	return d
}

// object reads the whole file, which is known to begin with a brace.
func (d *decoder) object() error {
	if _, err := d.Token(); err != nil {
		return err
	}
	for d.More() {
		if err := d.field(); err != nil {
			return err
		}
	}
	if _, err := d.Token(); err != nil {
		return err
	}

	if _, err := d.Token(); err != io.EOF {
		return errors.New("more text follows the end of the trace")
	}
	return nil
}

// field reads one name and its value. All but the moves are put aside for [decoder.head].
func (d *decoder) field() error {
	key, err := d.Token()
	if err != nil {
		return err
	}

	name := fmt.Sprint(key)
	_, again := d.fields[name]
	if again || name == "moves" && d.trace.Moves != nil {
		return fmt.Errorf("it has %q twice", name)
	}
	if name == "moves" {
		return d.moves()
	}

	var value json.RawMessage
	if err := d.Decode(&value); err != nil {
		return err
	}
	d.fields[name] = value
	return nil
}

func (d *decoder) moves() error {
	open, err := d.Token()
	if err != nil {
		return err
	}
	if open != json.Delim('[') {
		return errors.New(`"moves" must be a list`)
	}

	d.trace.Moves = []Move{}
	for d.step = 1; d.More(); d.step++ {
		var move Move
		if err := d.Decode(&move); err != nil {
			return err
		}
		if move.Event == "" {
			return errors.New(`it has no "event"`)
		}
		d.trace.Moves = append(d.trace.Moves, move)
	}

	_, err = d.Token()
	if err == nil {
		d.step = 0
	}
	return err
}

// head decodes the fields that were put aside, and checks that none is missing.
func (d *decoder) head() error {
	t := &d.trace
	data, err := json.Marshal(d.fields)
	if err == nil {
		err = t.decodeFrom(strict(data))
	}

	switch {
	case err != nil:
		return err
	case t.Version < 1:
		return errors.New(`"version" must be at least 1`)
	case t.Algorithm == "":
		return errors.New(`it has no "algorithm"`)
	case d.fields["settings"] == nil:
		return errors.New(`it has no "settings"`)
	case t.Moves == nil:
		return errors.New(`it has no "moves"`)
	}
	return nil
}

// UnmarshalJSON reads a trace that is part of a result or a checkpoint. For a
// trace file, [Read] checks more and has better errors.
func (t *Trace) UnmarshalJSON(data []byte) error {
	return t.decodeFrom(json.NewDecoder(bytes.NewReader(data)))
}

func (t *Trace) decodeFrom(d *json.Decoder) error {
	type fields Trace // without the method UnmarshalJSON
	err := d.Decode((*fields)(t))
	// A stored trace states its whole model, so a bound that it leaves out is zero.
	t.Settings = t.Settings.Exact()
	return err
}

// damage adds the line and the step to an error.
func (d *decoder) damage(data []byte, err error) error {
	offset := d.InputOffset()

	// A decoder stands at the start of a malformed value. Parsing the whole text finds the very byte.
	_, malformed := errors.AsType[*json.SyntaxError](err)
	if malformed || errors.Is(err, io.ErrUnexpectedEOF) {
		whole := json.Unmarshal(data, new(struct{}))
		if syntax, ok := errors.AsType[*json.SyntaxError](whole); ok {
			offset = syntax.Offset - 1
		}
	}

	where := fmt.Sprintf("line %d", 1+bytes.Count(data[:offset], []byte("\n")))
	if d.step > 0 {
		where = fmt.Sprintf("step %d (%s)", d.step, where)
	}
	return fmt.Errorf("it is damaged at %s: %s", where, plainly(err))
}

// plainly puts an error of package json in the file's terms instead of Go's.
func plainly(err error) string {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return "the file ends too soon"
	}

	text := strings.TrimPrefix(err.Error(), "json: ")
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && wrong.Field != "" {
		text = fmt.Sprintf("%q cannot be this %s", wrong.Field, wrong.Value)
	} else if ok {
		text = "a step must be an object, not this " + wrong.Value
	}
	return semantics.Printable(fmt.Sprintf("%.200s", text))
}
