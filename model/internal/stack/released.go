package stack

import "slices"

// Authenticators is [Input.Carried] in the form that was released, which programs reach
// through semantics.Input.
func (in Input) Authenticators(found []any) []any {
	for _, a := range in.Carried(nil) {
		if !slices.Contains(found, any(a)) {
			found = append(found, a)
		}
	}
	return found
}

// Boxed returns authenticators in the form that a [Domain] takes.
func Boxed(list []Authenticator) (boxed []any) {
	for _, a := range list {
		boxed = append(boxed, a)
	}
	return boxed
}
