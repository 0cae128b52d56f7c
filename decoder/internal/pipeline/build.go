package pipeline

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/berlens/berlens/decoder/internal/bind"
	"github.com/berlens/berlens/decoder/internal/charset"
	"github.com/berlens/berlens/decoder/internal/encode"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/protocol"
	"github.com/berlens/berlens/decoder/internal/secret"
	"github.com/berlens/berlens/decoder/internal/source"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/schema"
)

// Config says how an input is decoded.
type Config struct {
	bind.Config
	Protocols *protocol.Set
	Mode      source.Mode
	Type      *schema.Type     // Of every message; nil to recognise each.
	Charset   *charset.Charset // Forced on all text.
	Redact    bool
	ForPage   bool // Advice names no flag of the command.
}

// SchemaFaults returns a finding for each fault that the compiler passed over in the user's modules.
func (c *Config) SchemaFaults() (faults []finding.Finding) {
	for _, w := range c.Catalog.Warnings() {
		faults = append(faults, finding.SchemaFault.New("%s, line %d, column %d: %s", w.File, w.Line, w.Column, w.Text))
	}
	return faults
}

// Encoder returns one for the same modules and protocols.
func (c *Config) Encoder() encode.Encoder {
	return c.Protocols.Encoder(c.Catalog)
}

// A Message is a message of the input without its tree, which a [Builder] can make again at any time.
// Its Data is as it was sent; the bytes to show are those of the tree, where secrets may be overwritten.
type Message struct {
	source.Message
	protocol.Pairing
	Index    int
	Name     string
	Summary  string
	Type     *schema.Type      // That it was read as; nil for a record or a fragment.
	Protocol protocol.Protocol // Nil for a record, a lone value or plain BER.
	Context  *Context
	Evidence charset.Evidence // By which the character set of its records was chosen.

	// Unsummarised says that Summary is left for [Builder.Summary]. See [Index.DeferSummaries].
	Unsummarised bool
}

// ProtocolName returns the name of the message's protocol, or "".
func (m *Message) ProtocolName() string {
	if m.Protocol == nil {
		return ""
	}
	return m.Protocol.Name()
}

// A Context is what a message's tree takes from earlier messages. It never changes, and messages share it.
type Context struct {
	Charsets meaning.Charsets
	Secrets  [][]byte
	Joined   []protocol.Joined
}

var noContext = &Context{}

// equals is false for any context with joined records, which belong to one message.
func (c *Context) equals(other *Context) bool {
	return c.Charsets == other.Charsets && len(c.Joined)+len(other.Joined) == 0 &&
		slices.EqualFunc(c.Secrets, other.Secrets, bytes.Equal)
}

// A Builder holds the tree of one message at a time. It is not safe for concurrent use.
type Builder struct {
	meaning.Reader
	Config *Config

	*tools
	marker   secret.Marker
	experts  *protocol.Experts
	findings []finding.Finding
	known    [][]byte // The secrets of this message and of those before it.
}

// tools are what a Builder needs to make a tree, but not to hold one. The Builders of one goroutine can share them.
type tools struct {
	binder bind.Binder
	off    *offReader // Nil until it is needed.
	oids   tree.OIDCache
}

func newTools(config *Config) *tools {
	protocols := config.Protocols
	return &tools{
		binder: bind.Binder{Config: config.Config, Guests: protocols.Carried, TokenReaders: protocols.TokenReaders},
	}
}

// NewBuilder returns a Builder with no tree yet.
func NewBuilder(config *Config) *Builder { return newBuilder(config, newTools(config)) }

func newBuilder(config *Config, t *tools) *Builder {
	b := &Builder{
		Reader: meaning.Reader{Limits: config.Limits, Catalog: config.Catalog, OIDNamers: config.Protocols.OIDNamers},
		Config: config,
	}
	b.use(t)
	return b
}

func (b *Builder) use(t *tools) { b.tools, b.Tree.OIDs = t, &t.oids }

// Rebuild makes the tree of a message that a [Run] delivered.
func (b *Builder) Rebuild(m *Message) {
	b.bind(m)
	b.hideSecrets(m.Context)
	b.attach(m.Context.Joined)
}

// IsReadLike reports whether [Builder.Rebuild] makes the same tree of both messages, if they have the same Data.
func (m *Message) IsReadLike(other *Message) bool {
	sameContext := m.Context.equals(other.Context)
	sameSource := m.Text == other.Text && m.Form == other.Form && m.EncodedAs == other.EncodedAs
	return sameContext && sameSource && m.Type == other.Type && m.Protocol == other.Protocol &&
		m.Charset == other.Charset && m.Evidence == other.Evidence
}

