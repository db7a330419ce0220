package explore

// Unconfirmed returns options with which a check does not repeat its calls in the end.
func Unconfirmed(o Options) Options {
	o.unconfirmed = true
	return o
}
