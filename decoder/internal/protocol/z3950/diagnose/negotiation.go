package diagnose

import (
	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
)

// Versions 1 and 2 are one and the same, and higher ones than 3 are to be ignored (3.2.1.1.1).
const (
	versions1And2 = 0b011
	version3      = 0b100
)

func haveVersionInCommon(a, b uint64) bool {
	return a&b&version3 != 0 || a&versions1And2 != 0 && b&versions1And2 != 0
}

// checkTerms checks what an Init request or its acceptance states, by itself.
func (k *checker) checkTerms(t *terms) {
	if !k.m.Sound {
		return
	}
	if t.versions&versions1And2 != versions1And2 { // 3.2.1.1.1, and the comments on ProtocolVersion.
		f := finding.InitTerms.New("the bits for versions 1 and 2 should always be set, but this Init has %s",
			versionWords(t.versions))
		k.m.Report(f.Advise("Set both bits beside that for version 3."), k.root.Child("protocolVersion"))
	}
	if t.exceptional > 0 && t.preferred > t.exceptional { // 3.2.1.1.4
		const text = "preferredMessageSize is %d, but may not be greater than exceptionalRecordSize, which is %d"
		f := finding.InitTerms.New(text, t.preferred, t.exceptional)
		k.m.Report(f.Advise("Give both the same value."), k.root.Child("preferredMessageSize"))
	}
}

func versionWords(versions uint64) string {
	var numbers []string
	for bit, number := range []string{"1", "2", "3"} {
		if versions&(1<<bit) != 0 {
			numbers = append(numbers, number)
		}
	}
	switch len(numbers) {
	case 0:
		return "no version"
	case 1:
		return "only version " + numbers[0]
	}
	return "versions " + english.List(numbers, "and")
}

// checkAcceptance holds the terms of a server that accepts against those that were offered.
func (k *checker) checkAcceptance(asked *request) {
	if !k.isSurePair(asked) {
		return
	}
	if !haveVersionInCommon(k.offer.versions, k.agreed.versions) { // 3.2.1.1.1
		const text = "the server accepts, although the two sides have no version in common: " +
			"the client offers %s, and the server %s"
		f := finding.NoCommonVersion.New(text, versionWords(k.offer.versions), versionWords(k.agreed.versions))
		k.m.Report(f, k.root.Child("protocolVersion"), k.offer.versionPlace())
		k.agreed.version = 0
	}
	k.unasked = k.agreed.options &^ k.offer.options & operationBits
	if k.unasked == 0 {
		return
	}
	var names []string
	for tag := range services {
		if needed := services[tag].needs; needed.bits&k.unasked != 0 {
			names = append(names, needed.name)
		}
	}
	const text = "the server grants %s, which the client did not ask for; it may not do so for an operation"
	f := finding.GrantedUnasked.New(text, english.List(names, "and"))
	k.m.Report(f, k.root.Child("options"), k.offer.optionsPlace())
}

// checkAskedFor reports the first use of an operation that only the server named at Init.
// That puts no operation in effect (3.2.1.1.3).
func (k *checker) checkAskedFor() {
	if s := &services[k.tag]; k.phase == open && s.needs.bits&k.unasked != 0 {
		k.reportOption(finding.Error, s.title, s.needs, k.root)
		k.unasked &^= s.needs.bits
	}
}
