package finding

import (
	"fmt"
)

// A Kind is one row of the table of findings. Its code is public and never changes.
type Kind struct {
	Code     string
	Severity Severity
	Cause    string // For the manual: when it occurs.
	Remedy   string // For the manual, and the advice of a finding that has no better one.
}

// New returns a finding of this kind that has no place yet.
func (k *Kind) New(format string, args ...any) Finding { return k.With(fmt.Sprintf(format, args...)) }

// With is [Kind.New] for a text that is ready.
func (k *Kind) With(text string) Finding {
	return Finding{
		Code: k.Code, Severity: k.Severity, Text: text, Advice: k.Remedy,
		Message: None, Stream: None, Offset: None,
	}
}

// A Group holds the kinds that one step reports, in the order of their declaration.
type Group struct {
	Title string
	Kinds []*Kind
}

// define adds a kind to the group. Inlined a hundred times, it would slow the start of the wasm.
//
//go:noinline
func (g *Group) define(code string, severity Severity, cause, remedy string) *Kind {
	kind := &Kind{Code: code, Severity: severity, Cause: cause, Remedy: remedy}
	g.Kinds = append(g.Kinds, kind)
	return kind
}

var (
	inputKinds        = &Group{Title: "Pasted text and files"}
	captureKinds      = &Group{Title: "Captures"}
	encodingKinds     = &Group{Title: "BER and the schema"}
	recordKinds       = &Group{Title: "Records and character sets"}
	valueKinds        = &Group{Title: "Dates and times"}
	ruleKinds         = &Group{Title: "Rules of Z39.50's values"}
	conversationKinds = &Group{Title: "The conversation"}
	pkixKinds         = &Group{Title: "Certificates and keys"}
	sruKinds          = &Group{Title: "SRU and HTTP"}
)

// Table returns every kind, grouped in the order in which an input meets the steps.
func Table() []*Group {
	return []*Group{
		inputKinds, captureKinds, encodingKinds, recordKinds, valueKinds, ruleKinds, conversationKinds, sruKinds,
		pkixKinds,
	}
}
