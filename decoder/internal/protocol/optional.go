package protocol

import (
	"github.com/berlens/berlens/decoder/internal/bind"
	"github.com/berlens/berlens/decoder/internal/encode"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/reconstruct"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/decoder/internal/wire"
	"github.com/berlens/berlens/schema"
)

// A Protocol may implement the interfaces of this file, and also [ModuleOwner],
// [meaning.Vocabulary], [meaning.Formatter] and [secret.EchoFinder].

// A Recogniser judges a whole message, where the word of Starts on its first bytes is not enough.
type Recogniser interface {
	// Recognise builds the tree of a message, or of a lone value of one of its types, and returns the type.
	// It returns nil for anything else. expected says that the neighbours of data are its messages.
	Recognise(b *bind.Binder, into *tree.Tree, data []byte, expected bool) *schema.Type
}

// A NearFitter is asked about a value that no protocol recognises, so that a note can name what it resembles.
type NearFitter interface {
	// NearFit returns the type of its [Modules] that data nearly fits, or nil. It may use scratch as it likes.
	NearFit(b *bind.Binder, scratch *tree.Tree, data []byte) *schema.Type
}

// A Guest has values that the messages of other protocols carry, under an OID that the user has not bound.
// While it is on, such a message is also shown to its [meaning.Vocabulary].
type Guest interface {
	// Carried returns the type that a dotted OID selects, or nil.
	Carried(oid string) *schema.Type
	// DescribeCarried returns what the summary of such a message should add, or "".
	DescribeCarried(r *meaning.Reader) string
}

// Unframed is a protocol whose messages tell neither their start nor their end, so that its Starts never says Yes.
// It is a [Recogniser] that judges an input as a whole. It is asked even when it is off, for the sake of its secrets.
type Unframed interface {
	// SplitTrace takes a text that spells bytes, and SplitBytes the bytes themselves.
	// Both return no messages if the input is not of its kind.
	SplitTrace(text string) Trace
	SplitBytes(data []byte) Trace
}

// A Trace is what an [Unframed] protocol found.
type Trace struct {
	Messages [][]byte
	Skipped  []int // The numbers of the lines that belong to none.
	// IsPlainBER says that, with the protocol off, the input may be cut into values like any other.
	IsPlainBER bool
}

// A TokenReader is a protocol whose messages travel in the strings of other types, as a token does in a bind.
// It is also asked about the messages of every protocol but the default one.
type TokenReader interface {
	bind.TokenReader
}

// A TagReader tells its messages by their tags, so that a damaged one is still found among bytes without packets.
type TagReader interface {
	wire.Tagged
	// MessageOf returns the type of the message that has such a tag, or nil.
	MessageOf(tag schema.Tag) *schema.Type
}

// Quirky is a protocol whose types need more than their ASN.1 text says.
type Quirky interface {
	Quirks() bind.Quirks
}

// A Labeller can name a message without the cost of its summary, which a viewer needs for few of them.
type Labeller interface {
	// Label is Describe without the Summary. It reports false if that depends on what [meaning.Reader.Examine] found.
	Label(r *meaning.Reader) (Description, bool)
}

// A ValueChecker checks its values where they stand outside any message.
type ValueChecker interface {
	CheckValue(m *Message)
}

// A TextReader makes values of its types from text that holds no bytes.
type TextReader interface {
	// ReadText reports false if the text is not of its kind.
	ReadText(text string) (Text, bool)
}

// Text is what a [TextReader] found.
type Text struct {
	Kind     string // How it was read.
	Findings []finding.Finding
	Type     *schema.Type // Of the values.
	// Next returns the next value as BER, or a finding on why it cannot be encoded. It reports false after the last.
	Next func() (data []byte, fault *finding.Finding, ok bool)
}

// A LogReader knows the logs, transcripts and error messages in which programs tell of its messages.
type LogReader interface {
	TextForms() []reconstruct.Form
}

// A TextRecogniser tells its own text, such as a URL, so that a note can name the protocol when it is off.
type TextRecogniser interface {
	RecognisesText(prefix []byte) bool
}

// A TextSplitter has messages that are text themselves, so that people paste them as they are.
type TextSplitter interface {
	// SplitText returns no messages if the text is not of its kind. The text may stop anywhere.
	SplitText(text []byte) Split
}

// A Split is what a [TextSplitter] found.
type Split struct {
	Messages [][]byte // For the protocol's Read.
	Skipped  []int    // The numbers of the lines that belong to none.
	Findings []finding.Finding
}

// A ShorthandReader has notations in which a string stands for a structure, for encoding and editing.
type ShorthandReader interface {
	Shorthands() []encode.Shorthand
}

// A Replayer writes the client's side of conversations as a script for another program.
type Replayer interface {
	// ScriptFormat is the name of that output format.
	ScriptFormat() string
	NewScript() Script
}

// A Script turns the messages of one input into lines.
type Script interface {
	// Stream takes the server's address of the next connection.
	Stream(server string)
	// Message takes one of the protocol's messages, and appends the lines that need not wait any longer.
	Message(dst []byte, m *Message) []byte
	// End appends the rest, and reports whether there was anything to replay.
	End(dst []byte) (_ []byte, replayed bool)
}
