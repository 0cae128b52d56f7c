package diagnose

import (
	"slices"

	"github.com/berlens/berlens/decoder/internal/charset"
	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/protocol"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/describe"
	"github.com/berlens/berlens/decoder/internal/quote"
	"github.com/berlens/berlens/decoder/internal/tree"
)

// A proposal is the character sets that an Init request asks for.
type proposal struct {
	names      []string
	forRecords bool
	place      finding.Place
	unmet      bool // The server accepted Init, and selected no set.
}

func (p *proposal) words() string { return quote.Shorten(english.List(p.names, "or"), maxQuoted) }

func (k *checker) readProposal() proposal {
	n := k.m.Find(describe.CharsetProposal.Base())
	if !n.Exists() {
		return proposal{}
	}
	return proposal{
		names:      describe.NegotiatedCharsets(k.m.Reader),
		forRecords: n.Child("recordsInSelectedCharSets").IsTrue(),
		place:      k.placeOf(n),
	}
}

// selectCharset takes the answer to the proposal from an Init response.
func (k *checker) selectCharset() {
	answer := k.m.Find(describe.CharsetResponse.Base())
	if name := describe.CharsetName(answer.Child("selectedCharSets")); name != "" {
		k.agreed.hasCharset = true
		k.agreed.charsets.Text = charset.Lookup(name)
		if answer.Child("recordsInSelectedCharSets").IsTrue() {
			k.agreed.charsets.Records = k.agreed.charsets.Text
		}
		return
	}
	if len(k.proposal.names) == 0 || !k.m.Sound {
		return
	}
	k.proposal.unmet = true
	outcome := "the server's answer ignores the proposal"
	if answer.Exists() {
		outcome = "the server selects no character set"
	}
	f := finding.CharsetIgnored.New("the client proposes %s, but %s", k.proposal.words(), outcome)
	k.m.Report(f.As(finding.Note), answer, k.proposal.place)
}

// checkRecordCharset holds the first record beyond ASCII against a proposal that was not taken up.
func (k *checker) checkRecordCharset() {
	p := &k.proposal
	if !p.unmet || !p.forRecords {
		return
	}
	for n := range k.m.Tree.Nodes() {
		if !k.m.IsRecord(n) || charset.IsASCII(n.Bytes()) {
			continue
		}
		p.forRecords = false
		got := k.m.Record(n).Charset()
		isProposed := func(name string) bool {
			set := charset.Lookup(name)
			return set == nil || set.Name() == got // One that has no name here may be the same.
		}
		if got != "" && !slices.ContainsFunc(p.names, isProposed) {
			const text = "this record is in %s: the client proposed %s for records, but the server did not take that up"
			k.m.Report(finding.CharsetIgnored.New(text, got, p.words()), n, p.place)
		}
		return
	}
}

// adviceWithoutNegotiation is for a term that the server cannot read, after it passed over a proposal.
const adviceWithoutNegotiation = "The server did not take up the character set that Init proposed. " +
	"Ask its operator which one it expects, and send the term in that."

// checkTermCharset explains a search without hits by a term that the server may have read in another character set.
func (k *checker) checkTermCharset(asked *request, count tree.Node) {
	if k.phase != open || k.agreed.hasCharset {
		return
	}
	reader, request := k.recall(asked)
	for n := range ownNodes(request) {
		if !isQueryText(n) || charset.IsASCII(n.Bytes()) {
			continue
		}
		const text = "no hits for %s, which seems to be sent in %s; " +
			"Init agreed on no character set, so the server may read it otherwise"
		sent := charset.Detect(n.Bytes()).Name()
		f := finding.TermCharset.New(text, quoted(reader.Text(n)), sent)
		f = f.Plainly(finding.Plain{
			Text: "The search for " + quoted(reader.Text(n)) + " found nothing, perhaps because the term was sent in " +
				sent + " and the server expects another character set",
		})
		others := slices.DeleteFunc([]string{"MARC-8", "ISO 8859-1", "UTF-8"}, func(name string) bool {
			return charset.Lookup(name).Name() == sent
		})
		f = f.Advise("Negotiate a character set, or send the term in the one that the server expects: often %s.",
			english.List(others[:2], "or"))
		if k.proposal.unmet {
			f.Advice = adviceWithoutNegotiation
		}
		k.m.Report(f, count, protocol.PlaceOf(asked.Index, n))
		return
	}
}
