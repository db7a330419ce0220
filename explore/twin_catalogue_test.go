package explore_test

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"github.com/uponcheck/upon/algorithms"
	"github.com/uponcheck/upon/explore"
	"github.com/uponcheck/upon/explore/internal/reference"
	"github.com/uponcheck/upon/model"
)

func TestCatalogueAgreesWithReference(t *testing.T) {
	entries, compared := 0, 0
	for _, a := range algorithms.All() {
		t.Run(a.Name, func(t *testing.T) {
			entries++
			fits := false
			for _, n := range catalogueSizes {
				t.Run(fmt.Sprint("n=", n), func(t *testing.T) {
					compareEntry(t, a, a.Settings(n))
					fits = fits || n > 1
				})
			}
			if fits {
				compared++
			}
		})
	}

	if 3*compared < 2*entries {
		t.Errorf("only %d of %d entries are small enough to compare", compared, entries)
	}
}

// A search that is never large enough ends without symmetry, so the others have started again.
func TestRestartForSymmetryAgreesWithReference(t *testing.T) {
	a := algorithms.Named("flooding-consensus")
	s := a.Settings(2)
	want, err := reference.Check(a, s, catalogueCap)
	if err != nil {
		t.Fatal(err)
	}

	const never = math.MaxInt64
	for _, after := range []int64{1, 10, 40, never} {
		restarted, err := lateDisagreement(a, s, after, want)
		if err != nil || restarted != (after != never) {
			t.Errorf("with symmetry after %d states: restarted is %v, and the error %v", after, restarted, err)
		}
	}
}

func compareEntry(t *testing.T, a *model.Algorithm, s model.Settings) {
	want, err := reference.Check(a, s, catalogueCap)
	if errors.Is(err, reference.ErrTooLarge) {
		t.Skip(err)
	}
	if err != nil {
		t.Fatal(err)
	}

	ways := everyWayToReduce()
	for i, o := range ways {
		if i > 0 && i < len(ways)-1 && (i+len(a.Name))%catalogueStride != 0 {
			continue
		}
		if i > 0 {
			o = explore.Unconfirmed(o) // the first way has shown that the audit accepts the entry
		}
		if err := disagreement(a, s, o, want); err != nil {
			t.Errorf("without %v: %v", o.Without, err)
		}
	}
}
