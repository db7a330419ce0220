package model

import (
	"reflect"

	"github.com/uponcheck/upon/model/internal/value"
)

// PayloadSeed names the budget from which [Arbitrary] makes its values. Random
// search varies it from run to run, unless the settings give it a value.
const PayloadSeed = "payload-seed"

// Arbitrary returns n values of any type for a workload to offer. They come from
// gofuzz, with unexported fields filled too, most numbers small, and every
// Process one that exists. An exhaustive search covers these n values only.
func Arbitrary[T any](j *Judge, n int) []T {
	seed := j.Budget(PayloadSeed, 0, "the seed of the workload's arbitrary payloads")
	fabric := value.Fabric{Seed: int64(seed), Stated: func(t reflect.Type) (values []any) {
		for p := range j.All().All() {
			if t == reflect.TypeFor[Process]() {
				values = append(values, p)
			}
		}
		return values
	}}

	var values []T
	for _, v := range fabric.Make(reflect.TypeFor[T](), n) {
		values = append(values, as[T](v))
	}
	return values
}
