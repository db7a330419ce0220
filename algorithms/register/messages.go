package register

// The messages of the algorithms that wait for all correct processes. A process
// has one operation at a time and hears from everyone, so they need no numbers.
type (
	// Store asks each process to keep a value.
	Store[T any] struct{ V T }
	// Stored answers a Store.
	Stored struct{}
)

// The messages of the algorithms that wait for a majority. A reply can outlive
// its operation, so r says which operation it belongs to.
type (
	// Read asks each process for its copy.
	Read struct{ R int }
	// Value answers a Read.
	Value[V any] struct {
		R int
		V Stamped[V]
	}
	// Write asks each process to adopt a value.
	Write[V any] struct {
		R int
		V Stamped[V]
	}
	// Ack answers a Write.
	Ack struct{ R int }
)
