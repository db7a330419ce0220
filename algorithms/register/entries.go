// Package register has the algorithms that build a shared register from
// messages: regular and atomic ones, for one writer and for many, that wait
// either for every process not reported crashed or for a majority.
//
// The entries hold the specifications' [properties.Datum]. A listing holds any
// other type in an entry of its own, as in
// model.Implement(ReadImposeWriteMajority[string]).
package register

import (
	"embed"

	"github.com/uponcheck/upon/algorithms/internal/cite"
	"github.com/uponcheck/upon/model"
	"github.com/uponcheck/upon/properties"
)

//go:embed *.go
var files embed.FS

func init() { model.LowerCaseNames[Ack]() }

func code(names ...string) model.Code { return model.Code{Files: files, Names: names} }

const (
	family = "registers"

	lateReplies = "A reply that comes after its majority is complete waits for ever. " +
		"The source counts it, and resets the count before it is next used."
	restored = "Our copy of the notes has lost lines of this listing, above all of its read. They are restored from the prose."
)

var twoWriters = model.Settings{Workload: map[string]int{"writers": 2}}

// Entries returns the family's entries of the catalogue.
func Entries() []*model.Algorithm {
	return []*model.Algorithm{
		readOneWriteAll, majorityVoting,
		readImposeWriteAll, withTwoWriters, readImposeWriteMajority,
		readImposeWriteConsultAll, readImposeWriteConsultMajority,
	}
}

var (
	readOneWriteAll = &model.Algorithm{
		Name: "read-one-write-all", Family: family,
		Summary: "(1,N) regular register: read the local copy, write all copies",
		Source:  cite.Notes + ", Read-One Write-All",
		Listing: model.Implement(ReadOneWriteAll[properties.Datum]), Spec: properties.RegularRegister,
		Code: code("ReadOneState", "ReadOneWriteAll", "Store", "Stored"),
	}

	majorityVoting = &model.Algorithm{
		Name: "majority-voting", Family: family,
		Summary: "(1,N) regular register: write a majority, read the newest value of a majority",
		Source:  cite.Notes + ", Majority Voting Regular Register", Notes: lateReplies + " " + restored,
		Listing: model.Implement(MajorityVoting[properties.Datum]), Spec: properties.RegularRegister,
		Code:      code("VotingState", "MajorityVoting", "Store", "Ack", "Read", "Value", "Stamped", "Highest"),
		Tolerates: model.Minority,
	}

	readImposeWriteAll = &model.Algorithm{
		Name: "read-impose-write-all", Family: family,
		Summary: "(1,N) atomic register: a read writes its value to all before it returns",
		Source:  cite.Notes + ", Read-Impose Write-All", Notes: restored,
		Listing: model.Implement(ReadImposeWriteAll[properties.Datum]), Spec: properties.AtomicRegister,
		Code: code("ImposeAllState", "ReadImposeWriteAll", "Finish", "Store", "Stored", "Stamped"),
	}

	withTwoWriters = readImposeWriteAll.Variant("two-writers", model.Algorithm{
		Summary: "The one-writer listing, used by two writers",
		Source:  cite.Notes + ", the question before Read-Impose Write-Consult-All",
		Notes: "Two concurrent writes can get the same timestamp, and each process then keeps the value that reached it first. " +
			"Ranks break that tie in read-impose-write-consult-all.",
		Defaults: twoWriters,
		Fails:    []model.Failure{{Property: "atomicity", N: 2}},
	})

	readImposeWriteMajority = &model.Algorithm{
		Name: "read-impose-write-majority", Family: family,
		Summary: "(1,N) atomic register: a read writes its value to a majority before it returns",
		Source:  cite.Notes + ", Read-Impose Write-Majority", Notes: lateReplies + " " + restored,
		Listing: model.Implement(ReadImposeWriteMajority[properties.Datum]), Spec: properties.AtomicRegister,
		Code: code("ImposeMajorityState", "ReadImposeWriteMajority", "Finish",
			"Read", "Value", "Write", "Ack", "Stamped", "Highest"),
		Tolerates: model.Minority,
	}

	readImposeWriteConsultAll = &model.Algorithm{
		Name: "read-impose-write-consult-all", Family: family,
		Summary: "(N,N) atomic register: read-impose-write-all with ranks to order equal timestamps",
		Source:  cite.Notes + ", Read-Impose Write-Consult-All", Notes: restored,
		Listing: model.Implement(ReadImposeWriteConsultAll[properties.Datum]), Spec: properties.AtomicRegister,
		Code:     code("ReadImposeWriteConsultAll"),
		Defaults: twoWriters,
	}

	readImposeWriteConsultMajority = &model.Algorithm{
		Name: "read-impose-write-consult-majority", Family: family,
		Summary: "(N,N) atomic register: a write first reads a majority for its timestamp",
		Source:  cite.Notes + ", Read-Impose Write-Consult-Majority", Notes: lateReplies + " " + restored,
		Listing: model.Implement(ReadImposeWriteConsultMajority[properties.Datum]), Spec: properties.AtomicRegister,
		Code:      code("ConsultState", "ReadImposeWriteConsultMajority"),
		Tolerates: model.Minority, Defaults: twoWriters,
	}
)
