package broadcast

import (
	"fmt"

	"github.com/uponcheck/upon/model"
)

// An ID tells a broadcast from all others. The printed listings take messages
// to be unique, but the layer above may broadcast equal payloads.
type ID struct {
	Sender model.Process
	SN     int
}

func (i ID) String() string { return fmt.Sprintf("%v#%d", i.Sender, i.SN) }

// Data is a payload with the name of its broadcast.
type Data[M any] struct {
	ID      ID
	Payload M
}

// A Counter is the number of broadcasts that a process has made.
type Counter int

// Next names a new broadcast.
func (c *Counter) Next(m *model.Module) ID {
	*c++
	return ID{m.Self(), int(*c)}
}