// Parse makes the tree of a lone BER value, and returns its faults of BER and the schema.
func (b *Builder) Parse(data []byte) []finding.Finding {
	b.bind(&Message{Message: source.Message{Data: data}, Type: b.Config.Type, Context: noContext})
	b.findings = b.binder.AppendFindings(b.findings)
	if b.Config.Redact {
		b.hideSecrets(noContext)
	}
	return b.findings
}

// Outline gives the tree's records their fields as children, and returns the root.
func (b *Builder) Outline() tree.Node {
	b.Expand(b.Config.Limits.Nodes)
	return b.Tree.Root()
}

// bind reads m as its Type, and sets that first if it is not known yet.
func (b *Builder) bind(m *Message) {
	charsets := m.Context.Charsets
	charsets.Forced = b.Config.Charset
	charsets.Records = cmp.Or(m.Charset, charsets.Records)
	charsets.Transcribed = m.HasTranscribedRecords()
	b.Reset(charsets)
	b.UseEvidence(m.Evidence)
	b.findings = b.findings[:0]
	b.binder.HasGuest = false
	b.binder.Partial, b.Partial = m.IsPartial(), m.IsPartial()
	switch {
	case m.Form == source.Record:
		b.Tree.Reset(m.Data)
		b.Tree.AddLeaf(0, tree.Record, 0, b.Tree.Size)
	case m.Form == source.Fragment:
		b.Tree.Reset(m.Data)
		b.Tree.AddLeaf(0, tree.Unreadable, 0, b.Tree.Size)
	case m.Type == nil:
		m.Type = b.Config.Protocols.Recognise(&b.binder, &b.Tree, m.Data, m.Expected)
	case m.Protocol != nil && b.Config.Type == nil && (m.Form != source.BER || m.EncodedAs == nil):
		m.Protocol.Read(&b.binder, &b.Tree, m.Data)
	default:
		b.binder.Bind(&b.Tree, m.Data, m.Type)
	}
	b.experts = b.Config.Protocols.ExpertsFor(m.Type)
	b.Vocabularies, b.Formatter = b.experts.Vocabularies, b.experts.Formatter
	if b.binder.HasGuest {
		b.Vocabularies = b.Config.Protocols.ExpertsFor(nil).Vocabularies
	}
	if m.Type == bind.Open && len(b.Config.Protocols.Off) > 0 && !b.binder.GiveUp() {
		b.readOff(m.Data)
	}
}

// findSecrets flags the secrets. It returns those to look for in later messages,
// and whether they differ from the context's.
func (b *Builder) findSecrets(context *Context) (known [][]byte, changed bool) {
	b.marker.Damaged = b.binder.Errors > 0
	b.known, changed = b.marker.Find(b.experts.Finders, &b.Tree, context.Secrets)
	return b.known, changed
}

// hideSecrets flags the secrets, and overwrites them if that was asked for.
func (b *Builder) hideSecrets(context *Context) {
	b.findSecrets(context)
	if b.Config.Redact {
		b.marker.Overwrite(&b.Tree)
		b.marker.DropInner()
	}
}

// attach adds the records that end in this message to their last fragments.
func (b *Builder) attach(records []protocol.Joined) {
	for _, record := range records {
		n := b.AttachJoined(tree.Node{Tree: &b.Tree, ID: record.Final}, record.Data, record.Syntax)
		if t := b.Config.Catalog.External(record.Syntax.Dotted); t != nil {
			b.binder.Carry(n, t)
			b.findings = b.binder.AppendFindings(b.findings)
		}
	}
}

// Secrets returns those of the tree.
func (b *Builder) Secrets() []secret.Secret { return b.marker.Found }

// Rank returns the types that bytes could be read as, the best first.
func (b *Builder) Rank(data []byte) []bind.Fit { return b.binder.Rank(data) }

// ForProtocol returns m, whose tree b holds, as its protocol sees it.
func (b *Builder) ForProtocol(m *Message) protocol.Message {
	return protocol.Message{
		Reader:       &b.Reader,
		Description:  protocol.Description{Name: m.Name, Summary: m.Summary},
		Index:        m.Index,
		Stream:       m.Stream,
		Time:         m.Time,
		From:         m.From,
		Line:         m.Line(),
		Partial:      m.IsPartial(),
		TellsOutcome: m.Text != nil && m.Text.TellsOutcome,
		Redacted:     b.Config.Redact,
	}
}
