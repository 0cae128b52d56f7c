package session

import (
	"errors"

	"github.com/berlens/berlens/decoder/internal/capture"
	"github.com/berlens/berlens/decoder/internal/charset"
	"github.com/berlens/berlens/decoder/internal/encode"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/marc"
	"github.com/berlens/berlens/decoder/internal/pipeline"
	"github.com/berlens/berlens/decoder/internal/tree"
)

// A recordPart is a node as a range of its record.
type recordPart struct {
	holder     tree.Node // Of the record.
	start, end int
}

// partOf reports false if the record's bytes cannot be replaced: they were joined from several messages,
// stand in a message that is not BER, or were not all read.
func (v *view) partOf(n tree.Node) (recordPart, bool) {
	holder := n
	for holder.Entry().Role == tree.Part {
		holder = holder.Parent()
	}
	start, _ := holder.Range()
	part := recordPart{holder, int(n.Entry().Offset - start), int(n.Entry().End - start)}
	isWholeMessage := holder.ID == 0 && holder.Entry().Role == tree.Record
	return part, (isWholeMessage || encode.IsReplaceable(holder)) && !v.IsOversize(holder)
}

func (v *view) editablePart(n tree.Node) (text, hint string, ok bool) {
	part, ok := v.partOf(n)
	if !ok {
		return "", "", false
	}
	return v.Record(part.holder).Editable(part.start, part.end)
}

// editPart returns the message of v with another text in a subfield or a control field.
func (s *Session) editPart(v *view, n tree.Node, text string) ([]byte, error) {
	part, ok := v.partOf(n)
	if !ok {
		return nil, errors.New("this record cannot be edited where it stands; save it, and edit that file")
	}
	record := v.Record(part.holder)
	data, edited, err := record.Edit(part.start, part.end, text)
	if err != nil {
		return nil, err
	}
	if part.holder.ID != 0 {
		data = encode.ReplaceOctets(part.holder, data)
	}
	if edited.Evidence() != record.Evidence() {
		err = s.checkCharsets(v.message.Index, data)
	}
	return data, err
}

// checkCharsets refuses new bytes for a message if they change the set that any record is read in.
// A record whose own bytes leave that in doubt follows the records before it.
func (s *Session) checkCharsets(index int, data []byte) error {
	before := s.charsetsFrom(index)
	var after []string
	s.index.Log.Try(index, data, func() { after = s.charsetsFrom(index) })
	for i := range min(len(before), len(after)) {
		if before[i] != after[i] && before[i] != "" && after[i] != "" {
			return marc.CharsetFlips("a record of this input", before[i], after[i])
		}
	}
	return nil
}

// charsetsFrom reads the input again, and returns the sets of the records from a message on.
func (s *Session) charsetsFrom(index int) []string {
	const enough = 1000 // What one record shows is outweighed long before.
	list := charsetList{from: index}
	run := pipeline.NewReplay(s.index.Log, &s.config, &list)
	for len(list.names) < enough && run.Step() {
	}
	return list.names
}

// A charsetList is a pipeline.Sink that notes the set of each record, or "" where any set reads the same.
type charsetList struct {
	from  int
	names []string
}

func (*charsetList) Finding(finding.Finding) {}
func (*charsetList) Stream(capture.Stream)   {}

func (l *charsetList) Message(m *pipeline.Message, b *pipeline.Builder, _ []finding.Finding) {
	for n := range b.Tree.Nodes() {
		switch {
		case m.Index < l.from || !b.IsRecord(n):
		case charset.IsASCII(n.Bytes()):
			l.names = append(l.names, "")
		default:
			l.names = append(l.names, b.Record(n).Charset())
		}
	}
}
